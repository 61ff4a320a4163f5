import { FrontCommand } from 'front-command'
import { z } from 'zod'

export default class HomeCommand extends FrontCommand.with({
  summary: 'The search box and the newest books',
  input: z.object({ only: z.literal('recent').optional().catch(undefined) }),
}) {
  async process() {
    const { shelf } = this.services
    return this.forward(
      'home',
      { books: await shelf.recent(), total: await shelf.count() },
      { fragment: this.input.only },
    )
  }
}
