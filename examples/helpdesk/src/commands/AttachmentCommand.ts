import { FrontCommand } from 'front-command'
import { z } from 'zod'

export default class AttachmentCommand extends FrontCommand.with({
  path: '/comments/:id/attachment',
  input: z.object({ id: z.int() }),
  load: ({ input, services }) => services.tickets.findAttachment(input.id),
}) {
  async process() {
    const { key, name } = this.record
    return this.file(await this.services.files.get(key), { name, type: 'application/octet-stream' })
  }
}
