import { buffer } from 'node:stream/consumers'
import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { importChoices } from '../../bookshelf/import/choices.js'
import { importBooks, MAX_FILE_BYTES, type Progress } from '../../bookshelf/import/import-books.js'
import { ImportError } from '../../bookshelf/import/notes.js'
import { inWords, type Report } from '../../bookshelf/import/report.js'
import { openTable } from '../../bookshelf/import/table.js'

export default class ImportCommand extends FrontCommand.with({
  summary: 'Add the books of a CSV file or an .xlsx workbook',
  form: 'admin/import',
  input: importChoices.extend({
    file: z.file().optional(),
    upload: z.uuid().optional().describe('A file that was previewed, in place of `file`'),
    preview: z.boolean().optional().describe('Import nothing, and redirect to the preview'),
  }),
  output: z.object({
    added: z.int(),
    skipped: z.int(),
    headerRows: z.int().describe('With `added` and `skipped`, all rows that are not empty'),
    notes: z.array(z.string()),
    furtherNotes: z.int(),
    report: z.string().optional().describe('Where the whole report can be downloaded'),
  }),
  limits: { fileSize: MAX_FILE_BYTES, files: 1 },
  timeout: 600_000,
}) {
  process() {
    return this.services.slots.import.run(() => this.import())
  }

  private async import() {
    const { file, upload, preview, ...choices } = this.input
    const { database, stash } = this.services
    const bytes = file ? Buffer.from(await file.arrayBuffer()) : upload && (await stash.get(upload))
    if (!bytes) return this.reject({ file: upload ? 'import.expired' : 'front.required' })
    const previewAddress = async () =>
      this.urlFor('admin/ImportPreview', { upload: file ? await stash.put(bytes) : upload, ...choices })
    if (preview) return this.redirect(await previewAddress())

    try {
      const onProgress = this.format === 'html' ? (progress: Progress) => this.tell(progress) : undefined
      const table = await openTable(bytes, choices, this.signal)
      return await this.show(
        await importBooks(database, table, { ...choices, onProgress, signal: this.signal }),
      )
    } catch (error) {
      if (!(error instanceof ImportError)) throw error
      const reasons = [...error.notes.map((note) => this.t(note.key, note)), this.t('import.failed')]
      const model = this.format === 'html' ? { previewAddress: await previewAddress() } : {}
      return this.reject({ file: reasons.join('\n') }, { model })
    } finally {
      await this.tell(undefined).catch(() => {})
    }
  }

  /** The page may ask another machine. But SQLite has one writer, so there a session would wait for the import. */
  private async tell(progress: Progress | undefined) {
    if (this.services.database.engine === 'sqlite') this.services.imports.set(this.user?.id, progress)
    else await this.session.set('import', progress)
  }

  private async show(report: Report) {
    const t = this.t.bind(this)
    // The books are in, so a report that cannot be kept is no reason to fail.
    const name = await this.keep(report).catch(() => undefined)
    // A browser gets a page of its own, which it can reload without importing again.
    if (name && this.format === 'html' && this.request.headers.accept?.includes('text/html')) {
      return this.redirect('admin/Imported', { name })
    }
    return this.forward('admin/imported', {
      ...inWords(report.summary, t),
      headerRows: report.headerRows,
      notes: report.firstNotes.map((note) => t(note.key, note)),
      furtherNotes: report.noteCount - report.firstNotes.length,
      report: name && this.urlFor('admin/ImportReport', { name }),
    })
  }

  private async keep(report: Report): Promise<string> {
    const { stash } = this.services
    const name = await stash.put(await buffer(report.text(this.t.bind(this))))
    await stash.put(Buffer.from(JSON.stringify(report.summary)), `${name}.json`)
    return name
  }
}
