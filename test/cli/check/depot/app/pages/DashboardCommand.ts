import { Screen, Views } from './base.js'

export default class DashboardCommand extends Screen {
  process() {
    const { categories, tools } = this.services.depot
    const widgets = [
      { partial: 'widgets/count', amount: tools.length },
      { partial: 'widgets/note', text: 'Closed on Sunday' },
    ]
    const totals = { tools: { count: tools.length }, members: { count: 1 } }
    return this.screen(Views.dashboard, 'Depot', {
      categories,
      tools,
      widgets,
      totals,
      counts: this.services.depot.countsByCondition(),
    })
  }
}
