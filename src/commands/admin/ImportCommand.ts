import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { importChoices } from '../../bookshelf/import/choices.js'
import { importBooks, MAX_FILE_BYTES, type Progress } from '../../bookshelf/import/import-books.js'
import { ImportError } from '../../bookshelf/import/notes.js'
import { groupsOf, LINES_SHOWN, type Report, reportText } from '../../bookshelf/import/report.js'

const NOTES_SENT = 1000

export default class ImportCommand extends FrontCommand.with({
  summary: 'Add the books of a CSV file',
  form: 'admin/import',
  input: importChoices.extend({
    file: z.file().optional(),
    upload: z.uuid().optional().describe('A file that was previewed, in place of `file`'),
    preview: z.boolean().optional().describe('Import nothing, and redirect to the preview'),
  }),
  output: z.object({
    added: z.int(),
    skipped: z.int(),
    notes: z.array(z.string()),
    furtherNotes: z.int(),
    report: z.string().optional().describe('Where the whole report can be downloaded'),
  }),
  limits: { fileSize: MAX_FILE_BYTES, files: 1 },
  timeout: 600_000,
}) {
  async process() {
    const { file, upload, preview, ...choices } = this.input
    const { database, stash } = this.services
    const bytes = file ? Buffer.from(await file.arrayBuffer()) : upload && (await stash.get(upload))
    if (!bytes) return this.reject({ file: upload ? 'import.expired' : 'front.required' })
    if (preview) return this.redirect('admin/ImportPreview', { upload: await stash.put(bytes) })

    try {
      const onProgress = this.format === 'html' ? (progress: Progress) => this.tell(progress) : undefined
      return await this.show(
        await importBooks(database, bytes, { ...choices, onProgress, signal: this.signal }),
      )
    } catch (error) {
      if (!(error instanceof ImportError)) throw error
      const reasons = [...error.notes.map((note) => this.t(note.key, note)), this.t('import.failed')]
      const model = this.format === 'html' ? { upload: upload ?? (await stash.put(bytes)) } : {}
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
    const { added, skipped, notes } = report
    // The books are in, so a report that cannot be kept is no reason to fail.
    const name = await this.services.stash
      .put(Buffer.from(`${reportText(report, t)}\n`))
      .catch(() => undefined)
    return this.forward('admin/imported', {
      added,
      skipped,
      groups: groupsOf(notes, t, LINES_SHOWN),
      notes: notes.slice(0, NOTES_SENT).map((note) => t(note.key, note)),
      furtherNotes: Math.max(notes.length - NOTES_SENT, 0),
      report: name && this.urlFor('admin/ImportReport', { name }),
    })
  }
}
