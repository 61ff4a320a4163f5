import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { STATUSES } from '../schema.js'

export default class TicketsCommand extends FrontCommand.with({
  form: { view: 'tickets', method: 'GET' },
  fragment: 'results',
  input: z.object({
    q: z.string().trim().max(100).optional(),
    status: z.enum(STATUSES).optional(),
    page: z.int().min(1).max(100_000).optional(),
  }),
}) {
  // The list also stands under a form that is empty or refused.
  async formModel() {
    const { tickets, reports } = this.services
    return { found: await tickets.search(this.input), workload: await reports.workload('open') }
  }

  async process() {
    return this.forward('tickets', await this.formModel())
  }
}
