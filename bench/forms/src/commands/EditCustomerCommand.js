import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { schemasOf } from '../../records.js'

export default class EditCustomerCommand extends FrontCommand.with({
  path: '/customers/:id/edit',
  access: 'user',
  form: { view: 'customer', merge: true },
  input: schemasOf(z).Customer,
  load: ({ input, services }) => services.customers.find(input.id),
}) {
  process() {
    this.services.customers.save(this.input)
    return this.redirect('EditCustomer', { id: this.record.id })
  }
}
