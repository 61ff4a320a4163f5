import { randomUUID } from 'node:crypto'
import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { newPassword } from '../bookshelf/users.js'

const keyOf = (attempt: string) => `password ${attempt}`

/**
 * A new password ends this browser's session too, and the next one's cookie is in the answer that a second click
 * cuts off. So the form names its attempt, and who repeats a successful one with the new password gets its answer.
 */
export default class PasswordCommand extends FrontCommand.with({
  summary: 'Change your own password',
  form: 'password',
  input: z.object({
    attempt: z.uuid().optional().describe('Any UUID, in the query. With it, the request may be repeated'),
    currentPassword: z.string().min(1).max(1000),
    newPassword,
    repeatedPassword: z.string().min(1),
  }),
  async load({ input: { attempt }, request, services }) {
    const name = attempt && request.method === 'POST' ? await services.stash.get(keyOf(attempt)) : undefined
    return { changedBy: name?.toString() }
  },
  allow: ({ user, record }) => user !== undefined || record.changedBy !== undefined,
  validate: ({ input: { newPassword, repeatedPassword } }) =>
    newPassword && newPassword !== repeatedPassword ? { repeatedPassword: 'invalid.repeat' } : {},
  rateLimit: { max: 10, window: 60_000, methods: ['POST'] },
}) {
  formModel() {
    return { nextAttempt: randomUUID() }
  }

  async process() {
    const { attempt, currentPassword, newPassword } = this.input
    const { stash, users } = this.services
    const name = this.user?.name ?? this.record.changedBy ?? ''
    const known = this.user && (await users.verify(name, currentPassword))
    if (known) {
      if (attempt) await stash.put(Buffer.from(name), keyOf(attempt))
      await users.replacePassword(known, newPassword)
    }
    const changed = (known ?? this.record.changedBy === name) && (await users.verify(name, newPassword))
    if (!changed) return this.reject({ currentPassword: 'invalid.password' })
    this.flash('notice', this.t('members.passwordChanged'))
    return this.signIn(changed.id)
  }
}
