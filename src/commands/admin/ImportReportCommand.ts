import { FrontCommand, HttpError } from 'front-command'
import { z } from 'zod'

export default class ImportReportCommand extends FrontCommand.with({
  summary: "Download an import's whole report",
  input: z.object({ name: z.uuid() }),
}) {
  async process() {
    const report = await this.services.stash.get(this.input.name)
    if (!report) throw new HttpError(404, 'import.reportExpired')
    return this.file(report, { name: 'import-report.txt', type: 'text/plain; charset=utf-8' })
  }
}
