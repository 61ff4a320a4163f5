import { FrontCommand } from 'front-command'

export default class LatestCommand extends FrontCommand {
  process() {
    return this.forwardTo('tools/Show', { toolId: this.services.depot.tools.length })
  }
}
