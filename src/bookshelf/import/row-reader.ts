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
    const isHeader = cells.every((cell, column) => this.decoder.peek(cell).trim() === headings[column])
    const isFirstBook = row === this.header.row + 1
    if (!cells.some(isFilled) || (isHeader && !isFirstBook)) return undefined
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
    const [title = ''] = this.#texts(cells, 'title')
    const names = [this.#texts(cells, 'author')[0], this.#texts(cells, 'givenName')[0]]
    const author = names.filter(Boolean).join(', ')
    const reason = reasonToSkip(title, author, this.#texts(cells, 'itemType')[0])
    if (reason) {
      const value = quoted(title) || quoted(this.decoder.peek(cells.filter(isFilled).join(', ')))
      return { row, notes: [{ key: `import.skipped.${reason}`, row, value }] }
    }

    const [price, year, isbns] = [
      this.#values(cells, 'price')[0],
      this.#values(cells, 'year')[0],
      this.#values(cells, 'isbn'),
    ]
    // Each of these columns names the same book, so any right one will do.
    const isbn = isbns.map(readIsbn).find(Boolean)
    const book = {
      title,
      author,
      price: price ? readPrice(price) : undefined,
      year: year ? readYear(year) : undefined,
      isbn: isbn ?? isbns.map(readShortIsbn).find(Boolean),
    }
    const doubts = {
      price: book.price === undefined && price,
      year: book.year === undefined && year,
      isbn: !book.isbn && isbns[0],
      noAuthor: !author && title,
      quotes: this.#hasStrayQuotes(cells) && title,
    }
    const notes: Note[] = []
    for (const [about, text] of Object.entries(doubts)) {
      if (text) notes.push({ key: `import.doubtful.${about}`, row, value: quoted(text) })
    }
    return { row, book, notes, isIsbnPadded: book.isbn !== isbn }
  }

  /** What the field's columns hold. A damaged cell gets a control character, which no field takes. */
  #texts(cells: string[], field: keyof Columns): string[] {
    return this.columns[field]
      .map((column) => textOf(this.decoder.read(cells[column] ?? '') ?? '\x1a'))
      .filter(Boolean)
  }

  #values(cells: string[], field: keyof Columns): string[] {
    return this.#texts(cells, field)
      .map((text) => text.normalize('NFKC'))
      .filter((text) => !isNoValue(text))
  }

  /** One stray quotation mark stays in its cell. Two make valid CSV of several rows. */
  #hasStrayQuotes(cells: string[]): boolean {
    const names = [...this.columns.title, ...this.columns.author].map((column) => cells[column] ?? '')
    return names.some((cell) => /^"[^"]*$/.test(cell) || looksLikeRows(cell, this.header.delimiter))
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
  const line = /[\t\r\n\v]/.test(text)
    ? text.replace(/\s+/g, (gap) => (/[\t\r\n\v]/.test(gap) ? ' ' : gap))
    : text
  return unguarded(line).trim()
}
