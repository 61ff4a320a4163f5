import { type BookInput, isVisible, LIMITS } from '../book.js'
import { fold } from '../keys.js'
import type { Decoder } from './decoder.js'
import type { Header } from './header.js'
import type { Columns } from './headings.js'
import { type Note, quoted } from './notes.js'
import { fitted, isFilled, looksLikeRows, type Row } from './rows.js'
import {
  isFormula,
  isGarbled,
  isNoValue,
  readIsbn,
  readPrice,
  readShortIsbn,
  readYear,
  textOf,
  withParticle,
  withSubtitle,
  withVolume,
} from './values.js'

/** Without an author, this is a sum, a count, a comment or a rule. "Total Recall" is a book. */
const NO_BOOK =
  /^(\d+ |(grand |sub)?(total[es]?|totaux|sum|summe|gesamt|gesamtsumme|suma|somme|somma|soma)\b\P{L}*)(books|libros|livres|bucher|libri|livros|general|geral|$)\P{L}*$|^# |^[-=_* ]{3,}$|^```/u

/** A row as it was read: with neither a book nor `isHeader` it is skipped, and its note says why. */
export interface Reading {
  row: number
  book?: BookInput
  notes: Note[]
  isHeader?: boolean
  isIsbnPadded?: boolean
  /** Where the title has a subtitle: the title without it, under which the shelf may have the book. */
  mainTitle?: string
}

export class RowReader {
  constructor(
    private readonly decoder: Decoder,
    private readonly header: Header,
    private readonly columns: Columns,
  ) {}

  /** Undefined for a row that is empty. */
  read({ cells: found, number: row }: Row): Reading | undefined {
    const { headings, width, delimiter, isGrid } = this.header
    if (!found.some(isFilled)) return undefined
    const cells = isGrid ? fitted(found, width) : found
    if (row === this.header.row || (row === 1 && /^sep=.?$/.test(cells.join(delimiter)))) {
      return { row, notes: [], isHeader: true }
    }
    if (row < this.header.row) return this.#aboveHeader(found, row)
    if (this.#repeatsHeader(cells, row)) {
      return { row, notes: [{ key: 'import.header.repeated', row }], isHeader: true }
    }
    if (cells.length <= width && !cells.slice(headings.length).some(isFilled)) return this.#bookIn(cells, row)

    // A separator outside quotation marks has moved every later cell. In a sentence, a space follows it.
    const rejoined = cells.join('\0').replaceAll('\0 ', `${delimiter} `).split('\0')
    const value = quoted(this.decoder.peek(cells.join(delimiter)))
    const corrected = rejoined.length === width ? rejoined : this.#hasMovedNothing(cells) && cells
    if (!corrected) {
      return { row, notes: [{ key: 'import.skipped.tooManyCells', row, value, count: headings.length }] }
    }
    const reading = this.#bookIn(corrected, row)
    if (reading.book) reading.notes.push({ key: 'import.doubtful.separator', row, value })
    return reading
  }

  /** A line such as "My books" belongs to the header. One that could be a book counts as skipped. */
  #aboveHeader(cells: string[], row: number): Reading {
    const isHeader = cells.length < this.header.width || cells.filter(isFilled).length < 2
    const key = isHeader ? 'import.header.above' : 'import.skipped.aboveHeader'
    return { row, notes: [{ key, row, value: this.#quotedRow(cells) }], isHeader }
  }

  /** As in two files that were joined. Right below the header, such a row can only be a book. */
  #repeatsHeader(cells: string[], row: number): boolean {
    const { headings, row: headerRow } = this.header
    if (headerRow === 0 || row === headerRow + 1 || cells.length < headings.length) return false
    return cells.every(
      (cell, column) =>
        this.decoder
          .peek(cell)
          .replace(/^\ufeff/, '')
          .trim() === headings[column],
    )
  }

  #quotedRow(cells: string[]): string {
    return quoted(this.decoder.peek(cells.filter(isFilled).join(', ')))
  }

