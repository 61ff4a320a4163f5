import { FrontCommand } from 'front-command'
import { z } from 'zod'

/** The base of each command whose path has a ticket's `:id`. */
export const TicketPage = FrontCommand.with({
  access: 'user',
  input: z.object({ id: z.int() }),
  load: ({ input, services }) => services.tickets.find(input.id),
})

export const OVERTAKEN = { '': 'Someone else saved this ticket at the same moment. Save again.' }

export const MAX_LENGTH = { subject: 200, description: 20_000 }

export const ticketFields = z.object({
  subject: z.string().trim().min(1).max(MAX_LENGTH.subject),
  customer: z.email(),
  description: z.string().trim().max(MAX_LENGTH.description),
})
