import { FrontCommand } from 'front-command'

export default class LogoutCommand extends FrontCommand.with({ methods: ['POST'] }) {
  async process() {
    await this.signOut()
    return this.redirect('Login')
  }
}
