import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Db } from '../database/connections.js'
import type { Database } from '../database/database.js'
import type { Choices } from './choices.js'
import { columnsOf, notesOn } from './columns.js'
import { Intake } from './intake.js'
import { ImportError } from './notes.js'
import { offersFor } from './offers.js'
import { Report } from './report.js'
import { type Reading, RowReader } from './row-reader.js'
import { rowsOf } from './rows.js'
import type { Table } from './table.js'

export const MAX_FILE_BYTES = 50 * 1024 * 1024
/** Other requests get their turn after so many rows or characters, whichever comes first. */
const BATCH = { rows: 250, characters: 32_000 }
const FIRST_BOOKS = 10
const REASONS_NAMED = 20
const PROGRESS_STEP = 0.005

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
export async function importBooks(database: Database, table: Table, options: Options = {}): Promise<Report> {
  const { decoder, header } = table
  const { columns, problems } = columnsOf(table, options)
  if (problems.length > 0) {
    // The headings may be unknown only because they are garbled.
    const question = decoder.garbles(header.headings) ? [decoder.question()] : []
    throw new ImportError([...question, ...problems, ...table.notes])
  }
  const reader = new RowReader(decoder, header, columns)
  const intake = new Intake(options.dryRun ?? false)

  async function run(db: Db): Promise<Report> {
    const report = new Report()
    let hasBooks = false
    let paddedIsbns = 0
    let toldAt = -1
    for (const { readings, done } of batchesOf(table, reader)) {
      hasBooks ||= readings.some(({ book }) => book)
      for (const { book, notes, isHeader, isIsbnPadded } of await intake.take(db, readings)) {
        if (isHeader) report.headerRows++
        else report[book ? 'added' : 'skipped']++
        for (const note of notes) report.note(note)
        if (book && report.firstBooks.length < FIRST_BOOKS) report.firstBooks.push(book)
        if (isIsbnPadded) paddedIsbns++
      }
      if (done < 1 && done >= toldAt + PROGRESS_STEP) {
        await options.onProgress?.({ rows: report.added + report.skipped, done: (toldAt = done) })
      }
      // SQLite never waits, so without this no other request would get a turn.
      await nextTurn()
      options.signal?.throwIfAborted()
    }
    if (decoder.hasGarbled) throw new ImportError([decoder.question()])
    if (!hasBooks) {
      const reasons = report.firstNotes.slice(0, REASONS_NAMED)
      throw new ImportError([...reasons, { key: 'import.file.noBooks' }, ...table.notes])
    }
    await intake.learnWords(db)

    const aboutFile = [
      ...table.notes,
      ...decoder.notes,
      ...notesOn(header, columns, options),
      ...offersFor(table, columns, options),
    ]
    if (paddedIsbns > 0) aboutFile.push({ key: 'import.file.paddedIsbns', count: paddedIsbns })
    report.noteAboutFile(aboutFile)
    return report
  }
  return (options.dryRun ? run(database.read) : database.write(run)).finally(() => intake.close())
}

function* batchesOf(
  { decoder: { text }, header }: Table,
  reader: RowReader,
): Generator<{ readings: Reading[]; done: number }> {
  let readings: Reading[] = []
  let start = 0
  for (const row of rowsOf(text, header.delimiter)) {
    const reading = reader.read(row)
    if (reading) readings.push(reading)
    if (readings.length < BATCH.rows && row.end - start < BATCH.characters) continue
    yield { readings, done: row.end / text.length }
    readings = []
    start = row.end
  }
  yield { readings, done: 1 }
}
