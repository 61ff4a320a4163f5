/**
 * An earlier release that still runs beside this one writes books without this release's search words and sort key.
 * Every release counts a book's `version` up, and only this one sets `indexed_version`, so such books can be found.
 */
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import { CompiledQuery, sql } from 'kysely'
import { learnWords, spellingsIn } from '../search/vocabulary.js'
import { indexColumnsOf } from './book-row.js'
import type { Db } from './connections.js'

const BATCH = 200
/** Enough for a few books. A search waits neither for a whole import to be indexed, nor for SQLite's one writer. */
const PATIENCE_MS = 1000
/** Without the order, PostgreSQL expects to meet such a book at once, and reads the whole table in place of the index. */
const ANY_UNINDEXED = CompiledQuery.raw(
  'select id from books where indexed_version <> version order by id limit 1',
)

export class Indexer {
  #running: Promise<unknown> | undefined

  constructor(
    private readonly database: {
      read: Db
      write<Result>(work: (transaction: Db) => Promise<Result>): Promise<Result>
    },
  ) {}

  /** Call it before a search. It never fails for a write, since a database that takes none can still be searched. */
  async catchUp(): Promise<void> {
    if (!this.#running && !(await hasUnindexed(this.database.read))) return
    this.#running ??= Promise.race([this.#indexAll(), sleep(PATIENCE_MS, undefined, { ref: false })])
    await this.#running
  }

  async #indexAll(): Promise<void> {
    // The next search tries again.
    await indexBooks((work) => this.database.write(work)).catch(() => {})
    this.#running = undefined
  }
}

const hasUnindexed = async (db: Db) => (await db.executeQuery(ANY_UNINDEXED)).rows.length > 0

/** Each batch is a transaction of its own, so that others can write in between. */
export async function indexBooks(write: (work: (db: Db) => Promise<number>) => Promise<number>) {
  while ((await write(indexBatch)) === BATCH) await nextTurn()
}

async function indexBatch(db: Db): Promise<number> {
  // This reads the rows and locks them, on either engine.
  const books = await db
    .updateTable('books')
    .set('indexed_version', sql`version`)
    .where(
      'id',
      'in',
      sql<number>`(select id from books where indexed_version <> version order by id limit ${BATCH})`,
    )
    .returning(['id', 'title', 'author', 'isbn'])
    .execute()
  if (books.length === 0) return 0
  const indexed = books.map((book) => ({ id: book.id, ...indexColumnsOf(book) }))
  const rows = indexed.map(
    ({ id, words, surname_key }) => sql`(cast(${id} as integer), ${words}, ${surname_key})`,
  )
  await sql`update books set words = given.column2, surname_key = given.column3
    from (values ${sql.join(rows)}) as given where id = given.column1`.execute(db)
  await learnWords(db, new Set(indexed.flatMap(({ words }) => spellingsIn(words))))
  return books.length
}
