import { BookPage } from './BookPage.js'

export default class DeleteBookCommand extends BookPage.with({
  summary: 'Delete a book',
  path: ['/books/:id/delete', 'DELETE /books/:id'],
  access: 'user',
  form: 'delete-book',
}) {
  formModel() {
    return this.book()
  }

  async process() {
    const book = await this.book()
    await this.services.shelf.remove(book.id)
    // A browser's form may say DELETE too, but it needs a page to go to.
    if (this.request.method === 'DELETE' && !this.request.headers.accept?.includes('text/html')) {
      return this.text('', { status: 204 })
    }
    this.flash('notice', this.t('book.deleted', book))
    return this.redirect('Home')
  }
}
