import { FrontCommand } from 'front-command'
import { searchTerms } from '../bookshelf/search/terms.js'

const SIZE = 6

export default class SuggestCommand extends FrontCommand.with({
  summary: 'The best books for what has been typed so far, as the options of the search box',
  input: searchTerms.pick({ q: true }),
}) {
  async process() {
    const { q } = this.input
    const search = (words: string, size: number) => this.services.shelf.search({ q: words, page: 1, size })
    const { books: found, corrected, suggested } = await search(q, SIZE)
    // What may be meant comes last, since the word may still be on its way to what was found.
    const meant = suggested
      ? (await search(suggested, 1)).books.filter(({ id }) => found.every((book) => book.id !== id))
      : []
    const books = [...found.slice(0, SIZE - meant.length), ...meant]
    return this.forward('suggestions', { books, searched: corrected ?? q }, { layout: false })
  }
}
