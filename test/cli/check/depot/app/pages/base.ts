import { FrontCommand, type Context } from 'front-command'
import { z } from 'zod'

export const Views = { dashboard: 'dashboard', audit: 'staff/audit' } as const

export abstract class Screen extends FrontCommand {
  protected screen<Model extends object>(view: string, heading: string, model: Model) {
    return this.forward(view, { ...model, heading })
  }
}

export abstract class Listing<Row> extends FrontCommand.with({
  input: z.object({ page: z.int().min(1).default(1) }),
}) {
  protected abstract readonly template: string
  protected abstract rows(): Row[]

  async process() {
    const result = await this.services.depot.page(this.rows(), this.input.page)
    return this.forward(this.template, { result, heading: 'List' })
  }
}

export function gone(command: Pick<Context, 'forward'>, what: string) {
  return command.forward('errors/gone', { what }, { status: 410, layout: 'bare' })
}
