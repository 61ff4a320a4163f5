import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { importChoices } from '../../bookshelf/import/choices.js'
import { previewOf } from '../../bookshelf/import/preview.js'
import { notFound } from '../../bookshelf/not-found.js'

export default class ImportPreviewCommand extends FrontCommand.with({
  summary: 'What an import would do, and the choice of sheet, header, columns and encoding',
  input: importChoices.extend({ upload: z.uuid() }),
  timeout: 600_000,
}) {
  async process() {
    const { database, slots, stash } = this.services
    const preview = await slots.import.run(async () => {
      const bytes = (await stash.get(this.input.upload)) ?? notFound('import.expired')
      return previewOf(database, bytes, { ...this.input, signal: this.signal }, this.t.bind(this))
    })
    const offers = preview.offers.map(({ columns, ...offer }) => ({
      ...offer,
      address: this.urlFor('admin/ImportPreview', { ...this.input, columns }),
    }))
    return this.forward('admin/import-preview', { ...preview, offers })
  }
}
