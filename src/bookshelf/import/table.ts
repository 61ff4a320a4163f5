/** From a file of any format and encoding to its text and its header. */
import { fold } from '../keys.js'
import type { Choices } from './choices.js'
import { Decoder } from './decoder.js'
import { formatOf } from './formats.js'
import { findHeader, firstRows, type Header, namesField } from './header.js'
import { encodingOfHeadings } from './headings.js'
import { ImportError, listOf, type Note, quoted } from './notes.js'
import { type Sheet, sheetsOf } from './workbook/workbook.js'

export interface Table {
  decoder: Decoder
  header: Header
  notes: Note[]
}

/** A file's table, and what the user could choose in its place. */
export interface Source {
  /** A workbook's sheets that are not empty. */
  sheets?: Pick<Sheet, 'name' | 'isHidden'>[]
  /** The sheet that is read unless another is chosen. */
  likelySheet?: string
  open(): Promise<Table>
}

export async function openTable(bytes: Buffer, choices: Choices, signal?: AbortSignal): Promise<Table> {
  return (await sourceOf(bytes, choices, signal)).open()
}

export async function sourceOf(bytes: Buffer, choices: Choices, signal?: AbortSignal): Promise<Source> {
  if (formatOf(bytes) === 'text') return { open: () => Promise.resolve(openText(bytes, choices)) }
  const sheets: (Sheet & { rank: number })[] = []
  for (const sheet of await sheetsOf(bytes, signal)) {
    const start = await sheet.readStart()
    if (start.toString().trim()) sheets.push({ ...sheet, rank: rankOf(decoderOf(start), choices) })
  }
  const [likely] = sheets.filter(({ isHidden }) => !isHidden).sort((one, other) => other.rank - one.rank)

  async function open(): Promise<Table> {
    const sheet = choices.sheet ? sheetNamed(choices.sheet, sheets) : likely
    const notes = notesOnOthers(sheets, sheet)
    if (sheet) return { ...(await openSheet(sheet, choices)), notes }
    const key = choices.sheet ? 'import.file.noSuchSheet' : 'import.file.empty'
    throw new ImportError([{ key, value: quoted(choices.sheet ?? '') }, ...notes])
  }
  return { sheets, likelySheet: likely?.name, open }
}

function openText(bytes: Buffer, choices: Choices): Table {
  const decoder = new Decoder(bytes, choices.encoding)
  const header = findHeader(decoder, choices)
  const encoding = decoder.isLegacy && encodingOfHeadings(header.cells)
  if (!encoding) return { decoder, header, notes: [] }
  decoder.assume(encoding)
  return { decoder, header: findHeader(decoder, choices), notes: [] }
}

const decoderOf = (csv: Buffer) => new Decoder(csv, 'utf-8')

async function openSheet(sheet: Sheet, choices: Choices): Promise<Omit<Table, 'notes'>> {
  const header = findHeader(decoderOf(await sheet.readStart()), choices, true)
  const { csv, merged } = await sheet.read()
  // A sheet names its merged cells at its end. A heading over two rows is no book's value.
  const inBooks = merged.filter(({ firstRow }) => firstRow > header.row)
  return { decoder: decoderOf(inBooks.length > 0 ? (await sheet.read(inBooks)).csv : csv), header }
}

/** A sheet with headings for title and author comes first, then one with a heading for the title, then the fullest. */
function rankOf(start: Decoder, { columns }: Choices): number {
  const values = firstRows(start, ',').flatMap(({ cells }) => cells.filter(Boolean)).length
  if (values === 0) return 0
  const header = findHeader(start, { columns }, true)
  if (!namesField(header, 'title', { columns })) return 1 - 1 / values
  return namesField(header, 'author', { columns }) ? 2 : 1
}

const sheetNamed = (name: string, sheets: Sheet[]) =>
  sheets.find((sheet) => sheet.name === name) ??
  sheets.find((sheet) => fold(sheet.name.trim()) === fold(name.trim()))

function notesOnOthers(sheets: Sheet[], read: Sheet | undefined): Note[] {
  return [false, true].flatMap((areHidden): Note[] => {
    const names = sheets
      .filter((sheet) => sheet !== read && sheet.isHidden === areHidden)
      .map(({ name }) => name)
    const key = areHidden ? 'import.file.hiddenSheets' : 'import.file.otherSheets'
    return names.length > 0 ? [{ key, value: listOf(names), sheet: names[0] }] : []
  })
}
