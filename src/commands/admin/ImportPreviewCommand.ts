import { FrontCommand, HttpError } from 'front-command'
import { z } from 'zod'
import { importChoices } from '../../bookshelf/import/choices.js'
import { previewOf } from '../../bookshelf/import/preview.js'

export default class ImportPreviewCommand extends FrontCommand.with({
  summary: 'What an import would do, and the choice of columns and encoding',
  input: importChoices.extend({ upload: z.uuid() }),
  timeout: 600_000,
}) {
  async process() {
    const { database, stash } = this.services
    const bytes = await stash.get(this.input.upload)
    if (!bytes) throw new HttpError(404, 'import.expired')
    const options = { ...this.input, signal: this.signal }
    return this.forward('admin/import-preview', await previewOf(database, bytes, options, this.t.bind(this)))
  }
}
