import { FrontCommand } from 'front-command'
import { z } from 'zod'

export default class LoginCommand extends FrontCommand.with({
  form: 'login',
  input: z.object({ name: z.string().trim().min(1), password: z.string().min(1) }),
  rateLimit: { max: 10, window: 60_000, methods: ['POST'] },
}) {
  async process() {
    const id = await this.services.staff.idFor(this.input.name, this.input.password)
    return id ? this.signIn(id) : this.reject({ '': 'The name or the password is wrong.' })
  }
}
