import { FrontCommand } from 'front-command'
import { z } from 'zod'

export default class ForgotPasswordCommand extends FrontCommand.with({
  access: 'public',
  form: 'forgot-password',
  once: true,
  input: z.object({ name: z.string().trim().min(1) }),
  rateLimit: { max: 5, window: 15 * 60_000, methods: ['POST'] },
}) {
  async process() {
    const { staff, mail } = this.services
    for (const member of await staff.withNameOrEmail(this.input.name)) mail.sendResetLater(member)
    this.flash('notice', 'If that is a member with an e-mail address, a link is on its way there.')
    return this.redirect('Login')
  }
}
