import { ticketFields, TicketPage } from './TicketPage.js'

export default class RenameTicketCommand extends TicketPage.with({
  path: '/tickets/:id/rename',
  form: 'rename-ticket',
  fragment: 'form',
  input: ticketFields.pick({ subject: true }),
}) {
  async process() {
    await this.services.tickets.update(this.record.id, { subject: this.input.subject })
    this.flash('renamed', true)
    // htmx follows the redirect, and gets that command's fragment.
    return this.redirect('Ticket', { id: this.record.id })
  }
}
