import { bookOutput } from '../bookshelf/book.js'
import { BookPage } from './BookPage.js'

export default class ShowBookCommand extends BookPage.with({
  summary: 'One book',
  path: '/books/:id',
  output: bookOutput,
}) {
  async process() {
    return this.forward('book', { ...this.record, byline: await this.services.shelf.bylineOf(this.record) })
  }
}
