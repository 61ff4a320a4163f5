import type { BookInput } from '../book.js'
import { bookRow } from '../database/book-row.js'
import type { Db } from '../database/connections.js'
import { isbn13Of } from '../isbn.js'
import { identityOf } from '../keys.js'
import { isWithin, possibleWorkKeysOf } from '../same-work.js'
import { learnWords, spellingsIn } from '../search/vocabulary.js'
import { type Note, quoted } from './notes.js'
import type { Reading } from './row-reader.js'

/** A book on the shelf, or with `row` one from this file. */
interface Work {
  author: string
  isbn?: string | null
  row?: number
}

/** Puts the new books of one file on the shelf. In a dry run it only finds out which those are. */
export class Intake {
  /** By their work keys. */
  readonly #works = new Map<string, Work[]>()
  readonly #spellings = new Set<string>()

  constructor(
    private readonly db: Db,
    private readonly isDryRun: boolean,
  ) {}

  /** Gives the readings back, those of books that are there already as skipped. */
  async take(readings: Reading[]): Promise<Reading[]> {
    const keys = readings.map(({ book }) => (book ? possibleWorkKeysOf(book) : []))
    await this.#lookUp(keys.flat())
    const judged = readings.map((reading, index) => this.#judge(reading, keys[index] ?? []))
    const books = judged.flatMap(({ book }) => book ?? [])
    if (this.isDryRun || books.length === 0) return judged

    const rows = books.map(bookRow)
    for (const { words } of rows) for (const word of spellingsIn(words)) this.#spellings.add(word)
    const added = await this.db
      .insertInto('books')
      .values(rows)
      .onConflict((conflict) => conflict.column('identity').doNothing())
      .returning('identity')
      .execute()
    if (added.length === rows.length) return judged

    // Someone else has added a book in the meantime.
    const identities = new Set(added.map(({ identity }) => identity))
    return judged.map((reading) => {
      const { book, row } = reading
      return !book || identities.delete(identityOf(book.title, book.author))
        ? reading
        : skipped(book, row, book)
    })
  }

  finish(): Promise<void> {
    return learnWords(this.db, this.#spellings)
  }

  async #lookUp(keys: string[]): Promise<void> {
    const unknown = keys.filter((key) => !this.#works.has(key))
    if (unknown.length === 0) return
    const query = this.db
      .selectFrom('books')
      .select(['work_key', 'author', 'isbn'])
      .where('work_key', 'in', unknown)
    for (const { work_key, ...work } of await query.execute()) this.#remember(work_key, work)
  }

  #judge(reading: Reading, keys: string[]): Reading {
    const { book, row } = reading
    if (!book) return reading
    const twin = keys.flatMap((key) => this.#works.get(key) ?? []).find((work) => isSame(work, book))
    if (twin) return skipped(book, row, twin)
    this.#remember(keys[0] ?? '', { author: book.author, isbn: book.isbn, row })
    return reading
  }

  #remember(key: string, work: Work): void {
    this.#works.set(key, [...(this.#works.get(key) ?? []), work])
  }
}

/**
 * Another catalogue may add a translator to the shelf's author, or leave one out. Within one file, whoever wrote
 * two different lists meant two books.
 */
function isSame(work: Work, { author }: BookInput): boolean {
  const within = [isWithin(work.author, author), isWithin(author, work.author)]
  return work.row ? within.every(Boolean) : within.some(Boolean)
}

function skipped({ title, isbn }: BookInput, row: number, twin: Work): Reading {
  const isOtherEdition = isbn && twin.isbn && isbn13Of(isbn) !== isbn13Of(twin.isbn)
  const sameBook = twin.row ? 'repeated' : 'onShelf'
  const key: Note['key'] = `import.skipped.${isOtherEdition ? 'otherEdition' : sameBook}`
  return { row, notes: [{ key, row, value: quoted(title), earlier: twin.row ?? 0 }] }
}
