import { FrontCommand, HttpError } from 'front-command'
import { z } from 'zod'
import { passwordVersion } from '../staff.js'

const used = () => new HttpError(410, 'This link has been used, or the password has changed since.')

export default class ResetPasswordCommand extends FrontCommand.with({
  path: '/reset-password/:id/:version',
  access: 'public',
  signed: { expiresIn: 60 * 60_000 },
  form: 'reset-password',
  input: z.object({ id: z.int(), version: z.string(), password: z.string().min(10).max(1000) }),
  load: async ({ input, services }) => {
    const member = await services.staff.find(input.id)
    if (member && passwordVersion(member) !== input.version) throw used()
    return member
  },
}) {
  async process() {
    if (!(await this.services.staff.setPassword(this.record, this.input.password))) throw used()
    this.flash('notice', 'Your password was changed. Sign in with it.')
    return this.redirect('Login')
  }
}
