import type { BookInput } from '../book.js'
import { bookRow } from '../database/book-row.js'
import type { Db } from '../database/connections.js'
import { isbn13Of } from '../isbn.js'
import { learnWords, spellingsIn } from '../search/vocabulary.js'
import { ShelvedWorks, type Work, workOf } from '../works.js'
import { EarlierRows } from './earlier-rows.js'
import { type Note, quoted } from './notes.js'
import type { Reading } from './row-reader.js'

const MAX_WORDS_HELD = 50_000

/** Puts the new books of one file on the shelf. In a dry run it only finds out which those are. */
export class Intake {
  readonly #shelved = new ShelvedWorks()
  readonly #earlier = new EarlierRows()
  readonly #spellings = new Set<string>()

  constructor(private readonly isDryRun: boolean) {}

  /** Gives the readings back, those of books that are there already as skipped. */
  async take(db: Db, readings: Reading[]): Promise<Reading[]> {
    const titles = readings.flatMap(({ book, mainTitle }) => [book?.title ?? [], mainTitle ?? []].flat())
    await this.#shelved.lookUp(db, titles)
    const taken = readings.map((reading) => this.#unlessKnown(reading))
    const rows = this.isDryRun ? [] : booksIn(taken).map(bookRow)
    if (rows.length === 0) return taken

    for (const { words } of rows) for (const word of spellingsIn(words)) this.#spellings.add(word)
    const added = await db
      .insertInto('books')
      .values(rows)
      .onConflict((conflict) => conflict.column('identity').doNothing())
      .returning('identity')
      .execute()
    if (this.#spellings.size > MAX_WORDS_HELD) await this.learnWords(db)
    if (added.length === rows.length) return taken

    // Someone else has added a book in the meantime.
    const identities = new Set(added.map(({ identity }) => identity))
    return taken.map((reading) => {
      const { book, row } = reading
      return !book || identities.delete(bookRow(book).identity) ? reading : skipped(book, row, book)
    })
  }

  async learnWords(db: Db): Promise<void> {
    await learnWords(db, this.#spellings)
    this.#spellings.clear()
  }

  close(): void {
    this.#earlier.close()
  }

  #unlessKnown(reading: Reading): Reading {
    const { book, row } = reading
    if (!book) return reading
    const work = workOf(book)
    const twin =
      this.#shelved.twinOf(work) ??
      this.#earlier.findOrAdd(work.key, row, book.isbn) ??
      this.#twinWithoutSubtitle(book, reading)
    return twin ? skipped(book, row, twin) : reading
  }

  /**
   * The shelf may have the book from a list without subtitles. Such a book stands for one row only, and for none with
   * another ISBN, since two subtitles are two books.
   */
  #twinWithoutSubtitle(book: BookInput, { mainTitle, row }: Reading): Work | undefined {
    const twin = mainTitle ? this.#shelved.twinOf(workOf({ ...book, title: mainTitle })) : undefined
    if (!twin || isOtherEdition(book, twin)) return undefined
    return this.#earlier.findOrAdd(`\t${twin.key}`, row) ? undefined : twin
  }
}

const booksIn = (readings: Reading[]) => readings.flatMap(({ book }) => book ?? [])

const isOtherEdition = (one: Pick<BookInput, 'isbn'>, other: Pick<BookInput, 'isbn'>) =>
  Boolean(one.isbn && other.isbn && isbn13Of(one.isbn) !== isbn13Of(other.isbn))

/** The twin is on the shelf, or with `row` in this file. */
function skipped(book: BookInput, row: number, twin: { isbn?: string | null; row?: number }): Reading {
  const sameBook = twin.row ? 'import.skipped.repeated' : 'import.skipped.onShelf'
  const key: Note['key'] = isOtherEdition(book, twin) ? 'import.skipped.otherEdition' : sameBook
  return { row, notes: [{ key, row, value: quoted(book.title), earlier: twin.row ?? 0 }] }
}
