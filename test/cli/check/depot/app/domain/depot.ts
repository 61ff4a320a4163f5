import { Money, Tool, type Category, type Member, type Page, type Result } from './model.js'

export class NotInStock extends Error {
  constructor(readonly toolName: string) {
    super('Not in stock')
  }
}

export class Depot {
  readonly members: Member[] = [
    { number: 1, fullName: 'Olu Ade', address: { street: 'Quay 4', city: 'Ghent' } },
  ]
  readonly tools = [
    new Tool(1, 'Plane', new Money(1500), new URL('https://example.com/plane')),
    new Tool(2, 'Auger', new Money(900)),
  ]
  readonly categories: Category[] = [
    { slug: 'wood', label: 'Wood', children: [{ slug: 'saws', label: 'Saws', children: [] }] },
  ]

  constructor() {
    this.tools[0].history.push(
      { type: 'returned', late: true, fee: new Money(200) },
      { type: 'repaired', parts: [{ label: 'Blade', cost: new Money(450) }] },
      { type: 'lent', to: this.members[0], due: new Date(0) },
    )
  }

  async page<Row>(rows: Row[], current: number): Promise<Page<Row>> {
    return { rows, paging: { current, previous: current > 1 ? current - 1 : null, next: current + 1 } }
  }

  tool(id: number) {
    return this.tools.find((tool) => tool.id === id)
  }

  countsByCondition() {
    return new Map(this.tools.map((tool) => [tool.condition, { total: 1, sample: tool }]))
  }

  audit(): Result<{ counted: number; missing: string[] }> {
    return { ok: true, value: { counted: this.tools.length, missing: [] } }
  }
}
