import { sql } from 'kysely'
import type { BookInput } from '../book.js'
import { bookRow } from '../database/book-row.js'
import type { Db } from '../database/connections.js'
import { isbn13Of } from '../isbn.js'
import { fold, identityOf } from '../keys.js'
import { peopleIn, personKeyOf } from '../people.js'
import { learnWords, spellingsIn } from '../search/vocabulary.js'
import { type Note, quoted } from './notes.js'
import type { Reading } from './row-reader.js'

/** A book on the shelf, or with `row` one from this file. */
interface Work {
  author: string
  isbn?: string | null
  row?: number
}

/**
 * Puts the new books of one file on the shelf. In a dry run it only finds out which those are. A book is not new if
 * another has the same title and the same people, however their names are written.
 */
export class Intake {
  /** By title and first author. */
  readonly #works = new Map<string, Work[]>()
  readonly #askedTitles = new Set<string>()
  readonly #spellings = new Set<string>()

  constructor(
    private readonly db: Db,
    private readonly isDryRun: boolean,
  ) {}

  /** Gives the readings back, those of books that are there already as skipped. */
  async take(readings: Reading[]): Promise<Reading[]> {
    await this.#lookUp(readings.flatMap(({ book }) => (book ? fold(book.title) : [])))
    const judged = readings.map((reading) => this.#judge(reading))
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

  /** Each title is asked for once, and so before this file has added a book with it. */
  async #lookUp(titleKeys: string[]): Promise<void> {
    // The index holds the first 100 characters.
    const starts = titleKeys.map((key) => (key.length > 100 ? [...key].slice(0, 100).join('') : key))
    const unasked = starts.filter((start) => !this.#askedTitles.has(start))
    if (unasked.length === 0) return
    for (const start of unasked) this.#askedTitles.add(start)
    const books = await this.db
      .selectFrom('books')
      .select(['title', 'author', 'isbn'])
      .where(sql`substr(title_key, 1, 100)`, 'in', unasked)
      .execute()
    for (const { title, ...work } of books) this.#remember(keysOf(title, work.author), work)
  }

  #judge(reading: Reading): Reading {
    const { book, row } = reading
    if (!book) return reading
    const keys = keysOf(book.title, book.author)
    const twin = keys.flatMap((key) => this.#works.get(key) ?? []).find((work) => isSame(work, book))
    if (twin) return skipped(book, row, twin)
    this.#remember(keys, { author: book.author, isbn: book.isbn, row })
    return reading
  }

  #remember([key = '']: string[], work: Work): void {
    this.#works.set(key, [...(this.#works.get(key) ?? []), work])
  }
}

/** The title with each of the people, since lists name them in any order. */
function keysOf(title: string, author: string): string[] {
  const spelled = title
    .normalize()
    .toLowerCase()
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .replace(/\s+/g, ' ')
  const people = anyoneIn(author)
  return people.length > 0 ? people.map((person) => `${spelled}\n${person}`) : [spelled]
}

function anyoneIn(author: string): string[] {
  const { likely, possible } = peopleIn(author)
  return [...likely, ...possible].map(personKeyOf)
}

/**
 * Another catalogue may add a translator to the shelf's author, or leave one out. Within one file, whoever wrote
 * two different lists meant two books.
 */
function isSame(work: Work, { author }: BookInput): boolean {
  const within = [isWithin(work.author, author), isWithin(author, work.author)]
  return work.row ? within.every(Boolean) : within.some(Boolean)
}

/** Whether the list names each of the author's people. */
function isWithin(author: string, list: string): boolean {
  const listed = anyoneIn(list)
  return peopleIn(author).likely.every((person) => listed.includes(personKeyOf(person)))
}

function skipped({ title, isbn }: BookInput, row: number, twin: Work): Reading {
  const isOtherEdition = isbn && twin.isbn && isbn13Of(isbn) !== isbn13Of(twin.isbn)
  const sameBook = twin.row ? 'repeated' : 'onShelf'
  const key: Note['key'] = `import.skipped.${isOtherEdition ? 'otherEdition' : sameBook}`
  return { row, notes: [{ key, row, value: quoted(title), earlier: twin.row ?? 0 }] }
}
