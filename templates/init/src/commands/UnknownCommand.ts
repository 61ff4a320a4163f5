import { FrontCommand } from 'front-command'

// Runs, with the status 404, for whatever no other command answers.
export default class UnknownCommand extends FrontCommand {
  process() {
    return this.forward('unknown')
  }
}
