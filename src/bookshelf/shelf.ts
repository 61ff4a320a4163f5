import { createHash } from 'node:crypto'
import { sql } from 'kysely'
import type { Book, BookEdit, BookInput } from './book.js'
import { bookRow, selectBooks } from './database/book-row.js'
import type { Db } from './database/connections.js'
import type { Database } from './database/database.js'
import { Indexer } from './database/indexer.js'
import { imageTypeOf } from './image.js'
import { type Byline, bylineOf, peopleIn } from './people.js'
import { filterFor } from './search/conditions.js'
import { ENTRY } from './search/indexed-words.js'
import { type Found, type Request, Search } from './search/search.js'
import type { SearchTerms, Sort } from './search/terms.js'
import { learnWords, spellingsIn } from './search/vocabulary.js'
import { twinOnShelf, type Work, workOf } from './works.js'

const BATCH = 500

/** The book with the same title by the same people, which is on the shelf already. */
interface Duplicate {
  twin: Book | undefined
}

/** Someone else has changed these fields, and nothing was saved. */
interface Conflict {
  conflicts: (keyof BookEdit)[]
  now: Book
}

const TEXT_FIELDS = ['title', 'author', 'price', 'year', 'isbn'] as const

export class Shelf {
  readonly #search: Search
  readonly #indexer: Indexer

  constructor(private readonly database: Database) {
    this.#search = new Search(database)
    this.#indexer = new Indexer(database)
  }

  async search(request: Request): Promise<Found> {
    await this.#indexer.catchUp()
    return this.#search.run(request)
  }

  count(terms: SearchTerms = {}): Promise<number> {
    return this.#search.count(filterFor(terms))
  }

  recent(): Promise<Book[]> {
    return selectBooks(this.database.read, sql`order by id desc limit 6`)
  }

  /** All matches, a batch at a time, so that a slow download holds no connection. */
  async *batches(terms: SearchTerms, sort: Sort | 'oldest'): AsyncGenerator<Book[]> {
    const ids = await this.#search.allIds(terms, sort)
    for (let at = 0; at < ids.length; at += BATCH) {
      const batch = ids.slice(at, at + BATCH)
      const books = await selectBooks(this.database.read, sql`where id in (${sql.join(batch)})`)
      const byId = new Map(books.map((book) => [book.id, book]))
      yield batch.flatMap((id) => byId.get(id) ?? [])
    }
  }

  async find(id: number, db: Db = this.database.read): Promise<Book | undefined> {
    return (await selectBooks(db, sql`where id = ${id}`))[0]
  }

