import { fold } from '../keys.js'
import type { Choices } from './choices.js'
import type { Decoder } from './decoder.js'
import { columnsUnder, ROWS_SEARCHED } from './headings.js'
import { ImportError } from './notes.js'
import { fitted, isFilled, type Row, rowsOf } from './rows.js'

const DELIMITERS = [',', ';', '\t', '|']
const BANNER_ROWS = 5
const CHARACTERS_SEARCHED = 200_000

export interface Header {
  /** The books begin after this row. Without a header it is 0. */
  row: number
  delimiter: string
  /** As they stand in the text, and as they read. */
  cells: string[]
  headings: string[]
  /** No heading shows that this row is the header, so it may be a book. */
  isGuess?: boolean
  /** How many cells a row has. Some programs end each with a separator, but not the header. */
  width: number
  /** The text is made from a sheet, where no separator can have moved a cell. */
  isGrid: boolean
}

interface Candidate extends Header {
  /** How many rows below are as wide. It is -1 for a row with one value. */
  followers: number
  /** The share of the rows below that are wider. */
  wider: number
}

/** The first row that names a title and an author. Failing that, the one that the most rows below are as wide as. */
export function findHeader(decoder: Decoder, choices: Choices, isGrid = false): Header {
  const all = (isGrid ? [','] : DELIMITERS).flatMap((delimiter) => candidatesIn(decoder, delimiter, isGrid))
  if (all.length === 0) throw new ImportError([{ key: 'import.file.empty' }])
  const { headerRow } = choices
  const candidates = all
    .filter(({ row }) => row === (headerRow ?? row))
    .sort((one, other) => one.row - other.row)
  const names = (header: Header, field: 'title' | 'author') => namesField(header, field, choices)
  const named = candidates.find((row) => row.cells.length > 1 && names(row, 'title') && names(row, 'author'))
  if (named) return named

  const [likely] = candidates.toSorted((one, other) => other.followers - one.followers)
  if (!likely) throw new ImportError([{ key: 'import.file.noSuchRow', row: headerRow }])
  if (headerRow) return unsplit(likely, candidates)
  if (choices.noHeader) return { ...likely, row: 0 }
  // In a list of titles alone, one with a comma looks more like a table than the header does.
  const titled = candidates.find(
    (each) => (each.row < likely.row || isBelowBanner(each, candidates)) && names(each, 'title'),
  )
  const header = titled ?? likely
  return { ...unsplit(header, candidates), isGuess: !names(header, 'title') }
}

export const namesField = ({ headings }: Header, field: 'title' | 'author', choices: Choices) =>
  columnsUnder(headings)[field].length > 0 || indexOfHeading(headings, choices.columns?.[field]) >= 0

/** Further down, or below a row that is as full, a cell such as "Book" is a value and no heading. */
function isBelowBanner({ row, cells, delimiter }: Header, candidates: Header[]): boolean {
  const filled = Math.max(cells.filter(isFilled).length, 2)
  const above = candidates.filter((each) => each.row < row && each.delimiter === delimiter)
  return above.length <= BANNER_ROWS && above.every((each) => each.cells.filter(isFilled).length < filled)
}

/** Under a single heading, a separator in a few rows is part of their text, as in "20,000 Leagues". */
function unsplit(header: Candidate, candidates: Candidate[]): Header {
  const ways = candidates.filter(({ row }) => row === header.row)
  if (ways.some(({ cells, wider }) => cells.length > 1 || wider > 0.5)) return header
  return ways.toSorted((one, other) => one.wider - other.wider)[0] ?? header
}

/** The rows at the start of the text that are not empty. */
export function firstRows(decoder: Decoder, delimiter: string, lastRow = ROWS_SEARCHED): Row[] {
  const rows = []
  for (const row of rowsOf(decoder.text.slice(0, CHARACTERS_SEARCHED), delimiter)) {
    if (row.number > lastRow) break
    if (row.cells.some(isFilled)) rows.push(row)
  }
  return rows
}

function candidatesIn(decoder: Decoder, delimiter: string, isGrid: boolean): Candidate[] {
  const found = firstRows(decoder, delimiter)
  const widest = Math.max(...found.map(({ cells }) => cells.length))
  const rows = isGrid ? found.map((row) => ({ ...row, cells: fitted(row.cells, widest) })) : found
  return rows.map(({ number, cells }, index) => {
    const below = rows.slice(index + 1).map((row) => row.cells)
    const endsEmpty = (row: string[]) => row.length > cells.length && !row.slice(cells.length).some(isFilled)
    const width = (below.every(endsEmpty) && below[0]?.length) || cells.length
    const isTable = cells.filter(isFilled).length > 1
    return {
      row: number,
      delimiter,
      cells,
      headings: cells.map((cell) => decoder.peek(cell).trim()),
      width,
      isGrid,
      followers: isTable ? below.filter((row) => row.length === width).length : -1,
      wider: below.filter((row) => row.length > width).length / (below.length || 1),
    }
  })
}

/** A number counts the columns. It names no heading, or any row that holds it would pass for the header. */
export function indexOfHeading(headings: string[], wanted = ''): number {
  return /\D/.test(wanted) && wanted !== 'none'
    ? headings.findIndex((heading) => fold(heading) === fold(wanted.trim()))
    : -1
}
