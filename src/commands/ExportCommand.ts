import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { searchTerms, sortOf, SORTS } from '../bookshelf/search/terms.js'

export default class ExportCommand extends FrontCommand.with({
  summary: 'Download the catalogue, or the books that a search finds',
  input: searchTerms.extend({
    sort: z
      .enum(SORTS)
      .optional()
      .describe('By default a PDF is sorted by title, and a CSV as the books were added'),
  }),
  formats: ['csv', 'pdf'],
}) {
  async process() {
    const { shelf } = this.services
    const { q, title, author, by } = this.input
    const { total, corrected } = await shelf.search({ q, title, author, by, page: 1, size: 1 })
    const terms = { q: corrected ?? q, title, author, by }
    const unsorted = this.format === 'pdf' ? 'title' : 'oldest'
    const sort = this.input.sort ? sortOf(this.input) : unsorted
    return this.forward('export', { terms, total, corrected, sort, batches: shelf.batches(terms, sort) })
  }
}
