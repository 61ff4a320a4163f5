import { type BookInput, LIMITS } from '../book.js'
import { unguarded } from '../export/formula-guard.js'
import { fold } from '../keys.js'
import type { Decoder } from './decoder.js'
import type { Header } from './header.js'
import type { Columns } from './headings.js'
import { type Note, quoted } from './notes.js'
import { isFilled, looksLikeRows, type Row } from './rows.js'
import { isNoValue, readIsbn, readPrice, readShortIsbn, readYear } from './values.js'

/** Without an author, this is a sum, a count, a comment or a rule. "Total Recall" is a book. */
const NO_BOOK =
  /^(\d+ |(grand |sub)?(total[es]?|totaux|sum|summe|gesamt|gesamtsumme|suma|somme|somma|soma)\b\P{L}*)(books|libros|livres|bucher|libri|livros|general|geral|$)\P{L}*$|^# |^[-=_* ]{3,}$|^```/u

/** A row as it was read: without a book it is skipped, and its note says why. */
export interface Reading {
  row: number
  book?: BookInput
  notes: Note[]
  isIsbnPadded?: boolean
}

export class RowReader {
  constructor(
    private readonly decoder: Decoder,
    private readonly header: Header,
    private readonly columns: Columns,
  ) {}

  /** Undefined for a row that is empty, or the header again, as in two files that were joined. */
  read({ cells, number: row }: Row): Reading | undefined {
    const { headings, width, delimiter } = this.header
    const isHeading = (cell: string, column: number) => this.decoder.peek(cell).trim() === headings[column]
    const isFirstBook = row === this.header.row + 1
    if (!cells.some(isFilled) || (!isFirstBook && cells.every(isHeading))) return undefined
    if (cells.length <= width && !cells.slice(headings.length).some(isFilled)) return this.#bookIn(cells, row)

    // A separator outside quotation marks has moved every later cell. In a sentence, a space follows it.
    const rejoined = cells.join('\0').replaceAll('\0 ', `${delimiter} `).split('\0')
    const value = quoted(this.decoder.peek(cells.join(delimiter)))
    const mended = rejoined.length === width ? rejoined : this.#hasMovedNothing(cells) && cells
    if (!mended) {
      return { row, notes: [{ key: 'import.skipped.tooManyCells', row, value, count: headings.length }] }
    }
    const reading = this.#bookIn(mended, row)
    if (reading.book) reading.notes.push({ key: 'import.doubtful.separator', row, value })
    return reading
  }

  /** A right ISBN or year in the last column that is read shows that the cells before it are in their places. */
  #hasMovedNothing(cells: string[]): boolean {
    const last = Math.max(...Object.values(this.columns).flat())
    const cell = textOf(cells[last] ?? '')
    if (this.columns.isbn.includes(last)) return readIsbn(cell) !== undefined
    return this.columns.year.includes(last) && (readYear(cell) ?? 0) > 1000
  }

  #bookIn(cells: string[], row: number): Reading {
    // A damaged cell gets a control character, which no field takes.
    const filled = (name: keyof Columns) =>
      this.columns[name]
        .map((column) => textOf(this.decoder.read(cells[column] ?? '') ?? '\x1a'))
        .filter(Boolean)
    const [title = ''] = filled('title')
    const author = [filled('author')[0], filled('givenName')[0]].filter(Boolean).join(', ')
    const reason = reasonToSkip(title, author, filled('itemType')[0])
    if (reason) {
      const value = quoted(title) || quoted(this.decoder.peek(cells.filter(isFilled).join(', ')))
      return { row, notes: [{ key: `import.skipped.${reason}`, row, value }] }
    }

    const notes: Note[] = []
    const doubt = (about: string, cell: string) =>
      notes.push({ key: `import.doubtful.${about}`, row, value: quoted(cell) })
    function optional<Value>(field: 'price' | 'year' | 'isbn', read: (texts: string[]) => Value | undefined) {
      const texts = filled(field)
        .map((text) => text.normalize('NFKC'))
        .filter((text) => !isNoValue(text))
      const value = read(texts)
      if (texts[0] && value === undefined) doubt(field, texts[0])
      return value
    }
    let paddedIsbn: string | undefined
    const book = {
      title,
      author,
      price: optional('price', ([first = '']) => readPrice(first)),
      year: optional('year', ([first = '']) => readYear(first)),
      // Each of these columns names the same book, so any right one will do.
      isbn: optional(
        'isbn',
        (texts) => texts.map(readIsbn).find(Boolean) ?? (paddedIsbn = texts.map(readShortIsbn).find(Boolean)),
      ),
    }
    if (!author) doubt('noAuthor', title)
    // One stray quotation mark stays in its cell. Two make valid CSV of several rows.
    const names = [...this.columns.title, ...this.columns.author].map((column) => cells[column] ?? '')
    if (names.some((cell) => /^"[^"]*$/.test(cell) || looksLikeRows(cell, this.header.delimiter))) {
      doubt('quotes', title)
    }
    return { row, book, notes, isIsbnPadded: paddedIsbn !== undefined }
  }
}

function reasonToSkip(title: string, author: string, itemType = 'book'): string | undefined {
  if (itemType.toLowerCase() !== 'book') return 'otherItem'
  if (title === '') return 'noTitle'
  if (title.length > LIMITS.title || author.length > LIMITS.author) return 'tooLong'
  if (/\p{Cc}/u.test(title + author)) return 'unreadable'
  return !/\p{L}/u.test(author) && NO_BOOK.test(fold(title)) ? 'noBook' : undefined
}

/** `="0141301066"` is how Goodreads keeps a spreadsheet from reading a number. Line breaks and NULs are only layout. */
function textOf(cell: string): string {
  const text = cell
    .replaceAll('\0', ' ')
    .trim()
    .replace(/^="([^"]*)"$/, '$1')
  return unguarded(text)
    .replace(/\s+/g, (gap) => (/[\t\r\n\v]/.test(gap) ? ' ' : gap))
    .trim()
}
