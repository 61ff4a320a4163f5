/** Runs as a process of its own. It is sent an .xlsx workbook, and answers with its list of books as CSV. */
import { stringify } from 'csv-stringify/sync'
import { unzipSync, zipSync } from 'fflate'
import readWorkbook from 'read-excel-file/node'
import { holdsCells } from './formats.js'
import { columnsUnder, ROWS_SEARCHED } from './headings.js'
import { type Note, quoted } from './notes.js'

export interface SheetAsCsv {
  csv: Uint8Array
  notes: Note[]
}

/** A spreadsheet shows 15 digits, which hides the error of a sum and keeps an ISBN whole. */
const numberText = (number: number) => String(Number(number.toPrecision(15)))

function textOf(cell: unknown): string {
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? '?' : cell.toISOString().slice(0, 10)
  if (typeof cell === 'number') return numberText(cell)
  return typeof cell === 'string' || typeof cell === 'boolean' ? String(cell) : ''
}

async function asCsv(bytes: Uint8Array): Promise<SheetAsCsv> {
  // Packed anew, each part is at most as large as the directory says, which is the size that was checked.
  const packed = zipSync(unzipSync(bytes, { filter: ({ name }) => holdsCells(name) }), { level: 0 })
  const all = await readWorkbook(Buffer.from(packed.buffer, packed.byteOffset, packed.length), {
    trim: false,
  })
  const sheets = all.filter(({ data }) => data.length > 0)
  const namesTitle = (row: unknown[]) => columnsUnder(row.map(textOf)).title.length > 0
  const list = sheets.find(({ data }) => data.slice(0, ROWS_SEARCHED).some(namesTitle)) ?? sheets[0]
  const others = sheets.filter((each) => each !== list).map(({ sheet }) => quoted(sheet))
  const lines = (list?.data ?? []).map((row) => Buffer.from(stringify([row.map(textOf)])))
  return {
    csv: Buffer.concat(lines),
    notes: others.length > 0 ? [{ key: 'import.file.otherSheets', value: others.join(', ') }] : [],
  }
}

process.on('message', (bytes: Uint8Array) => {
  void asCsv(bytes)
    .catch(() => 'damaged')
    .then((answer) => process.send?.(answer))
})
