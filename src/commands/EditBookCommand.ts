import { bookEdit, bookOutput, LIMITS } from '../bookshelf/book.js'
import { notFound } from '../bookshelf/not-found.js'
import { BookPage } from './BookPage.js'

export default class EditBookCommand extends BookPage.with({
  summary: 'Change a book',
  path: ['/books/:id/edit', 'PUT /books/:id'],
  access: 'user',
  form: { view: 'edit-book', merge: true },
  once: true,
  input: bookEdit,
  output: bookOutput,
  limits: { fileSize: LIMITS.cover },
  // An import may bring a book without an author, and only such a book may stay so.
  validate: ({ input, record }) => (input.author === '' && record.author ? { author: 'front.required' } : {}),
}) {
  async process() {
    // The form has no control for `version`, so it is that of the record which the edit was merged with.
    const book = (await this.services.shelf.update(this.record.id, this.input)) ?? notFound('error.noBook')
    if (book === 'outdated') return this.reject({ '': 'invalid.outdated' }, { status: 409 })
    if ('twin' in book) return this.reject({ title: 'invalid.duplicate' }, { status: 409, model: book })
    if (this.format === 'json') return this.json(book)
    this.flash('notice', this.t('book.saved', book))
    return this.redirect('ShowBook', { id: book.id })
  }
}
