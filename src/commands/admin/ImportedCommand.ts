import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { inWords, type Summary } from '../../bookshelf/import/report.js'
import { notFound } from '../../bookshelf/not-found.js'

export default class ImportedCommand extends FrontCommand.with({
  summary: 'What an import did',
  input: z.object({ name: z.uuid() }),
}) {
  async process() {
    const { name } = this.input
    const kept = (await this.services.stash.get(`${name}.json`)) ?? notFound('import.reportExpired')
    return this.forward('admin/imported', {
      ...inWords(JSON.parse(kept.toString()) as Summary, this.t.bind(this)),
      report: this.urlFor('admin/ImportReport', { name }),
    })
  }
}
