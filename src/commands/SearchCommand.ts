import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { bookOutput } from '../bookshelf/book.js'
import { searchTerms, sortOf, SORTS } from '../bookshelf/search/terms.js'

export default class SearchCommand extends FrontCommand.with({
  summary: 'Find books',
  path: ['/search', '/books'],
  input: searchTerms.extend({
    sort: z.enum(SORTS).optional().describe('By default the best match for `q`, and without `q` the title'),
    page: z.int().min(1).max(1_000_000).default(1),
    size: z.int().min(1).max(100).default(20),
  }),
  output: z.object({
    books: z.array(bookOutput),
    total: z.int(),
    corrected: z.string().optional().describe('What was searched in place of `q`'),
    suggested: z.string().optional().describe('A spelling of `q` that may be meant'),
  }),
}) {
  async process() {
    const { shelf } = this.services
    const { q, title, author, by, page, size } = this.input
    const found = await shelf.search(this.input)
    const searched = found.corrected ?? q
    const offered = SORTS.filter((value) => q || value !== 'best')
    const model = {
      ...found,
      searched,
      sort: sortOf(this.input),
      sorts: offered.map((value) => ({ value, label: this.t(`sort.${value}`) })),
    }
    if (found.total === 0) {
      const words = `${title} ${author}`.trim()
      const unfiltered = words && (q || by) ? await shelf.count({ q: searched, by }) : 0
      return this.forward('book-notfound', { ...model, words: q ? '' : words, unfiltered })
    }

    const pages = Math.ceil(found.total / size)
    const pager = { page, pages, previous: page - 1, next: page < pages && page + 1 }
    return this.forward('book-found', { ...model, pager })
  }
}
