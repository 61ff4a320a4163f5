import { createHmac, timingSafeEqual } from 'node:crypto'
import { FrontCommand, HttpError } from 'front-command'
import { z } from 'zod'
import { settings } from '../../settings.js'

const mailSchema = z.object({ id: z.string().min(1), from: z.email(), subject: z.string(), text: z.string() })

// The signature covers the bytes as they were sent, and adapt() hands those over unparsed.
export default FrontCommand.adapt(
  async (request, { services }) => {
    if (!isSigned(await request.clone().arrayBuffer(), request.headers.get('x-signature'))) {
      throw new HttpError(403, 'The signature is wrong.')
    }
    const { data: mail, error } = mailSchema.safeParse(await request.json().catch(() => undefined))
    if (error) throw new HttpError(400, z.prettifyError(error))

    const subject = mail.subject.trim() || '(no subject)'
    const ticket = { mailId: mail.id, customer: mail.from, subject, description: mail.text }
    return Response.json({ ticket: await services.tickets.open(ticket) })
  },
  { access: 'public', methods: ['POST'] },
)

function isSigned(body: ArrayBuffer, signature: string | null): boolean {
  if (!settings.WEBHOOK_SECRET) return false
  const expected = createHmac('sha256', settings.WEBHOOK_SECRET).update(Buffer.from(body)).digest()
  const given = Buffer.from(signature ?? '', 'hex')
  return given.length === expected.length && timingSafeEqual(given, expected)
}
