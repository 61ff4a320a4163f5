import { FrontCommand } from 'front-command'

export default class FailCommand extends FrontCommand {
  process(): never {
    throw new Error('This command always fails.')
  }
}
