import { FrontCommand } from 'front-command'

export default class RecentCommand extends FrontCommand.with({
  summary: 'The newest books, as server-sent events',
}) {
  process() {
    return this.events(this.services.recentBooks.follow(this.signal))
  }
}
