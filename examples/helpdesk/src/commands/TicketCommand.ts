import { randomUUID } from 'node:crypto'
import { z } from 'zod'
import { BelowTicket } from './TicketPage.js'

/** Shows a ticket. Its form adds a comment. */
export default class TicketCommand extends BelowTicket.with({
  path: '/',
  form: { view: 'ticket', keepFiles: true },
  fragment: 'subject',
  once: true,
  input: z.object({ text: z.string().trim().min(1).max(20_000), attachment: z.file().optional() }),
}) {
  async formModel() {
    return { comments: await this.services.tickets.commentsOf(this.scope.ticket.id) }
  }

  async process() {
    const { text, attachment } = this.input
    const { id } = this.scope.ticket
    // The file's name is the sender's claim, so it never becomes a path.
    const fileKey = attachment && randomUUID()
    try {
      if (fileKey) await this.services.files.put(fileKey, attachment)
    } catch (err) {
      this.log.error({ err }, 'An attachment could not be stored.')
      return this.reject({ attachment: 'The file could not be stored. Try again, or leave it out.' })
    }
    const comment = { ticketId: id, author: this.user.name, text, fileKey, fileName: attachment?.name }
    await this.services.tickets.addComment(comment)
    this.flash('notice', 'Your comment was added.')
    return this.redirect('Ticket')
  }
}
