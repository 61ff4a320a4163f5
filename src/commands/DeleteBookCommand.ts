import type { Book } from '../bookshelf/book.js'
import { notFound } from '../bookshelf/not-found.js'
import { BookPage } from './BookPage.js'

export default class DeleteBookCommand extends BookPage.with({
  summary: 'Delete a book',
  path: ['/books/:id/delete', 'DELETE /books/:id'],
  access: 'user',
  form: 'delete-book',
  // The second half of a double click finds the book gone. `once` would see to that, but ask scripts for a token.
  async load({ input, request, services, session }) {
    const deleted = request.method === 'POST' ? await session.get<Book>('deleted') : undefined
    return deleted?.id === input.id
      ? deleted
      : ((await services.shelf.find(input.id)) ?? notFound('error.noBook'))
  },
}) {
  async process() {
    // A browser's form may say DELETE too, but it needs a page to go to.
    const isApi = this.request.method === 'DELETE' && !this.request.headers.accept?.includes('text/html')
    if (!isApi) await this.session.set('deleted', this.record)
    await this.services.shelf.remove(this.record.id)
    if (isApi) return this.text('', { status: 204 })
    this.flash('notice', this.t('book.deleted', this.record))
    return this.redirect('Home')
  }
}
