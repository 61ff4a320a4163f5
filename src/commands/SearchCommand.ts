import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { bookOutput } from '../bookshelf/book.js'
import { searchTerms } from '../bookshelf/search.js'

const SORTS = ['title', 'author', 'year', 'price', 'newest'] as const

export default class SearchCommand extends FrontCommand.with({
  summary: 'Find books by title and author',
  path: ['/search', '/books'],
  input: searchTerms.extend({
    sort: z.enum(SORTS).default('title'),
    page: z.int().min(1).max(1_000_000).default(1),
    size: z.int().min(1).max(100).default(20),
  }),
  output: z.object({ books: z.array(bookOutput), total: z.int() }),
}) {
  async process() {
    const { page, size } = this.input
    const { books, total } = await this.services.shelf.search(this.input)
    if (total === 0) return this.forward('book-notfound', { books, total })
    const pages = Math.ceil(total / size)
    const pager = { page, pages, previous: Math.min(page - 1, pages), next: page < pages && page + 1 }
    return this.forward('book-found', {
      books,
      total,
      pager,
      sorts: SORTS.map((value) => ({ value, label: this.t(`sort.${value}`) })),
    })
  }
}
