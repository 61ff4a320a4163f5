import { FrontCommand } from 'front-command'
import { z } from 'zod'

export default class __Class__ extends FrontCommand.with({
  input: z.object({ name: z.string().trim().max(100).default('world') }),
}) {
  process() {
    return this.forward('__view__', { name: this.input.name })
  }
}
