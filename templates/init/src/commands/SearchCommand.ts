import { FrontCommand } from 'front-command'
import { z } from 'zod'

// Answers /?command=Search&title=patterns and /search?title=patterns.
export default class SearchCommand extends FrontCommand.with({
  input: z.object({ title: z.string().trim().max(200).default('') }),
}) {
  process() {
    const books = this.services.shelf.findByTitle(this.input.title)
    return books.length > 0 ? this.forward('book-found', { books }) : this.forward('book-notfound')
  }
}
