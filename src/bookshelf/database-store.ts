import { createHash } from 'node:crypto'
import type { Store } from 'front-command'
import { sql } from 'kysely'
import type { Db } from './database/connections.js'
import type { Database } from './database/database.js'

type Fields = Record<string, string>

const SWEEP_EVERY_MS = 60_000
/** Anyone can start such a session, so without a bound a crawler could fill the disk. */
const MAX_ANONYMOUS = 10_000

/** So that a copy of the database signs nobody in. */
const digest = (text: string) => createHash('sha256').update(text).digest('base64url')

/** Keeps sessions and rate counts in the shelf's database, so that a restart signs nobody out. */
export class DatabaseStore implements Store {
  #database: Database | undefined
  readonly #renewing = new Set<string>()
  #sweptAt = 0

  /** The config names its store before the services have opened the database. */
  use(database: Database): void {
    this.#database = database
  }

  private get database(): Database {
    if (this.#database) return this.#database
    throw new Error(
      'The sessions have no database. Call openServices(store), or give the config another store.',
    )
  }

  create(id: string, fields: Fields, ttl: number): Promise<void> {
    const row = {
      fields: JSON.stringify(fields),
      is_stranger: Number(!('user' in fields)),
      expires_at: Date.now() + ttl,
    }
    return this.database.write(async (db) => {
      await this.#sweep(db)
      await db
        .insertInto('sessions')
        .values({ id: digest(id), ...row })
        .onConflict((conflict) => conflict.column('id').doUpdateSet(row))
        .execute()
    })
  }

  async read(id: string, ttl: number): Promise<Fields | undefined> {
    const row = await this.database.read
      .selectFrom('sessions')
      .select(['fields', 'expires_at'])
      .where(isLive(id))
      .executeTakeFirst()
    // A page neither writes for a hundredth more of life, nor waits for that write, which an import may hold up.
    if (row && Math.abs(Date.now() + ttl - Number(row.expires_at)) > ttl / 100) this.#renew(id, ttl)
    return row && (JSON.parse(row.fields) as Fields)
  }

  async set(id: string, key: string, value: string): Promise<boolean> {
    return (await this.#change(id, (fields) => ({ ...fields, [key]: value }))) !== undefined
  }

  async add(id: string, key: string, value: string): Promise<boolean> {
    const before = await this.#change(id, (fields) => ({ [key]: value, ...fields }))
    return before !== undefined && !Object.hasOwn(before, key)
  }

  async take(id: string, key: string): Promise<string | undefined> {
    const before = await this.#change(id, (fields) => ({ ...fields, [key]: undefined }))
    return before && Object.hasOwn(before, key) ? before[key] : undefined
  }

  async destroy(id: string): Promise<void> {
    await this.database.write((db) => db.deleteFrom('sessions').where('id', '=', digest(id)).execute())
  }

  increment(key: string, window: number): Promise<{ count: number; resetIn: number }> {
    return this.database.write(async (db) => {
      const [name, now] = [digest(key), Date.now()]
      await this.#sweep(db)
      await db.deleteFrom('counters').where('name', '=', name).where('expires_at', '<=', now).execute()
      const { count, expires_at } = await db
        .insertInto('counters')
        .values({ name, count: 1, expires_at: now + window })
        .onConflict((conflict) => conflict.column('name').doUpdateSet({ count: sql`counters.count + 1` }))
        .returning(['count', 'expires_at'])
        .executeTakeFirstOrThrow()
      return { count, resetIn: Number(expires_at) - now }
    })
  }

  /** Gives the fields as they were, or nothing if the session is gone. */
  #change(id: string, changed: (fields: Fields) => object): Promise<Fields | undefined> {
    return this.database.write(async (db) => {
      const update = db.updateTable('sessions').where(isLive(id))
      // This reads the row and locks it, on either engine.
      const row = await update
        .set('fields', sql`fields`)
        .returning('fields')
        .executeTakeFirst()
      if (!row) return undefined
      const before = JSON.parse(row.fields) as Fields
      await update.set('fields', JSON.stringify(changed(before))).execute()
      return before
    })
  }

  #renew(id: string, ttl: number): void {
    if (this.#renewing.has(id)) return
    this.#renewing.add(id)
    const expires_at = Date.now() + ttl
    void this.database
      .write((db) => db.updateTable('sessions').set({ expires_at }).where(isLive(id)).execute())
      // The next request tries again.
      .catch(() => {})
      .finally(() => this.#renewing.delete(id))
  }

  async #sweep(db: Db): Promise<void> {
    const now = Date.now()
    if (now - this.#sweptAt < SWEEP_EVERY_MS) return
    this.#sweptAt = now
    for (const table of ['sessions', 'counters', 'stash'] as const) {
      await db.deleteFrom(table).where('expires_at', '<=', now).execute()
    }
    await sql`delete from sessions where is_stranger = 1 and expires_at <= (
      select expires_at from sessions where is_stranger = 1 order by expires_at desc limit 1 offset ${MAX_ANONYMOUS})`.execute(
      db,
    )
  }
}

const isLive = (id: string) => sql<boolean>`id = ${digest(id)} and expires_at > ${Date.now()}`
