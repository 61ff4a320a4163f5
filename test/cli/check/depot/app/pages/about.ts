import { FrontCommand } from 'front-command'

export const staticPage = (topic: 'rules' | 'hours') =>
  class extends FrontCommand {
    process() {
      return this.forward(`about/${topic}`, { heading: topic, updated: new Date(0) })
    }
  }
