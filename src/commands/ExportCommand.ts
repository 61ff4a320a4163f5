import { FrontCommand } from 'front-command'
import { searchTerms } from '../bookshelf/search/terms.js'

export default class ExportCommand extends FrontCommand.with({
  summary: 'Download the catalogue, or the books that a search finds',
  input: searchTerms,
  formats: ['csv', 'pdf'],
}) {
  async process() {
    const { shelf } = this.services
    return this.forward('export', {
      terms: this.input,
      total: await shelf.count(this.input),
      batches: shelf.batches(this.input, this.format === 'pdf' ? 'title' : 'oldest'),
    })
  }
}
