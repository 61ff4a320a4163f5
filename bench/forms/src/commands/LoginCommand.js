import { FrontCommand } from 'front-command'

export default class LoginCommand extends FrontCommand.with({ methods: ['POST'] }) {
  process() {
    return this.signIn('ann')
  }
}
