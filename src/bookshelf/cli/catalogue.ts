import { createWriteStream, existsSync } from 'node:fs'
import { readFile, rename, rm, stat } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
import { pipeline } from 'node:stream/promises'
import type { BookInput } from '../book.js'
import type { Database } from '../database/database.js'
import { toCsv } from '../export/csv.js'
import { isEncoding } from '../import/encodings.js'
import { CHOOSABLE, FIELDS, ROWS_SEARCHED } from '../import/headings.js'
import { importBooks, MAX_FILE_BYTES, type Progress } from '../import/import-books.js'
import { ImportError, type Note } from '../import/notes.js'
import { openTable } from '../import/table.js'
import type { Shelf } from '../shelf.js'
import { english } from './english.js'

/** npm runs a script in the project's folder, but a path means the folder where it was typed. */
const pathOf = (file: string) => resolve(process.env.INIT_CWD ?? '.', file)

const sheetHint = ({ sheet = '' }: Note) => `Choose one as in --sheet ${forShell(sheet)}.`

/** The flag that answers a note. */
const HINTS: Record<string, (note: Note) => string> = {
  'import.file.headings': () =>
    'Name a column as in --column title=HEADING. A file without authors needs --column author=none.',
  'import.file.mayLackHeader': () =>
    'That is --header-row NUMBER, or --no-header with numbers as in --column title=1 --column author=2.',
  'import.file.takenForHeader': () => 'If that is wrong, give --header-row NUMBER or --no-header.',
  'import.file.unknownEncoding': () => 'Name the one that reads right, as in --encoding windows-1251.',
  'import.file.offer': ({ field, column }) => `To read it, add --column ${field}=${column}.`,
  'import.file.otherSheets': sheetHint,
  'import.file.hiddenSheets': sheetHint,
}

function forShell(text: string): string {
  const printable = text.replace(/\p{Cc}/gu, ' ')
  return /^[\p{L}\d]+$/u.test(printable) ? printable : `'${printable.replaceAll("'", "'\\''")}'`
}

function withHint(key: string, values?: object, separator = '\n    '): string {
  return [english(key, values), HINTS[key]?.(values as Note) ?? []].flat().join(separator)
}

interface ImportFlags {
  'dry-run'?: boolean
  column?: string[]
  encoding?: string
  sheet?: string
  'header-row'?: string
  'no-header'?: boolean
}

export async function importFile(database: Database, file: string, flags: ImportFlags): Promise<void> {
  const { 'dry-run': dryRun, 'no-header': noHeader, column = [], encoding, sheet } = flags
  const headerRow = rowChoice(flags['header-row'])
  const columns = Object.fromEntries(column.map(columnChoice))
  if (encoding && !isEncoding(encoding)) {
    throw new Error(
      `There is no encoding "${encoding}". Use a name such as utf-8, windows-1251 or shift_jis.`,
    )
  }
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
    const options = { columns, encoding, sheet, headerRow, noHeader, dryRun, onProgress }
    const report = await importBooks(
      database,
      await openTable(await readFile(pathOf(file)), options),
      options,
    )
    if (dryRun) {
      console.log(`${[english('import.firstBooks'), ...report.firstBooks.map(lineOf)].join('\n  ')}\n`)
    }
    await pipeline(report.text(withHint, dryRun), process.stdout, { end: false })
  } catch (cause) {
    if (!(cause instanceof ImportError)) throw cause
    const reasons = cause.notes.map((note) => withHint(note.key, note, '\n'))
    throw new Error([...reasons, english('import.failed')].join('\n'), { cause })
  }
}

function columnChoice(flag: string): [string, string] {
  const [, field = '', column = ''] = /^(\w+)=(.+)$/.exec(flag) ?? []
  const known = CHOOSABLE.find((name) => name.toLowerCase() === field.toLowerCase())
  if (known) return [known, column]
  throw new Error(`--column takes FIELD=HEADING, not "${flag}". The fields are ${CHOOSABLE.join(', ')}.`)
}

function rowChoice(flag: string | undefined): number | undefined {
  if (flag === undefined) return undefined
  if (/^[1-9]\d*$/.test(flag) && Number(flag) <= ROWS_SEARCHED) return Number(flag)
  throw new Error(`--header-row takes a row's number from 1 to ${ROWS_SEARCHED}, not "${flag}".`)
}

const lineOf = (book: BookInput) => FIELDS.map((field) => book[field] ?? '').join(' | ')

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
          { batches: shelf.batches({}, 'title'), total, terms: {}, sort: 'title' },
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
