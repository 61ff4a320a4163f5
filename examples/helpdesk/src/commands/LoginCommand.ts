import { FrontCommand } from 'front-command'
import { z } from 'zod'

export default class LoginCommand extends FrontCommand.with({
  form: 'login',
  input: z.object({ name: z.string().trim().min(1), password: z.string().min(1), remember: z.boolean() }),
  rateLimit: { max: 10, window: 60_000, methods: ['POST'] },
}) {
  async process() {
    const { name, password, remember } = this.input
    const id = await this.services.staff.idFor(name, password)
    return id ? this.signIn(id, { remember }) : this.reject({ '': 'The name or the password is wrong.' })
  }
}
