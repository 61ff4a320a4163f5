import { FrontCommand, HttpError } from 'front-command'
import { z } from 'zod'
import { type Book, bookId } from '../bookshelf/book.js'

/** The base of the commands that are about one book. Its name does not end in "Command", so it is none itself. */
export abstract class BookPage extends FrontCommand.with({ input: z.object({ id: bookId }) }) {
  protected async book(): Promise<Book> {
    const book = await this.services.shelf.find(this.input.id)
    if (!book) throw new HttpError(404, 'error.noBook')
    return book
  }
}
