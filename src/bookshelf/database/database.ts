import { randomBytes } from 'node:crypto'
import { HttpError } from 'front-command'
import { sql } from 'kysely'
import type { Connections, Db, Engine } from './connections.js'
import { migrate } from './migrate.js'

/** More than a book needs with all its indexes. */
const PROBE_BYTES = 256 * 1024

/** Reads and writes are apart so that, on SQLite, a long import holds up no search. */
export class Database {
  readonly read: Db
  readonly #write: Db
  readonly #probe: Db
  #runningWrites = 0
  #hasFailedToWrite = false
  #pinging: Promise<void> | undefined

  private constructor(
    readonly engine: Engine,
    { read, write, probe = write }: Connections,
  ) {
    this.read = read
    this.#write = write
    this.#probe = probe
  }

  /** Opens the database, and brings it up to this release's format. */
  static async open(url = process.env.DATABASE_URL || 'sqlite:data/bookshelf.db'): Promise<Database> {
    if (url.startsWith('sqlite:')) {
      const connections = (await import('./sqlite.js')).openSqlite(url.replace(/^sqlite:(\/\/)?/, ''))
      await migrate(connections.write, 'sqlite')
      return new Database('sqlite', connections)
    }
    if (!/^postgres(ql)?:\/\//.test(url)) throw new Error('DATABASE_URL must be sqlite:PATH or postgres://…')
    const { openPatiently, openPostgres } = await import('./postgres.js')
    const patient = openPatiently(url)
    await migrate(patient, 'postgres').finally(() => patient.destroy())
    return new Database('postgres', await openPostgres(url))
  }

  /** All of `work` or none of it. Once this resolves, it is on disk. */
  async write<Result>(work: (transaction: Db) => Promise<Result>): Promise<Result> {
    try {
      return await this.#write.transaction().execute((transaction) => {
        this.#runningWrites++
        return work(transaction).finally(() => this.#runningWrites--)
      })
    } catch (error) {
      if (error instanceof HttpError && error.status === 503) this.#hasFailedToWrite = true
      throw error
    }
  }

  /** A real write, since a replica or a full disk still answers reads. Callers at one moment share it. */
  async ping(): Promise<void> {
    // SQLite has one writer. An import that is writing shows that it can, and a probe must not wait for its end.
    if (this.engine === 'sqlite' && this.#runningWrites > 0 && !this.#pinging) return
    this.#pinging ??= this.#tryToWrite().finally(() => (this.#pinging = undefined))
    return this.#pinging
  }

  async #tryToWrite(): Promise<void> {
    await this.#probe.transaction().execute(async (db) => {
      // This changes nothing, but it needs the same right and the same lock as an edit.
      await sql`update books set version = version where id = 0`.execute(db)
      await db.updateTable('marks').set('at', Date.now()).where('name', '=', 'pinged').execute()
      if (!this.#hasFailedToWrite) return
      // A disk that has no room for a book may still have some for so small a write. The row has expired already.
      const filler = { name: 'probe', part: 0, expires_at: 0, bytes: randomBytes(PROBE_BYTES) }
      await db.deleteFrom('stash').where('name', '=', filler.name).execute()
      await db.insertInto('stash').values(filler).execute()
    })
    this.#hasFailedToWrite = false
  }

  async close(): Promise<void> {
    for (const connection of new Set([this.read, this.#write, this.#probe])) await connection.destroy()
  }
}
