import { changesOf } from 'front-command'
import { z } from 'zod'
import { STATUSES } from '../schema.js'
import { MAX_LENGTH, OVERTAKEN, TicketPage } from './TicketPage.js'

export default class EditTicketCommand extends TicketPage.with({
  path: '/edit',
  form: { view: 'edit-ticket', merge: true },
  // The webhook takes a mail of up to 1 MB, and a form's encoding can make that three times as long.
  limits: { body: 4 * 1024 * 1024 },
  input: z.object({
    subject: z.string().trim().min(1),
    customer: z.email(),
    description: z.string().trim(),
    status: z.enum(STATUSES),
    assigneeId: z.int().nullable(),
  }),
  choices: { assigneeId: ({ services }) => services.staff.choices() },
  validate: ({ input, record }) => {
    // A mail may be longer than what can be typed. It may stay so, but not grow.
    const tooLong = (name: keyof typeof MAX_LENGTH) => {
      const limit = Math.max(MAX_LENGTH[name], record[name].length)
      return (input[name] ?? '').length > limit && `Enter at most ${limit} characters.`
    }
    return { subject: tooLong('subject'), description: tooLong('description') }
  },
}) {
  async process() {
    if (!(await this.services.tickets.update(this.record, changesOf(this))))
      return this.reject(OVERTAKEN, { status: 409 })
    this.flash('notice', 'The ticket was saved.')
    return this.redirect('Ticket')
  }
}
