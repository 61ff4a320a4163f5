import { FrontCommand } from 'front-command'
import { bookInput, bookOutput, LIMITS } from '../bookshelf/book.js'

export default class AddBookCommand extends FrontCommand.with({
  summary: 'Add a book',
  path: ['/add-book', 'POST /books'],
  access: 'user',
  form: { view: 'add-book', keepFiles: true },
  once: true,
  input: bookInput,
  output: bookOutput,
  limits: { fileSize: LIMITS.cover },
}) {
  async process() {
    const book = await this.services.shelf.add(this.input)
    if ('twin' in book) return this.reject({ title: 'invalid.duplicate' }, { status: 409, model: book })
    const location = this.urlFor('ShowBook', { id: book.id })
    if (this.format === 'json') return this.json(book, { status: 201, headers: { location } })
    this.flash('notice', this.t('book.added', book))
    return this.redirect(location)
  }
}
