import { bookOutput } from '../bookshelf/book.js'
import { BookPage } from './BookPage.js'

export default class ShowBookCommand extends BookPage.with({
  summary: 'One book',
  path: '/books/:id',
  output: bookOutput,
}) {
  async process() {
    const book = await this.book()
    return this.forward('book', { ...book, byline: await this.services.shelf.bylineOf(book) })
  }
}