  /** A right ISBN or year in the last column that is read shows that the cells before it are in their places. */
  #hasMovedNothing(cells: string[]): boolean {
    const last = Math.max(...Object.values(this.columns).flat())
    const cell = textOf(cells[last] ?? '')
    if (this.columns.isbn.includes(last)) return readIsbn(cell) !== undefined
    return this.columns.year.includes(last) && (readYear(cell) ?? 0) > 1000
  }

  #bookIn(cells: string[], row: number): Reading {
    const [{ title, mainTitle, lostSubtitle }, author] = [this.#titleIn(cells), this.#authorIn(cells)]
    const isTitleFormula = isFormula(cells[this.columns.title[0] ?? -1] ?? '')
    const reason = isTitleFormula ? 'formula' : reasonToSkip(title, author, this.#texts(cells, 'itemType')[0])
    if (reason) {
      const value = quoted(title) || this.#quotedRow(cells)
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
      subtitle: lostSubtitle && title,
      noAuthor: !author && this.columns.author.length > 0 && title,
      garbled: [title, author].find(isGarbled),
      quotes: this.#hasStrayQuotes(cells) && title,
    }
    const notes: Note[] = []
    for (const [about, text] of Object.entries(doubts)) {
      if (text) notes.push({ key: `import.doubtful.${about}`, row, value: quoted(text) })
    }
    return { row, book, notes, isIsbnPadded: book.isbn !== isbn, mainTitle }
  }

  #titleIn(cells: string[]): { title: string; mainTitle?: string; lostSubtitle?: string } {
    const [main = ''] = this.#texts(cells, 'title')
    // A row of totals adds the volumes up too.
    if (
      !main ||
      this.columns.volume.length + this.columns.subtitle.length === 0 ||
      NO_BOOK.test(fold(main))
    ) {
      return { title: main }
    }
    const [column = -1] = this.columns.volume
    const volume = textOf(this.decoder.peek(cells[column] ?? ''))
    const numbered = (text: string) =>
      volume ? withVolume(text, this.header.headings[column] ?? '', volume) : text

    const [subtitle = ''] = this.#texts(this.#withoutFormulas(cells, 'subtitle'), 'subtitle')
    const [title, mainTitle] = [numbered(withSubtitle(main, subtitle)), numbered(main)]
    // A book is not lost for a subtitle that is too long or damaged.
    const isUsable = title.length <= LIMITS.title && !/\p{Cc}/u.test(subtitle)
    if (!isUsable) return { title: mainTitle, lostSubtitle: subtitle }
    return title === mainTitle ? { title } : { title, mainTitle }
  }

  /** From several columns, as in "Balzac, Honoré de". A formula is no name. */
  #authorIn(cells: string[]): string {
    const plain = this.#withoutFormulas(cells, 'author')
    const first = (field: keyof Columns) => this.#texts(plain, field).slice(0, 1)
    const surname = [...first('author'), ...first('secondSurname')].join(' ')
    const [[given], particle] = [first('givenName'), this.#texts(cells, 'particle').join(' ')]
    if (!given) return withParticle(surname, particle)
    return [surname, `${given} ${particle}`.trim()].filter(Boolean).join(', ')
  }

  #withoutFormulas(cells: string[], field: keyof Columns): string[] {
    const columns = this.columns[field]
    if (!columns.some((column) => isFormula(cells[column] ?? ''))) return cells
    return cells.map((cell, column) => (columns.includes(column) && isFormula(cell) ? '' : cell))
  }

  /** What the field's columns hold. A damaged cell gets a control character, which no field takes. */
  #texts(cells: string[], field: keyof Columns): string[] {
    return this.columns[field]
      .map((column) => textOf(this.decoder.read(cells[column] ?? '') ?? '\x1a'))
      .filter(isVisible)
  }

  #values(cells: string[], field: 'price' | 'year' | 'isbn'): string[] {
    return this.#texts(cells, field)
      .map((text) => text.normalize('NFKC'))
      .filter((text) => !isNoValue(text, field))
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
