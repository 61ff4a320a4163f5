import { FrontCommand } from 'front-command'

export default class SavedCommand extends FrontCommand {
  process() {
    return this.json([this.services.customers.lastSaved(), this.services.orders.lastSaved()])
  }
}
