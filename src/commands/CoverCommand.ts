import { notFound } from '../bookshelf/not-found.js'
import { BookPage } from './BookPage.js'

export default class CoverCommand extends BookPage.with({
  summary: "A book's cover",
  path: '/books/:id/cover',
}) {
  etag() {
    return this.record.coverTag ?? undefined
  }

  async process() {
    const cover = (await this.services.shelf.cover(this.record.id)) ?? notFound('error.noCover')
    // Pages link to it with the cover's tag, so that address never changes its content.
    const headers = { 'cache-control': this.request.query.v ? 'max-age=31536000, immutable' : undefined }
    return this.file(cover.bytes, { type: cover.type, inline: true, headers })
  }
}
