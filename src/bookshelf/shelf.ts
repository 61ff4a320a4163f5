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

const BATCH = 500

/** The book with the same title and author, which is on the shelf already. */
interface Duplicate {
  twin: Book | undefined
}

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
      const row = { ...bookRow(input), cover_tag: cover?.tag ?? null }
      const added = await db
        .insertInto('books')
        .values(row)
        .onConflict((conflict) => conflict.column('identity').doNothing())
        .returning('id')
        .executeTakeFirst()
      if (!added) return duplicateOf(db, row.identity)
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

  /** With a `version`, the edit counts only if nobody has saved a later one. */
  async update(id: number, edit: BookEdit): Promise<Book | Duplicate | 'outdated' | undefined> {
    const cover = await coverOf(edit.cover)
    const replacesCover = cover !== undefined || edit.removeCover
    const row = { ...bookRow(edit), ...(replacesCover && { cover_tag: cover?.tag ?? null }) }
    const saving = this.database.write(async (db) => {
      let query = db
        .updateTable('books')
        .set({ ...row, version: sql`version + 1`, indexed_version: sql`version + 1` })
        .where('id', '=', id)
      if (edit.version !== undefined) query = query.where('version', '=', edit.version)
      if ((await query.executeTakeFirst()).numUpdatedRows === 0n) {
        return (await this.find(id, db)) ? ('outdated' as const) : undefined
      }
      if (replacesCover) await db.deleteFrom('covers').where('book_id', '=', id).execute()
      if (cover) {
        await db.insertInto('covers').values({ book_id: id, type: cover.type, bytes: cover.bytes }).execute()
      }
      await learnWords(db, spellingsIn(row.words))
      return (await this.find(id, db)) as Book
    })
    return saving.catch((error: Error) =>
      /unique constraint/i.test(error.message)
        ? duplicateOf(this.database.read, row.identity)
        : Promise.reject(error),
    )
  }

  async remove(id: number): Promise<boolean> {
    const { numDeletedRows } = await this.database.write((db) =>
      db.deleteFrom('books').where('id', '=', id).executeTakeFirst(),
    )
    return numDeletedRows > 0n
  }
}

async function duplicateOf(db: Db, identity: string): Promise<Duplicate> {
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
