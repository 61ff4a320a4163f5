import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Db } from '../database/connections.js'
import type { Database } from '../database/database.js'
import type { Choices } from './choices.js'
import { Decoder } from './decoder.js'
import { columnsOf, findHeader, type Header, notesOn } from './header.js'
import { Intake } from './intake.js'
import { ImportError } from './notes.js'
import type { Report } from './report.js'
import { type Reading, RowReader } from './row-reader.js'
import { rowsOf } from './rows.js'

export const MAX_FILE_BYTES = 50 * 1024 * 1024
const BATCH = 500
const FIRST_BOOKS = 10
const REASONS_NAMED = 20

export interface Progress {
  rows: number
  /** From 0 to 1. */
  done: number
}

interface Options extends Choices {
  dryRun?: boolean
  onProgress?(progress: Progress): unknown
  signal?: AbortSignal
}

/** Adds a file's books in one transaction. If it cannot be read at all, an `ImportError` says why. */
export async function importBooks(database: Database, bytes: Buffer, options: Options = {}): Promise<Report> {
  const decoder = new Decoder(bytes, options.encoding)
  const header = findHeader(decoder, options)
  const { columns, problems } = columnsOf(header, options)
  if (problems.length > 0) {
    // The headings may be unknown only because they are garbled.
    throw new ImportError(decoder.garbles(header.headings) ? [decoder.question(), ...problems] : problems)
  }
  const reader = new RowReader(decoder, header, columns)

  async function run(db: Db): Promise<Report> {
    const intake = new Intake(db, options.dryRun ?? false)
    const report: Report = { added: 0, skipped: 0, notes: [], firstBooks: [] }
    let hasBooks = false
    let paddedIsbns = 0
    for (const { readings, done } of batchesOf(decoder.text, header, reader)) {
      hasBooks ||= readings.some(({ book }) => book)
      for (const { book, notes, isIsbnPadded } of await intake.take(readings)) {
        report[book ? 'added' : 'skipped']++
        report.notes.push(...notes)
        if (book && report.firstBooks.length < FIRST_BOOKS) report.firstBooks.push(book)
        if (isIsbnPadded) paddedIsbns++
      }
      if (done < 1) await options.onProgress?.({ rows: report.added + report.skipped, done })
      // SQLite never waits, so without this no other request would get a turn.
      await nextTurn()
      options.signal?.throwIfAborted()
    }
    if (decoder.hasGarbled) throw new ImportError([decoder.question()])
    if (!hasBooks && report.skipped > 0) throw new ImportError(report.notes.slice(0, REASONS_NAMED))
    await intake.finish()

    const aboutFile = [...decoder.notes, ...notesOn(header, columns, options)]
    if (paddedIsbns > 0) aboutFile.push({ key: 'import.file.paddedIsbns', count: paddedIsbns })
    return { ...report, notes: aboutFile.concat(report.notes) }
  }
  return options.dryRun ? run(database.read) : database.write(run)
}

function* batchesOf(
  text: string,
  header: Header,
  reader: RowReader,
): Generator<{ readings: Reading[]; done: number }> {
  let readings: Reading[] = []
  for (const row of rowsOf(text, header.delimiter)) {
    const reading = row.number > header.row && reader.read(row)
    if (reading) readings.push(reading)
    if (row.number % BATCH > 0) continue
    yield { readings, done: row.done }
    readings = []
  }
  yield { readings, done: 1 }
}
