import { createHash } from 'node:crypto'
import { type Kysely, sql } from 'kysely'
import type { Book, BookInput } from './book.js'
import type { Database } from './database/database.js'
import { bookRow, type Tables } from './database/tables.js'
import { imageTypeOf } from './image.js'
import { type Order, ORDERS, type SearchTerms, where } from './search.js'

const BOOK = sql<never>`id, title, author, cast(price_cents as double precision) / 100 as price, year, isbn, version, cover_tag as "coverTag"`
const BATCH = 500
const LOOK_AHEAD = 30

type Search = SearchTerms & { sort: Order; page: number; size: number }
type Edit = BookInput & { version?: number; removeCover?: boolean }

export class Shelf {
  constructor(private readonly database: Database) {}

  async search({ sort, page, size, ...terms }: Search): Promise<{ books: Book[]; total: number }> {
    const skipped = (page - 1) * size
    const found = sql`${where(this.database.engine, terms)} order by ${ORDERS[sort]}`
    // Looking a little past the page tells the total of most searches, and saves searching again to count.
    const rest = await this.#books(sql`${found} limit ${size + LOOK_AHEAD} offset ${skipped}`)
    const sawTheEnd = rest.length < size + LOOK_AHEAD && (rest.length > 0 || page === 1)
    return { books: rest.slice(0, size), total: sawTheEnd ? skipped + rest.length : await this.count(terms) }
  }

  async count(terms: Partial<SearchTerms> = {}): Promise<number> {
    const matching = where(this.database.engine, terms)
    const query = sql<{ total: number | string }>`select count(*) as total from books ${matching}`
    return Number((await query.execute(this.database.read)).rows[0]?.total)
  }

  recent(): Promise<Book[]> {
    return this.#books(sql`order by id desc limit 6`)
  }

  /** All matches, a batch at a time, so that a slow download holds no connection. */
  async *batches(terms: Partial<SearchTerms> = {}): AsyncGenerator<Book[]> {
    for (let last: number | undefined = 0; last !== undefined;) {
      const books: Book[] = await this.#books(
        sql`${where(this.database.engine, terms, sql`id > ${last}`)} order by id limit ${BATCH}`,
      )
      if (books.length > 0) yield books
      last = books[BATCH - 1]?.id
    }
  }

  async find(id: number, db?: Kysely<Tables>): Promise<Book | undefined> {
    return (await this.#books(sql`where id = ${id}`, db))[0]
  }

  async cover(id: number): Promise<{ type: string; bytes: Uint8Array } | undefined> {
    const row = await this.database.read
      .selectFrom('covers')
      .select(['type', 'bytes'])
      .where('book_id', '=', id)
      .executeTakeFirst()
    return row && { type: row.type, bytes: new Uint8Array(row.bytes) }
  }

  async add(input: BookInput): Promise<Book | 'duplicate'> {
    const cover = await coverOf(input.cover)
    return this.database.write(async (db) => {
      const row = { ...bookRow(input), cover_tag: cover?.tag ?? null }
      const added = await db
        .insertInto('books')
        .values(row)
        .onConflict((conflict) => conflict.column('identity').doNothing())
        .returning('id')
        .executeTakeFirst()
      if (!added) return 'duplicate'
      if (cover) {
        await db
          .insertInto('covers')
          .values({ book_id: added.id, type: cover.type, bytes: cover.bytes })
          .execute()
      }
      return (await this.find(added.id, db)) as Book
    })
  }

  /** With a `version`, the edit counts only if nobody has saved a later one. */
  async update(id: number, edit: Edit): Promise<Book | 'duplicate' | 'outdated' | 'missing'> {
    const cover = await coverOf(edit.cover)
    const replacesCover = cover !== undefined || edit.removeCover
    const row = { ...bookRow(edit), ...(replacesCover && { cover_tag: cover?.tag ?? null }) }
    const saving = this.database.write(async (db) => {
      let query = db
        .updateTable('books')
        .set(row)
        .set('version', sql`version + 1`)
        .where('id', '=', id)
      if (edit.version !== undefined) query = query.where('version', '=', edit.version)
      if ((await query.executeTakeFirst()).numUpdatedRows === 0n) {
        return (await this.find(id, db)) ? 'outdated' : 'missing'
      }
      if (replacesCover) await db.deleteFrom('covers').where('book_id', '=', id).execute()
      if (cover) {
        await db.insertInto('covers').values({ book_id: id, type: cover.type, bytes: cover.bytes }).execute()
      }
      return (await this.find(id, db)) as Book
    })
    return saving.catch((error: Error) =>
      /unique constraint/i.test(error.message) ? 'duplicate' : Promise.reject(error),
    )
  }

  async remove(id: number): Promise<boolean> {
    const { numDeletedRows } = await this.database.write((db) =>
      db.deleteFrom('books').where('id', '=', id).executeTakeFirst(),
    )
    return numDeletedRows > 0n
  }

  /** Adds the books that are new, and counts them. If `batches` throws, nothing is added. */
  addAll(batches: AsyncIterable<BookInput[]>): Promise<number> {
    return this.database.write(async (db) => {
      let added = 0
      for await (const books of batches) {
        if (books.length === 0) continue
        const insert = db
          .insertInto('books')
          .values(books.map(bookRow))
          .onConflict((conflict) => conflict.column('identity').doNothing())
        added += Number((await insert.executeTakeFirst()).numInsertedOrUpdatedRows)
      }
      return added
    })
  }

  async #books(rest: ReturnType<typeof sql>, db = this.database.read): Promise<Book[]> {
    return (await sql<Book>`select ${BOOK} from books ${rest}`.execute(db)).rows
  }
}

async function coverOf(
  file: File | undefined,
): Promise<{ type: string; bytes: Buffer; tag: string } | undefined> {
  const type = file && (await imageTypeOf(file))
  if (!type) return undefined
  const bytes = Buffer.from(await file.arrayBuffer())
  return { type, bytes, tag: createHash('sha256').update(bytes).digest('hex').slice(0, 12) }
}
