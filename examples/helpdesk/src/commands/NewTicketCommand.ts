import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { customer, description, subject } from './fields.js'

export default class NewTicketCommand extends FrontCommand.with({
  form: 'new-ticket',
  once: true,
  input: z.object({ subject, customer, description }),
}) {
  async process() {
    const id = await this.services.tickets.open(this.input)
    this.flash('notice', 'The ticket is open.')
    return this.redirect('Ticket', { id })
  }
}
