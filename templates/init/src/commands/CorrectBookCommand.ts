import { changesOf, FrontCommand } from 'front-command'
import { z } from 'zod'

// Answers /correct-book?title=Frankenstein. With `merge`, two people who save at once do not erase each other.
export default class CorrectBookCommand extends FrontCommand.with({
  form: { view: 'correct-book', merge: true },
  input: z.object({ title: z.string(), author: z.string().trim().min(1).max(200), price: z.number().min(0) }),
  load: ({ input: { title = '' }, services }) =>
    services.shelf.findByTitle(title).find((book) => book.title === title),
}) {
  process() {
    Object.assign(this.record, changesOf(this))
    this.flash('notice', 'The book was saved.')
    return this.redirect('Search', { title: this.record.title })
  }
}
