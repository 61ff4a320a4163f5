import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { settings } from '../settings.js'

// Answers /?command=Search&title=patterns and /search?title=patterns.
export default class SearchCommand extends FrontCommand.with({
  input: z.object({ title: z.string().trim().max(200).default('') }),
}) {
  process() {
    const books = this.services.shelf.findByTitle(this.input.title)
    if (books.length === 0) return this.forward('book-notfound')
    return this.forward('book-found', { books, currency: settings.CURRENCY })
  }
}
