import { FrontCommand } from 'front-command'
import { z } from 'zod'

/** The base of each command below a ticket's address. A form that adds something to the ticket begins empty. */
export const BelowTicket = FrontCommand.with({
  access: 'user',
  scope: {
    ticket: {
      path: '/tickets/:id',
      load: ({ request, services }) => {
        const { id = '' } = request.params
        return /^\d{1,15}$/.test(id) ? services.tickets.find(Number(id)) : undefined
      },
    },
  },
})

/** The base of the forms that edit the ticket itself. */
export const TicketPage = BelowTicket.with({ access: 'user', load: ({ scope }) => scope.ticket })

export const OVERTAKEN = { '': 'Someone else saved this ticket at the same moment. Save again.' }

export const MAX_LENGTH = { subject: 200, description: 20_000 }

export const ticketFields = z.object({
  subject: z.string().trim().min(1).max(MAX_LENGTH.subject),
  customer: z.email(),
  description: z.string().trim().max(MAX_LENGTH.description),
})
