import { FrontCommand } from 'front-command'

export default class UnknownCommand extends FrontCommand {
  process() {
    return this.forward('unknown')
  }
}
