import { changesOf } from 'front-command'
import { OVERTAKEN, ticketFields, TicketPage } from './TicketPage.js'

export default class RenameTicketCommand extends TicketPage.with({
  path: '/rename',
  form: { view: 'rename-ticket', merge: true },
  fragment: 'form',
  input: ticketFields.pick({ subject: true }),
}) {
  async process() {
    if (!(await this.services.tickets.update(this.record, changesOf(this))))
      return this.reject(OVERTAKEN, { status: 409 })
    this.flash('renamed', true)
    // htmx follows the redirect, and gets that command's fragment.
    return this.redirect('Ticket')
  }
}
