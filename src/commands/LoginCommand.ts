import { FrontCommand } from 'front-command'
import { z } from 'zod'

export default class LoginCommand extends FrontCommand.with({
  summary: 'Sign in',
  form: 'login',
  input: z.object({ username: z.string().trim().min(1).max(64), password: z.string().min(1).max(1000) }),
  rateLimit: { max: 10, window: 60_000, methods: ['POST'] },
}) {
  async process() {
    const user = await this.services.users.verify(this.input.username, this.input.password)
    return user ? this.signIn(user.id) : this.reject({ '': 'login.wrong' })
  }
}
