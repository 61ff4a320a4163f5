import { FrontCommand } from 'front-command'
import { z } from 'zod'

/** The base of each command whose path has a ticket's `:id`. */
export const TicketPage = FrontCommand.with({
  access: 'user',
  input: z.object({ id: z.int() }),
  load: ({ input, services }) => services.tickets.find(input.id),
})

export const ticketFields = z.object({
  subject: z.string().trim().min(1).max(200),
  customer: z.email(),
  description: z.string().trim().max(20_000),
})
