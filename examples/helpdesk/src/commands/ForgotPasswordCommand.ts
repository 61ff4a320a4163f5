import { FrontCommand } from 'front-command'
import { z } from 'zod'

export default class ForgotPasswordCommand extends FrontCommand.with({
  access: 'public',
  form: 'forgot-password',
  input: z.object({ name: z.string().trim().min(1) }),
  rateLimit: { max: 5, window: 15 * 60_000, methods: ['POST'] },
}) {
  async process() {
    const member = await this.services.staff.named(this.input.name)
    if (member) this.services.mail.sendResetLater(member)
    this.flash('notice', 'If that name has an e-mail address, a link is on its way to it.')
    return this.redirect('Login')
  }
}
