import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { importBooks, MAX_FILE_BYTES } from '../../bookshelf/import/import-books.js'
import { ImportError, type Note } from '../../bookshelf/import/notes.js'

const NOTES_SHOWN = 1000

export default class ImportCommand extends FrontCommand.with({
  summary: 'Add the books of a CSV file',
  form: 'admin/import',
  input: z.object({ file: z.file() }),
  output: z.object({ added: z.int(), skipped: z.int(), notes: z.array(z.string()), furtherNotes: z.int() }),
  limits: { fileSize: MAX_FILE_BYTES, files: 1 },
  timeout: 600_000,
}) {
  async process() {
    const bytes = Buffer.from(await this.input.file.arrayBuffer())
    // Progress goes through the session, since the page may ask another machine for it.
    const onProgress =
      this.format === 'html' ? (progress: object) => this.session.set('import', progress) : undefined
    const { notes, ...counts } = await importBooks(this.services.shelf, bytes, {
      onProgress,
      signal: this.signal,
    })
    return this.forward('admin/imported', {
      ...counts,
      notes: this.texts(notes.slice(0, NOTES_SHOWN)),
      furtherNotes: Math.max(notes.length - NOTES_SHOWN, 0),
    })
  }

  onError(error: Error) {
    if (error instanceof ImportError) {
      return this.reject({ file: [...this.texts(error.notes), this.t('import.failed')].join('\n') })
    }
  }

  async formModel() {
    await this.session.delete('import')
    return {}
  }

  private texts(notes: Note[]): string[] {
    return notes.map((note) => this.t(note.key, note))
  }
}
