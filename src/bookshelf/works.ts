/** What counts as one book: the same title by the same people, however their names are written. */
import { setImmediate as nextTurn } from 'node:timers/promises'
import { sql } from 'kysely'
import type { BookInput } from './book.js'
import type { Db, Engine } from './database/connections.js'
import { editionOf, fold } from './keys.js'
import { peopleIn, personKeyOf } from './people.js'

const BATCH = 250
/** A row is compared with so many books of its title by each of its people, which keeps an import linear. */
const MAX_COMPARED = 20

export interface Work extends Pick<BookInput, 'isbn' | 'year'> {
  /** Where it is on the shelf. */
  id?: number
  title: string
  people: string[]
  /** The people by either reading of a comma. */
  anyone: string[]
  /** Within one file only an equal key is the same book: whoever wrote two different lists of people meant two. */
  key: string
}

export function workOf(book: Pick<BookInput, 'title' | 'author' | 'isbn' | 'year'>): Work {
  const title = book.title
    .normalize()
    .toLowerCase()
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .replace(/\s+/g, ' ')
  const { likely, possible } = peopleIn(book.author)
  const people = [...new Set(likely.map(personKeyOf))].sort()
  const key = `${title}\n${book.author ? people.join() : `\n${editionOf(book)}`}`
  return {
    title,
    people,
    anyone: [...people, ...possible.map(personKeyOf)],
    key,
    isbn: book.isbn,
    year: book.year,
  }
}

/** Another catalogue may add a translator to the shelf's author, or leave one out. */
function isSame(one: Work, other: Work): boolean {
  const isWithin = (work: Work, { anyone }: Work) => work.people.every((person) => anyone.includes(person))
  if (one.people.length > 0) return isWithin(one, other) || isWithin(other, one)
  if (one.isbn && other.isbn) return editionOf(one) === editionOf(other)
  return !one.year || !other.year || one.year === other.year
}

/** The books with the titles of the rows at hand that were on the shelf at the first look. */
export class ShelvedWorks {
  #lastId: number | undefined
  /** By the title's start, and then by a work's key, or by its title and one of its people. */
  readonly #byTitle = new Map<string, Map<string, Work[]>>()

  async lookUp(db: Db, titles: string[]): Promise<void> {
    if (titles.length === 0) return
    const newest = db.selectFrom('books').select('id').orderBy('id', 'desc').limit(1)
    this.#lastId ??= (await newest.executeTakeFirst())?.id ?? 0
    // A title with few books is quickly read again. One with many stays, or each batch would read them all.
    for (const [start, works] of this.#byTitle) if (works.size < MAX_COMPARED) this.#byTitle.delete(start)
    const unknown = [...new Set(titles.map(startOf))].filter((start) => !this.#byTitle.has(start))
    if (unknown.length === 0) return
    const found = await db
      .selectFrom('books')
      .select('id')
      .where(sql`substr(title_key, 1, 100)`, 'in', unknown)
      .where('id', '<=', this.#lastId)
      .execute()
    for (let at = 0; at < found.length; at += BATCH) {
      const ids = found.slice(at, at + BATCH).map(({ id }) => id)
      const shelved = db
        .selectFrom('books')
        .select(['id', 'title', 'author', 'isbn', 'year'])
        .where('id', 'in', ids)
      for (const book of await shelved.orderBy('id').execute()) {
        this.#remember({ ...workOf(book), id: book.id })
      }
      await nextTurn()
    }
  }

  twinOf(work: Work): Work | undefined {
    const works = this.#byTitle.get(startOf(work.title))
    if (!works) return undefined
    for (const key of keysOf(work)) {
      const twin = works.get(key)?.find((shelved) => shelved.id !== work.id && isSame(shelved, work))
      if (twin) return twin
    }
    return undefined
  }

  #remember(work: Work): void {
    const start = startOf(work.title)
    const works = this.#byTitle.get(start) ?? new Map<string, Work[]>()
    this.#byTitle.set(start, works)
    for (const key of keysOf(work)) {
      const like = works.get(key) ?? []
      if (like.length < MAX_COMPARED) works.set(key, [...like, work])
    }
  }
}

/** The id of another book on the shelf that is the same. Until the transaction ends, nobody else can ask about this title. */
export async function twinOnShelf(db: Db, engine: Engine, work: Work): Promise<number | undefined> {
  // SQLite has one writer anyway.
  if (engine === 'postgres') await sql`select pg_advisory_xact_lock(hashtext(${work.title}))`.execute(db)
  const shelved = new ShelvedWorks()
  await shelved.lookUp(db, [work.title])
  return shelved.twinOf(work)?.id
}

/** Its own key comes first. Books without an author share the title with nobody. */
const keysOf = ({ key, title, anyone }: Work) => [
  key,
  ...(anyone.length > 0 ? anyone : ['']).map((person) => `${title}\t${person}`),
]

/** The index holds the first 100 characters. */
function startOf(title: string): string {
  const key = fold(title)
  return key.length > 100 ? [...key].slice(0, 100).join('') : key
}
