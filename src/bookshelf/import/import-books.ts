import { Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { CsvError, parse } from 'csv-parse'
import type { BookInput } from '../book.js'
import type { Shelf } from '../shelf.js'
import { decode } from './decode.js'
import { findHeader, type Header, QUOTING, unreadHeadings } from './header.js'
import { ImportError, type Note, quoted } from './notes.js'
import { MAX_ERRORS, RowReader } from './row-reader.js'

export const MAX_FILE_BYTES = 50 * 1024 * 1024
const BATCH = 500

export interface Progress {
  rows: number
  /** From 0 to 1. */
  done: number
}

export interface Report {
  added: number
  /** Already on the shelf, or earlier in the file. */
  skipped: number
  notes: Note[]
}

interface Options {
  onProgress?(progress: Progress): unknown
  signal?: AbortSignal
}

/** All or nothing. It throws an `ImportError` that names rows and causes. */
export async function importBooks(shelf: Shelf, bytes: Buffer, options: Options = {}): Promise<Report> {
  const notes: Note[] = []
  const text = decode(bytes, notes)
  const header = findHeader(text)
  const unread = unreadHeadings(header)
  if (unread.length > 0) notes.push({ key: 'import.unreadColumns', value: unread.map(quoted).join(', ') })
  const reader = new RowReader(header)
  let rows = 0

  async function* batches(): AsyncGenerator<BookInput[]> {
    let batch: BookInput[] = []
    for await (const { cells, row, done } of rowsOf(text, header)) {
      const book = reader.read(cells, row)
      if (reader.errors.length >= MAX_ERRORS) break
      if (!book || batch.push(book) < BATCH) continue
      yield batch
      batch = []
      rows += BATCH
      await options.onProgress?.({ rows, done })
      options.signal?.throwIfAborted()
    }
    reader.finish()
    if (reader.errors.length > 0) throw new ImportError(reader.errors.slice(0, MAX_ERRORS))
    rows += batch.length
    yield batch
  }

  const added = await shelf.addAll(batches())
  if (reader.paddedIsbns > 0) notes.push({ key: 'import.paddedIsbns', count: reader.paddedIsbns })
  return { added, skipped: rows - added, notes: notes.concat(reader.doubts) }
}

/** Rows are numbered as a spreadsheet shows them. */
async function* rowsOf(
  text: string,
  { offset, row: headerRow, delimiter }: Header,
): AsyncGenerator<{ cells: string[]; row: number; done: number }> {
  const bytes = Buffer.from(text.slice(offset))
  let fed = 0
  async function* chunks() {
    while (fed < bytes.length) {
      yield bytes.subarray(fed, (fed += 32 * 1024))
      // SQLite never waits, so without this no other request would get a turn.
      await nextTurn()
    }
  }
  const parser = parse({
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    ...QUOTING,
    relax_column_count: true,
    max_record_size: 1_000_000,
  })
  let row = headerRow
  try {
    for await (const cells of Readable.from(chunks()).pipe(parser) as AsyncIterable<string[]>) {
      yield { cells, row: row++, done: Math.min(fed / bytes.length, 1) }
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error
    throw new ImportError([{ key: 'import.openQuote', row: headerRow + parser.info.records }])
  }
}
