import { type BookInput, LIMITS } from '../book.js'
import { unguarded } from '../export/formula-guard.js'
import type { Header } from './header.js'
import { type Note, quoted } from './notes.js'
import { readIsbn, readPrice, readYear } from './values.js'

export const MAX_ERRORS = 20

/** Turns rows into books, and keeps what is to be said about them. */
export class RowReader {
  /** Any of these fails the import. */
  readonly errors: Note[] = []
  readonly doubts: Note[] = []
  paddedIsbns = 0
  /** Rows that end in empty cells beyond the header's, and whether any row does not. */
  readonly #wideRows: number[] = []
  #hasNormalRow = false

  constructor(private readonly header: Header) {}

  /** Some programs end every row with a separator. Where only some rows are wide, their cells have moved. */
  finish(): void {
    const count = this.header.cells.length
    if (this.#hasNormalRow) {
      this.errors.push(
        ...this.#wideRows
          .slice(0, MAX_ERRORS)
          .map((row): Note => ({ key: 'import.tooManyCells', row, count })),
      )
    } else if (this.#wideRows.length > 0) this.doubts.unshift({ key: 'import.allWide', count })
  }

  /** Undefined for an empty row, a repeated header, or a row with an error. */
  read(cells: string[], row: number): BookInput | undefined {
    const { header } = this
    const isFilled = (cell: string) => cell.trim() !== ''
    if (
      !cells.some(isFilled) ||
      cells.every((cell, index) => cell.replace(/^\ufeff/, '') === header.cells[index])
    ) {
      return undefined
    }
    // The parser forgives a stray quote and keeps it. Across lines, that cell has swallowed other rows.
    if (cells.some((cell) => cell.startsWith('"') && this.#looksLikeRows(cell))) {
      return void this.errors.push({ key: 'import.openQuote', row })
    }
    // An unquoted delimiter has moved every later cell to the wrong column.
    if (cells.slice(header.cells.length).some(isFilled)) {
      return void this.errors.push({ key: 'import.tooManyCells', row, count: header.cells.length })
    }

    if (cells.length > header.cells.length) this.#wideRows.push(row)
    else this.#hasNormalRow = true

    return this.#bookOf(cells, row)
  }

  #looksLikeRows(cell: string): boolean {
    return /[\r\n]/.test(cell) && cell.includes(this.header.delimiter)
  }

  #bookOf(cells: string[], row: number): BookInput | undefined {
    const { columns } = this.header
    const filled = (field: keyof Header['columns']) =>
      columns[field].map((column) => textOf(cells[column] ?? '')).filter(Boolean)
    const optional = <Value>(field: 'price' | 'year' | 'isbn', read: (cell: string) => Value | undefined) => {
      const [cell] = filled(field)
      const value = cell ? read(cell) : undefined
      if (cell && value === undefined) {
        this.doubts.push({ key: `import.doubtful.${field}`, row, value: quoted(cell) })
      }
      return value
    }
    const required = (field: 'title' | 'author') => {
      const [text = ''] = filled(field)
      const problem = problemWith(text, LIMITS[field])
      if (problem) this.errors.push({ key: `import.${problem}.${field}`, row, count: LIMITS[field] })
      // Two stray quotes make valid CSV of several rows.
      if (this.#looksLikeRows(cells[columns[field][0] ?? 0] ?? '')) {
        this.doubts.push({ key: 'import.joinedLines', row, value: quoted(text) })
      }
      return problem ? undefined : text
    }

    const [title, author] = [required('title'), required('author')]
    if (!title || !author) return undefined
    const [price, year] = [optional('price', readPrice), optional('year', readYear)]
    // An ISBN-13 names the same book as the ISBN-10 beside it.
    const isbn = optional('isbn', readIsbn) ?? filled('isbn').map(readIsbn).find(Boolean)
    if (isbn?.wasPadded) this.paddedIsbns++
    return { title, author, price, year, isbn: isbn?.isbn }
  }
}

function problemWith(text: string, maxLength: number): string | undefined {
  if (text === '') return 'missing'
  if (text.length > maxLength) return 'tooLong'
  return /\p{Cc}/u.test(text) ? 'unreadable' : undefined
}

/** `="0141301066"` is how Goodreads keeps a spreadsheet from reading a number. A cell's line break is only layout. */
function textOf(cell: string): string {
  const text = cell.trim().replace(/^="([^"]*)"$/, '$1')
  return unguarded(text)
    .replace(/\s+/g, (gap) => (/[\t\r\n\v]/.test(gap) ? ' ' : gap))
    .trim()
}
