import { FrontCommand } from 'front-command'
import { z } from 'zod'

export default class __Class__ extends FrontCommand.with({
  form: '__view__',
  once: true,
  input: z.object({ name: z.string().trim().min(1).max(100) }),
}) {
  process() {
    this.flash('thanks', `Thank you, ${this.input.name}.`)
    return this.redirect('__Name__')
  }
}
