import { createWriteStream, existsSync } from 'node:fs'
import { readFile, rename, rm, stat } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { toCsv } from '../export/csv.js'
import { importBooks, MAX_FILE_BYTES, type Progress } from '../import/import-books.js'
import { ImportError } from '../import/notes.js'
import type { Shelf } from '../shelf.js'
import { english } from './english.js'

/** npm runs a script in the project's folder, but a path means the folder where it was typed. */
const pathOf = (file: string) => resolve(process.env.INIT_CWD ?? '.', file)

export async function importFile(shelf: Shelf, file: string): Promise<void> {
  const stats = await stat(pathOf(file)).catch(() => undefined)
  if (!stats || stats.isDirectory()) throw new Error(`There is no file ${file}.`)
  if (stats.size > MAX_FILE_BYTES) {
    throw new Error(`${file} is larger than ${MAX_FILE_BYTES / 2 ** 20} MB. Split it.`)
  }

  let shownTenths = 0
  function onProgress({ rows, done }: Progress): void {
    if (Math.floor(done * 10) <= shownTenths || rows < 2000) return
    shownTenths = Math.floor(done * 10)
    console.error(english('import.progress', { rows, done }))
  }
  try {
    const report = await importBooks(shelf, await readFile(pathOf(file)), { onProgress })
    console.log(
      [...report.notes.map((note) => english(note.key, note)), english('import.result', report)].join('\n'),
    )
  } catch (cause) {
    if (!(cause instanceof ImportError)) throw cause
    throw new Error(
      [...cause.notes.map((note) => english(note.key, note)), english('import.failed')].join('\n'),
      { cause },
    )
  }
}

/** Without a file it writes to standard output. A file is replaced only by a whole export. */
export async function exportFile(
  shelf: Shelf,
  file: string | undefined,
  format = /\.(pdf|xlsx?|ods|json)$/.exec(file?.toLowerCase() ?? '')?.[1] ?? 'csv',
): Promise<void> {
  if (format !== 'csv' && format !== 'pdf') throw new Error(`An export is csv or pdf, not "${format}".`)
  const total = await shelf.count()
  const content =
    format === 'csv'
      ? toCsv(shelf.batches({}, 'oldest'))
      : (await import('../export/pdf.js')).toPdf(
          { batches: shelf.batches({}, 'title'), total, terms: {} },
          english,
          'en',
        )
  if (!file || file === '-') return pipeline(content, process.stdout, { end: false })
  if (!existsSync(dirname(pathOf(file)))) throw new Error(`There is no folder ${dirname(file)}.`)
  const partial = `${pathOf(file)}.${process.pid}.part`
  try {
    await pipeline(content, createWriteStream(partial))
    await rename(partial, pathOf(file))
  } finally {
    await rm(partial, { force: true })
  }
  console.log(`Exported ${english('search.total', { total })} to ${file}.`)
}