  /** The author's text in pieces, for a link on each name. Where a comma reads in two ways, the other books decide. */
  async bylineOf({ author }: Book): Promise<Byline> {
    const { likely, possible } = peopleIn(author)
    const match = [possible.map((name) => [ENTRY.person(name)])]
    const isKnown = possible.length > 0 && (await this.#search.count({ match, pieces: [] })) > 0
    return bylineOf(author, isKnown ? [possible, likely] : [likely])
  }

  async cover(id: number): Promise<{ type: string; bytes: Uint8Array } | undefined> {
    const row = await this.database.read
      .selectFrom('covers')
      .select(['type', 'bytes'])
      .where('book_id', '=', id)
      .executeTakeFirst()
    return row && { type: row.type, bytes: new Uint8Array(row.bytes) }
  }

  async add(input: BookInput): Promise<Book | Duplicate> {
    const cover = await coverOf(input.cover)
    return this.database.write(async (db) => {
      const duplicate = await this.#duplicateOf(db, workOf(input))
      if (duplicate) return duplicate
      const row = { ...bookRow(input), cover_tag: cover?.tag ?? null }
      const added = await db
        .insertInto('books')
        .values(row)
        .onConflict((conflict) => conflict.column('identity').doNothing())
        .returning('id')
        .executeTakeFirst()
      if (!added) return withIdentity(db, row.identity)
      if (cover) {
        await db
          .insertInto('covers')
          .values({ book_id: added.id, type: cover.type, bytes: cover.bytes })
          .execute()
      }
      await learnWords(db, spellingsIn(row.words))
      return (await this.find(added.id, db)) as Book
    })
  }

  /** Sets all fields but the cover. With a `version`, the edit counts only if nobody has saved a later one. */
  replace(id: number, { version, ...edit }: BookEdit) {
    const whole = { price: null, year: null, isbn: null, ...edit }
    return this.update(id, whole, { version })
  }

  /**
   * Sets only the fields that `changes` has. `seen` is what the editor took the book to be, and a change is refused
   * where it would replace anything else.
   */
  async update(
    id: number,
    changes: Partial<BookEdit>,
    seen: Partial<Book> = {},
  ): Promise<Book | Duplicate | Conflict | undefined> {
    const cover = await coverOf(changes.cover)
    const wanted: Partial<Book> = {
      ...Object.fromEntries(
        TEXT_FIELDS.filter((name) => name in changes).map((name) => [name, changes[name] ?? null]),
      ),
      ...((cover ?? changes.removeCover) && { coverTag: cover?.tag ?? null }),
    }
    let identity = ''
    const saving = this.database.write(async (db) => {
      const now = await this.#findAndLock(db, id)
      if (!now) return undefined
      const conflicts = conflictsOf(wanted, seen, now)
      if (conflicts.length > 0) return { conflicts, now }

      const book = { ...now, ...wanted }
      const work = { ...workOf(book), id }
      // An earlier release may have let two spellings of one book in, and each can still be edited.
      const duplicate = work.key !== workOf(now).key && (await this.#duplicateOf(db, work))
      if (duplicate) return duplicate
      const row = { ...bookRow(book), cover_tag: book.coverTag }
      identity = row.identity
      await db
        .updateTable('books')
        .set({ ...row, version: now.version + 1, indexed_version: now.version + 1 })
        .where('id', '=', id)
        .execute()
      if ('coverTag' in wanted) await db.deleteFrom('covers').where('book_id', '=', id).execute()
      if (cover) {
        await db.insertInto('covers').values({ book_id: id, type: cover.type, bytes: cover.bytes }).execute()
      }
      await learnWords(db, spellingsIn(row.words))
      return this.find(id, db)
    })
    return saving.catch((error: Error) =>
      /unique constraint/i.test(error.message)
        ? withIdentity(this.database.read, identity)
        : Promise.reject(error),
    )
  }

  /** In SQLite, the transaction has locked everything. */
  async #findAndLock(db: Db, id: number): Promise<Book | undefined> {
    const lock = sql.raw(this.database.engine === 'postgres' ? 'for update' : '')
    return (await selectBooks(db, sql`where id = ${id} ${lock}`))[0]
  }

  async #duplicateOf(db: Db, work: Work): Promise<Duplicate | undefined> {
    const id = await twinOnShelf(db, this.database.engine, work)
    return id === undefined ? undefined : { twin: await this.find(id, db) }
  }

  async remove(id: number): Promise<boolean> {
    const { numDeletedRows } = await this.database.write((db) =>
      db.deleteFrom('books').where('id', '=', id).executeTakeFirst(),
    )
    return numDeletedRows > 0n
  }
}

function conflictsOf(wanted: Partial<Book>, seen: Partial<Book>, now: Book): Conflict['conflicts'] {
  if (seen.version !== undefined && seen.version !== now.version) return ['version']
  return ([...TEXT_FIELDS, 'coverTag'] as const)
    .filter(
      (name) => name in wanted && name in seen && now[name] !== seen[name] && now[name] !== wanted[name],
    )
    .map((name) => (name === 'coverTag' ? 'cover' : name))
}

async function withIdentity(db: Db, identity: string): Promise<Duplicate> {
  return { twin: (await selectBooks(db, sql`where identity = ${identity}`))[0] }
}

async function coverOf(
  file: File | undefined,
): Promise<{ type: string; bytes: Buffer; tag: string } | undefined> {
  const type = file && (await imageTypeOf(file))
  if (!type) return undefined
  const bytes = Buffer.from(await file.arrayBuffer())
  return { type, bytes, tag: createHash('sha256').update(bytes).digest('hex').slice(0, 12) }
}
