import { randomUUID } from 'node:crypto'
import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { ticketFields } from './TicketPage.js'

/** The config's interceptor runs it in a transaction, so there is no ticket without its attachment. */
export default class NewTicketCommand extends FrontCommand.with({
  access: 'user',
  form: { view: 'new-ticket', keepFiles: true },
  once: true,
  input: ticketFields.extend({ attachment: z.file().optional() }),
}) {
  async process() {
    const { tickets, files } = this.services
    const { attachment, ...ticket } = this.input
    const fileKey = attachment && randomUUID()
    try {
      // Before the first write, which takes the lock that everyone's saves need.
      if (fileKey) await files.put(fileKey, attachment)
    } catch (err) {
      this.log.error({ err }, 'An attachment could not be stored.')
      return this.reject({ attachment: 'The file could not be stored. Try again, or leave it out.' })
    }
    const id = await tickets.open(ticket)
    if (fileKey) {
      const file = { fileKey, fileName: attachment.name }
      await tickets.addComment({ ticketId: id, author: this.user.name, text: '', ...file })
    }
    this.flash('notice', 'The ticket is open.')
    return this.redirect('Ticket', { id })
  }
}
