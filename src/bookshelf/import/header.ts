import { fold } from '../keys.js'
import type { Choices } from './choices.js'
import type { Decoder } from './decoder.js'
import { type Columns, columnsUnder, FIELDS, isBareDate, ROWS_SEARCHED } from './headings.js'
import { ImportError, type Note, quoted } from './notes.js'
import { isFilled, rowsOf } from './rows.js'

const DELIMITERS = [',', ';', '\t', '|']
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
}

/** The first row that names a title and an author. Failing that, the one that the most rows below are as wide as. */
export function findHeader(decoder: Decoder, choices: Choices, delimiters = DELIMITERS): Header {
  const candidates = delimiters.flatMap((delimiter) => candidatesIn(decoder, delimiter))
  candidates.sort((one, other) => one.row - other.row)
  const names = ({ headings }: Header, field: 'title' | 'author') =>
    columnsUnder(headings)[field].length > 0 || indexOfHeading(headings, choices.columns?.[field]) >= 0
  const named = candidates.find((row) => row.cells.length > 1 && names(row, 'title') && names(row, 'author'))
  if (named) return named

  const [likely] = candidates.toSorted((one, other) => other.followers - one.followers)
  if (!likely) throw new ImportError([{ key: 'import.file.empty' }])
  if (choices.noHeader) return { ...likely, row: 0 }
  // In a list of titles alone, one with a comma looks more like a table than the header does.
  const above = candidates.find((each) => each.row < likely.row && names(each, 'title'))
  return above ?? { ...likely, isGuess: !names(likely, 'title') }
}

function candidatesIn(decoder: Decoder, delimiter: string): (Header & { followers: number })[] {
  const rows = []
  for (const row of rowsOf(decoder.text.slice(0, CHARACTERS_SEARCHED), delimiter)) {
    if (row.number > ROWS_SEARCHED) break
    if (row.cells.some(isFilled)) rows.push(row)
  }
  return rows.map(({ number, cells }, index, all) => {
    const below = all.slice(index + 1).map((row) => row.cells)
    const endsEmpty = (row: string[]) => row.length > cells.length && !row.slice(cells.length).some(isFilled)
    const width = (below.every(endsEmpty) && below[0]?.length) || cells.length
    const isTable = cells.filter(isFilled).length > 1
    return {
      row: number,
      delimiter,
      cells,
      headings: cells.map((cell) => decoder.peek(cell).trim()),
      width,
      followers: isTable ? below.filter((row) => row.length === width).length : -1,
    }
  })
}

/** A number counts the columns. It names no heading, or any row that holds it would pass for the header. */
function indexOfHeading(headings: string[], wanted = ''): number {
  return /\D/.test(wanted) && wanted !== 'none'
    ? headings.findIndex((heading) => fold(heading) === fold(wanted.trim()))
    : -1
}

/** If a column is missing, `problems` names it, and the headings that are there. */
export function columnsOf(
  { headings, row, isGuess }: Header,
  choices: Choices,
): { columns: Columns; problems: Note[] } {
  const columns = columnsUnder(row > 0 ? headings : [])
  const problems: Note[] = []
  for (const field of FIELDS) {
    const choice = choices.columns?.[field]
    if (!choice) {
      const isMissing = columns[field].length === 0 && (field === 'title' || field === 'author')
      if (isMissing) problems.push({ key: 'import.file.missingColumn', field })
      continue
    }
    const column = /^\d+$/.test(choice) ? Number(choice) - 1 : indexOfHeading(headings, choice)
    columns[field] = column in headings ? [column] : []
    if (field === 'author') columns.secondSurname = columns.givenName = columns.restOfName = []
    const isLeftOut = choice === 'none' && field !== 'title'
    if (!(column in headings) && !isLeftOut) {
      problems.push({ key: 'import.file.noSuchColumn', field, value: quoted(choice) })
    }
  }
  if (problems.length > 0) {
    problems.push({ key: 'import.file.headings', value: listOf(headings) })
    if (isGuess) problems.push({ key: 'import.file.mayLackHeader' })
  }
  const chosen = FIELDS.flatMap((field) => columns[field])
  columns.volume = columns.volume.filter((column) => !chosen.includes(column))
  return { columns, problems }
}

/** What shows a misspelt heading, a missing header, or a column that was only guessed. */
export function notesOn(
  { headings, width, row, isGuess }: Header,
  columns: Columns,
  choices: Choices,
): Note[] {
  const notes: Note[] = []
  const read = Object.values(columns).flat()
  const unread = headings.filter((heading, column) => heading && !read.includes(column))
  const yearHeading = headings[columns.year[0] ?? -1] ?? ''
  if (row > 0 && unread.length > 0) notes.push({ key: 'import.file.unreadColumns', value: listOf(unread) })
  if (width > headings.length) notes.push({ key: 'import.file.allWide', count: headings.length })
  if (!choices.columns?.year && isBareDate(yearHeading)) {
    notes.push({ key: 'import.file.yearFromDate', value: quoted(yearHeading) })
  }
  const unreadDate = !choices.columns?.year && !yearHeading && unread.find(isBareDate)
  if (unreadDate) notes.push({ key: 'import.file.dateOfReading', value: quoted(unreadDate) })
  if (isGuess || (choices.noHeader && row > 0)) {
    notes.push({ key: 'import.file.takenForHeader', row, value: listOf(headings) })
  }
  return notes
}

const listOf = (headings: string[]) => headings.filter(isFilled).slice(0, 100).map(quoted).join(', ')
