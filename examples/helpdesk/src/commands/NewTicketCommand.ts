import { randomUUID } from 'node:crypto'
import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { ticketFields } from './TicketPage.js'

/** The config's interceptor runs it in a transaction, so there is no ticket without its attachment. */
export default class NewTicketCommand extends FrontCommand.with({
  access: 'user',
  form: 'new-ticket',
  once: true,
  input: ticketFields.extend({ attachment: z.file().optional() }),
}) {
  async process() {
    const { tickets, files } = this.services
    const { attachment, ...ticket } = this.input
    const id = await tickets.open(ticket)
    if (attachment) {
      const file = { fileKey: randomUUID(), fileName: attachment.name }
      await tickets.addComment({ ticketId: id, author: this.user.name, text: '', ...file })
      try {
        await files.put(file.fileKey, attachment)
      } catch (err) {
        this.log.error({ err }, 'An attachment could not be stored.')
        return this.reject({ attachment: 'The file could not be stored. Try again, or leave it out.' })
      }
    }
    this.flash('notice', 'The ticket is open.')
    return this.redirect('Ticket', { id })
  }
}
