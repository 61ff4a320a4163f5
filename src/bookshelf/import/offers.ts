/**
 * Finds columns that are not read, by what they hold. That works in any language, but it cannot tell the year of
 * publication from the year of reading. So such a column is only offered, and the user decides.
 */
import { fold } from '../keys.js'
import type { Choices } from './choices.js'
import { firstRows } from './header.js'
import { type Columns, type Field, namesPartOfName } from './headings.js'
import { listOf, type Note, quoted } from './notes.js'
import type { Table } from './table.js'
import { isNoValue, readIsbn, readShortIsbn, readYear, textOf } from './values.js'

const LAST_ROW_SAMPLED = 1000
const MAX_OFFERS_PER_FIELD = 3
/** The share of a column's values that must fit. A list may well have "unknown" among its years. */
const MOST = 0.6

const PARTICLES =
  /^(?:(?:van|von|vom|zu[mr]?|d[aeiou]|d[ao]s|de[lnrs]|della|l[ae]|los|te[nr]?|het|in|op|af|al|el|bin|['’]t|[dl]['’])(?: |$))+$/i
const GIVEN_NAMES = /^(?:\p{Lu}(?:\p{Ll}+|\.)?[ -]?){1,4}$/u

/** The first books of the list, as texts. */
class Sample {
  readonly rows: string[][]
  /** The columns that no field is read from. */
  readonly unread: number[]

  constructor({ decoder, header }: Table, columns: Columns) {
    this.rows = firstRows(decoder, header.delimiter, LAST_ROW_SAMPLED)
      .filter(({ number }) => number > header.row)
      .map(({ cells }) => cells.map((cell) => textOf(decoder.peek(cell))))
    const read = Object.values(columns).flat()
    this.unread = [...header.headings.keys()].filter((column) => !read.includes(column))
  }

  valuesIn(column: number): string[] {
    return this.rows.map((cells) => cells[column] ?? '').filter((text) => text && !isNoValue(text, 'year'))
  }

  mostlyHolds(column: number, fits: (text: string) => unknown): boolean {
    const values = this.valuesIn(column)
    return values.length > 0 && values.filter(fits).length >= values.length * MOST
  }
}

const hasWords = (text: string) => /\p{L}{2}/u.test(text)
const isYear = (text: string) => (readYear(text) ?? 0) >= 1400

/** Without such a column, the list is one of titles alone. */
export function mayHoldAuthors(table: Table, columns: Columns): boolean {
  const sample = new Sample(table, columns)
  const isCutOff = sample.rows.some(({ length }) => length > table.header.width) && table.header.width === 1
  const mayHoldNames = (column: number) =>
    sample.rows.length === 0 || sample.rows.some((cells) => /\p{L}/u.test(cells[column] ?? ''))
  return isCutOff || sample.unread.some(mayHoldNames)
}

export function offersFor(table: Table, columns: Columns, choices: Choices): Note[] {
  const sample = new Sample(table, columns)
  const headingOf = (column: number) => (table.header.row > 0 && table.header.headings[column]) || ''
  const [author] = columns.author
  const hasSurnamesAlone = author !== undefined && sample.mostlyHolds(author, (name) => !/[\s,]/.test(name))
  const holdsParticles = (column: number) => sample.mostlyHolds(column, (text) => PARTICLES.test(text))
  // The parts of a name stand together, with at most the particle between them.
  const isBesideAuthor = (column: number, distance = column - (author ?? NaN)) =>
    Math.abs(distance) === 1 || (Math.abs(distance) === 2 && holdsParticles(column - distance / 2))
  const subtitles = columnsThatTellTwinsApart(sample, columns)

  const fits: Partial<Record<Field, (column: number) => boolean>> = {
    year: (column) => sample.mostlyHolds(column, isYear),
    isbn: (column) => sample.mostlyHolds(column, (text) => readIsbn(text) ?? readShortIsbn(text)),
    particle: (column) => holdsParticles(column) || namesPartOfName(headingOf(column), 'particle'),
    givenName: (column) =>
      hasSurnamesAlone &&
      (namesPartOfName(headingOf(column), 'givenName') ||
        (isBesideAuthor(column) &&
          !holdsParticles(column) &&
          sample.mostlyHolds(column, (text) => text.length < 40 && GIVEN_NAMES.test(text)))),
    subtitle: (column) => subtitles.has(column),
  }
  return (Object.entries(fits) as [Field, (column: number) => boolean][]).flatMap(([field, isFit]) => {
    const isRead = columns[field].some((column) => sample.valuesIn(column).length > 0)
    if (isRead || choices.columns?.[field]) return []
    return sample.unread
      .filter((column) => sample.valuesIn(column).length > 0 && isFit(column))
      .slice(0, MAX_OFFERS_PER_FIELD)
      .map((column): Note => ({
        key: 'import.file.offer',
        field,
        column: column + 1,
        heading: quoted(headingOf(column)) || String(column + 1),
        value: listOf([...new Set(sample.valuesIn(column))].slice(0, 3)),
      }))
  })
}

/** Where two rows have one title and author, and their words differ in a single column, that may be the subtitle. */
function columnsThatTellTwinsApart(
  { rows, unread }: Sample,
  { title, author, year, isbn }: Columns,
): Set<number> {
  const found = new Set<number>()
  const firstOfKind = new Map<string, string[]>()
  for (const cells of rows) {
    // Without an author, the year and the ISBN tell books apart.
    const telling = [title[0], ...(cells[author[0] ?? -1] ? [author[0]] : [year[0], isbn[0]])]
    const key = fold(telling.map((column) => cells[column ?? -1]).join('\n'))
    const twin = firstOfKind.get(key)
    if (!twin) firstOfKind.set(key, cells)
    const [differing, ...others] = unread.filter(
      (column) =>
        twin && twin[column] !== cells[column] && hasWords(`${twin[column] ?? ''} ${cells[column] ?? ''}`),
    )
    if (differing !== undefined && others.length === 0) found.add(differing)
  }
  return found
}
