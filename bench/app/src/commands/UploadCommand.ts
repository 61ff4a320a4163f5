import { FrontCommand } from 'front-command'
import { z } from 'zod'

export default class UploadCommand extends FrontCommand.with({
  methods: ['POST'],
  input: z.object({ file: z.file() }),
  limits: { fileSize: 2 ** 30 },
}) {
  async process() {
    let bytes = 0
    for await (const chunk of this.input.file.stream()) bytes += chunk.length
    return this.json(bytes)
  }
}
