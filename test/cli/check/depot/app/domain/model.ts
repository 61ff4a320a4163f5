export type ToolId = number & { readonly brand: 'ToolId' }

export enum Condition {
  New = 'new',
  Worn = 'worn',
  Broken = 'broken',
}

export class Money {
  constructor(readonly cents: number) {}

  get euros() {
    return this.cents / 100
  }

  toString() {
    return `${this.euros.toFixed(2)} €`
  }
}

abstract class Entity<Id> {
  readonly createdAt = new Date(0)

  constructor(readonly id: Id) {}
}

export class Tool extends Entity<ToolId> {
  condition = Condition.New
  tags = new Set(['hand'])
  specs: Record<string, string | number> = { weight: 2 }
  size: [width: number, height: number] = [10, 20]
  history: ToolEvent[] = []

  constructor(
    id: number,
    readonly name: string,
    readonly deposit: Money,
    readonly manual: URL | null = null,
  ) {
    super(id as ToolId)
  }

  get isAvailable() {
    return this.history.at(-1)?.type !== 'lent'
  }
}

export interface Member {
  number: number
  fullName: string
  address?: { street: string; city: string }
}

export type ToolEvent =
  | { type: 'lent'; to: Member; due: Date }
  | { type: 'returned'; late: false }
  | { type: 'returned'; late: true; fee: Money }
  | { type: 'repaired'; parts: readonly { label: string; cost: Money }[] }

export interface Category {
  slug: string
  label: string
  children: Category[]
}

export interface Page<Row> {
  rows: Row[]
  paging: { current: number; previous: number | null; next: number | null }
}

export type Result<Value> = { ok: true; value: Value } | { ok: false; reason: string }
