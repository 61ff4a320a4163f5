import { setImmediate as nextTurn } from 'node:timers/promises'
import { stringify } from 'csv-stringify/sync'
import type { Book } from '../book.js'
import { guarded } from './formula-guard.js'

export async function* toCsv(batches: AsyncIterable<Book[]>): AsyncGenerator<string> {
  // Excel reads UTF-8 only after a byte-order mark.
  yield '\ufefftitle,author,price,year,isbn\r\n'
  for await (const books of batches) {
    const rows = books.map(({ title, author, price, year, isbn }) => [
      guarded(title),
      guarded(author),
      price,
      year,
      isbn,
    ])
    // Quoted, so that a spreadsheet that splits at semicolons finds no formula inside a title.
    yield stringify(rows, { quoted_string: true, record_delimiter: 'windows' })
    await nextTurn()
  }
}
