import { FrontCommand } from 'front-command'
import { ticketFields } from './TicketPage.js'

export default class NewTicketCommand extends FrontCommand.with({
  form: 'new-ticket',
  once: true,
  input: ticketFields,
}) {
  async process() {
    const id = await this.services.tickets.open(this.input)
    this.flash('notice', 'The ticket is open.')
    return this.redirect('Ticket', { id })
  }
}
