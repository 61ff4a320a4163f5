import { FrontCommand } from 'front-command'
import { searchTerms } from '../bookshelf/search/terms.js'

export default class SuggestCommand extends FrontCommand.with({
  summary: 'The best books for what has been typed so far, as the options of the search box',
  input: searchTerms.pick({ q: true }),
}) {
  async process() {
    const { q } = this.input
    const { books, corrected } = await this.services.shelf.search({ q, page: 1, size: 6 })
    return this.forward('suggestions', { books, searched: corrected ?? q }, { layout: false })
  }
}
