import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { newPassword } from '../bookshelf/users.js'

export default class PasswordCommand extends FrontCommand.with({
  summary: 'Change your own password',
  access: 'user',
  form: 'password',
  input: z.object({
    currentPassword: z.string().min(1).max(1000),
    newPassword,
    repeatedPassword: z.string().min(1),
  }),
  validate: ({ input: { newPassword, repeatedPassword } }) =>
    newPassword && newPassword !== repeatedPassword ? { repeatedPassword: 'invalid.repeat' } : {},
  rateLimit: { max: 10, window: 60_000, methods: ['POST'] },
}) {
  async process() {
    const { currentPassword, newPassword } = this.input
    const key = await this.services.users.changePassword(this.user.name ?? '', currentPassword, newPassword)
    if (!key) return this.reject({ currentPassword: 'invalid.password' })
    this.flash('notice', this.t('members.passwordChanged'))
    // The new password has ended all of this user's sessions, and this one begins again.
    return this.signIn(key)
  }
}
