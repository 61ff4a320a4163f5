import { FrontCommand, HttpError } from 'front-command'
import { z } from 'zod'
import { NotInStock } from '../../domain/depot.js'

const Delivery = z.discriminatedUnion('way', [
  z.object({ way: z.literal('pickup') }),
  z.object({ way: z.literal('courier'), street: z.string() }),
])

export default class BorrowCommand extends FrontCommand.with({
  path: '/tools/:toolId/borrow',
  form: 'tools/borrow',
  input: z.object({
    toolId: z.int(),
    member: z.int(),
    days: z.int().min(1).default(7),
    delivery: Delivery,
    extras: z.array(z.object({ label: z.string(), amount: z.int() })),
  }),
}) {
  get #tool() {
    const tool = this.services.depot.tool(this.input.toolId)
    if (!tool) throw new HttpError(404, 'No such tool')
    return tool
  }

  defaults = () => ({ days: 14, extras: [{ label: 'Gloves', amount: 1 }] })

  async formModel() {
    const members = this.services.depot.members.map(({ number, fullName }) => ({
      value: number,
      label: fullName,
    }))
    return { heading: this.t('borrow.heading', { tool: this.#tool.name }), tool: this.#tool, members }
  }

  process() {
    if (!this.#tool.isAvailable) throw new NotInStock(this.#tool.name)
    if (this.input.days > 30)
      return this.reject({ days: 'borrow.tooLong' }, { model: { limit: { days: 30 } } })
    if (this.input.extras.length > 3)
      return this.reject({ 'extras[3].label': 'Too many.', '': 'Look again.' })
    this.flash('success', 'Lent.')
    return this.redirect('tools/Show', { toolId: this.input.toolId })
  }
}
