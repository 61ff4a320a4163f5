import { FrontCommand } from 'front-command'

export default class LogoutCommand extends FrontCommand.with({ summary: 'Sign out', methods: ['POST'] }) {
  async process() {
    await this.signOut()
    this.flash('notice', this.t('login.signedOut'))
    return this.redirect('Home')
  }
}
