import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { bookOutput } from '../bookshelf/book.js'
import { searchTerms, SORTS } from '../bookshelf/search/terms.js'

export default class SearchCommand extends FrontCommand.with({
  summary: 'Find books',
  path: ['/search', '/books'],
  input: searchTerms.extend({
    sort: z.enum(SORTS).optional().describe('By default the best match for `q`, and without `q` the title'),
    page: z.int().min(1).max(1_000_000).default(1),
    size: z.int().min(1).max(100).default(20),
  }),
  output: z.object({ books: z.array(bookOutput), total: z.int(), corrected: z.string().optional() }),
}) {
  async process() {
    const { q, title, author, page, size, sort = q ? 'best' : 'title' } = this.input
    const found = await this.services.shelf.search(this.input)
    const offered = SORTS.filter((value) => q || value !== 'best')
    const model = {
      ...found,
      sort,
      sorts: offered.map((value) => ({ value, label: this.t(`sort.${value}`) })),
    }
    if (found.total === 0) {
      return this.forward('book-notfound', { ...model, words: `${title} ${author}`.trim() })
    }

    const pages = Math.ceil(found.total / size)
    const pager = { page, pages, previous: Math.min(page - 1, pages), next: page < pages && page + 1 }
    return this.forward('book-found', { ...model, searched: found.corrected ?? q, pager })
  }
}
