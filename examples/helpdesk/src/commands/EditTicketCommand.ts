import { z } from 'zod'
import { STATUSES } from '../schema.js'
import { ticketFields, TicketPage } from './TicketPage.js'

export default class EditTicketCommand extends TicketPage.with({
  path: '/tickets/:id/edit',
  form: 'edit-ticket',
  input: ticketFields.extend({ status: z.enum(STATUSES), assigneeId: z.int().nullable() }),
  validate: async ({ input, services }) => {
    if (typeof input.assigneeId === 'number' && !(await services.staff.find(input.assigneeId))) {
      return { assigneeId: 'Choose a member of the staff.' }
    }
  },
}) {
  async formModel() {
    return { staff: await this.services.staff.choices() }
  }

  async process() {
    const { id, ...changes } = this.input
    await this.services.tickets.update(id, changes)
    this.flash('notice', 'The ticket was saved.')
    return this.redirect('Ticket', { id })
  }
}
