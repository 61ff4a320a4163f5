import { HttpError } from 'front-command'
import { z } from 'zod'
import { bookId, bookInput, bookOutput, LIMITS, line } from '../bookshelf/book.js'
import { BookPage } from './BookPage.js'

export default class EditBookCommand extends BookPage.with({
  summary: 'Change a book',
  path: ['/books/:id/edit', 'PUT /books/:id'],
  access: 'user',
  form: 'edit-book',
  once: true,
  input: bookInput.extend({
    author: line(LIMITS.author),
    version: bookId.optional(),
    removeCover: z.boolean().default(false),
  }),
  output: bookOutput,
  limits: { fileSize: LIMITS.cover },
}) {
  async defaults() {
    // The view writes the price, as the language does.
    return { ...(await this.book()), price: undefined }
  }

  async formModel() {
    return { book: await this.book() }
  }

  async process() {
    // An import may bring a book without an author, and it may stay so.
    if (!this.input.author && (await this.book()).author) return this.reject({ author: 'front.required' })
    const book = await this.services.shelf.update(this.input.id, this.input)
    if (book === 'missing') throw new HttpError(404, 'error.noBook')
    if (book === 'duplicate') {
      const twin = await this.services.shelf.twinOf(this.input)
      return this.reject({ title: 'invalid.duplicate' }, { status: 409, model: { twin } })
    }
    if (book === 'outdated') {
      // The form now shows the other edit too, so sending it again is a decision to replace that.
      const { version } = await this.book()
      return this.reject(
        { '': 'invalid.outdated' },
        { status: 409, model: { isOutdated: true }, values: { version } },
      )
    }
    if (this.format === 'json') return this.json(book)
    this.flash('notice', this.t('book.saved', book))
    return this.redirect('ShowBook', { id: book.id })
  }
}
