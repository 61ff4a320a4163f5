import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { schemasOf } from '../../records.js'

export default class EditOrderCommand extends FrontCommand.with({
  path: '/orders/:id/edit',
  access: 'user',
  form: { view: 'order', merge: true },
  input: schemasOf(z).Order,
  load: ({ input, services }) => services.orders.find(input.id),
}) {
  process() {
    this.services.orders.save(this.input)
    return this.redirect('EditOrder', { id: this.record.id })
  }
}
