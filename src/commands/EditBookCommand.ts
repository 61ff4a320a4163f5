import { changesOf } from 'front-command'
import { type Book, type BookEdit, bookEdit, bookOutput, LIMITS, NO_COVER } from '../bookshelf/book.js'
import { notFound } from '../bookshelf/not-found.js'
import { BookPage } from './BookPage.js'

export default class EditBookCommand extends BookPage.with({
  summary: 'Change a book',
  path: ['/books/:id/edit', 'PUT /books/:id'],
  access: 'user',
  form: { view: 'edit-book', merge: true, keepFiles: true },
  once: true,
  input: bookEdit,
  output: bookOutput,
  limits: { fileSize: LIMITS.cover },
  // An import may bring a book without an author, and only such a book may stay so.
  validate: ({ input, record }) => (input.author === '' && record.author ? { author: 'front.required' } : {}),
}) {
  formModel() {
    return { currentCover: this.record.coverTag ?? NO_COVER }
  }

  async process() {
    const book = (await this.save()) ?? notFound('error.noBook')
    if ('twin' in book) return this.reject({ title: 'invalid.duplicate' }, { status: 409, model: book })
    if ('conflicts' in book) return this.refuse(book.conflicts, book.now)
    if (this.format === 'json') return this.json(book)
    this.flash('notice', this.t('book.saved', book))
    return this.redirect('ShowBook', { id: book.id })
  }

  private save() {
    const { record, input, services } = this
    // Only the form that merges names its cover. The API replaces the book, and so does an earlier release's form.
    if (!input.shownCover) return services.shelf.replace(record.id, input)
    const coverTag = input.shownCover === NO_COVER ? null : input.shownCover
    return services.shelf.update(record.id, changesOf(this), { ...record, version: undefined, coverTag })
  }

  private refuse(conflicts: (keyof BookEdit)[], now: Book) {
    const errors = conflicts.map((name): [string, string] => {
      if (name === 'version') return ['', 'invalid.outdated']
      return [name, name === 'cover' ? 'invalid.otherCover' : 'invalid.sameMoment']
    })
    // The form then shows the other cover, so sending it again is a decision to replace that.
    const model = conflicts.includes('cover') ? { now, currentCover: now.coverTag ?? NO_COVER } : {}
    return this.reject(Object.fromEntries(errors), { status: 409, model })
  }
}
