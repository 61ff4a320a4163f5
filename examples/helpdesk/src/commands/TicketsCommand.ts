import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { STATUSES } from '../schema.js'

export default class TicketsCommand extends FrontCommand.with({
  fragment: 'results',
  input: z.object({
    q: z.string().trim().max(100).default(''),
    status: z.enum(STATUSES).optional(),
    page: z.int().min(1).default(1).catch(1),
  }),
}) {
  async process() {
    const { tickets, reports } = this.services
    return this.forward('tickets', {
      found: await tickets.search(this.input),
      workload: await reports.workload(),
    })
  }
}
