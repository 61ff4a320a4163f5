/** Which column each field is read from, by the headings and by what the user has chosen. */
import type { Choices } from './choices.js'
import { type Header, indexOfHeading } from './header.js'
import { CHOOSABLE, type Columns, columnsUnder, isBareDate } from './headings.js'
import { listOf, type Note, quoted } from './notes.js'
import { mayHoldAuthors } from './offers.js'
import type { Table } from './table.js'

/** If a column is missing, `problems` names it, and the headings that are there. */
export function columnsOf(table: Table, choices: Choices): { columns: Columns; problems: Note[] } {
  const { headings, row, isGuess } = table.header
  const columns = columnsUnder(row > 0 ? headings : [])
  const problems: Note[] = []
  const chosen: number[] = []
  for (const field of CHOOSABLE) {
    const choice = choices.columns?.[field]
    if (!choice) continue
    const column = /^\d+$/.test(choice) ? Number(choice) - 1 : indexOfHeading(headings, choice)
    columns[field] = column in headings ? [column] : []
    chosen.push(column)
    if (field === 'author') columns.secondSurname = columns.givenName = columns.particle = []
    const isLeftOut = choice === 'none' && field !== 'title'
    if (!(column in headings) && !isLeftOut) {
      problems.push({ key: 'import.file.noSuchColumn', field, value: quoted(choice) })
    }
  }
  // A column that was chosen for something else is not added to the title as well.
  for (const part of ['volume', 'subtitle'] as const) {
    if (part === 'subtitle' && choices.columns?.subtitle) continue
    columns[part] = columns[part].filter((column) => !chosen.includes(column))
  }

  const isMissing = (field: 'title' | 'author') => !choices.columns?.[field] && columns[field].length === 0
  // An import changes no book, so authors that were left behind could not be added later.
  if (isMissing('author') && mayHoldAuthors(table, columns)) {
    problems.unshift({ key: 'import.file.missingColumn', field: 'author' })
  }
  if (isMissing('title')) problems.unshift({ key: 'import.file.missingColumn', field: 'title' })
  if (problems.length > 0) {
    problems.push({ key: 'import.file.headings', value: listOf(headings) })
    if (isGuess) problems.push({ key: 'import.file.mayLackHeader', row })
  }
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
  if (columns.author.length === 0) notes.push({ key: 'import.file.noAuthors' })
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
