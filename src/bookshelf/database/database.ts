import { HttpError } from 'front-command'
import { type Kysely, Migrator, sql } from 'kysely'
import { migrationsFor } from './migrations.js'
import type { Tables } from './tables.js'

export type Engine = 'sqlite' | 'postgres'

export interface Connections {
  read: Kysely<Tables>
  write: Kysely<Tables>
}

export function unavailable(cause: unknown): HttpError {
  return new HttpError(503, 'error.database', { cause, headers: { 'retry-after': '5' } })
}

/** Reads and writes are apart so that, on SQLite, a long import holds up no search. */
export class Database {
  readonly read: Kysely<Tables>
  readonly #write: Kysely<Tables>

  private constructor(
    readonly engine: Engine,
    { read, write }: Connections,
  ) {
    this.read = read
    this.#write = write
  }

  /** Opens the database, and brings it up to this release's format. */
  static async open(url = process.env.DATABASE_URL || 'sqlite:data/bookshelf.db'): Promise<Database> {
    if (url.startsWith('sqlite:')) {
      const connections = (await import('./sqlite.js')).openSqlite(url.replace(/^sqlite:(\/\/)?/, ''))
      await migrate(connections.write, 'sqlite')
      return new Database('sqlite', connections)
    }
    if (!/^postgres(ql)?:\/\//.test(url)) throw new Error('DATABASE_URL must be sqlite:PATH or postgres://…')
    const { openPostgres } = await import('./postgres.js')
    const patient = openPostgres(url, { isPatient: true })
    await migrate(patient, 'postgres').finally(() => patient.destroy())
    const pool = openPostgres(url, { isPatient: false })
    return new Database('postgres', { read: pool, write: pool })
  }

  /** All of `work` or none of it. Once this resolves, it is on disk. */
  write<Result>(work: (transaction: Kysely<Tables>) => Promise<Result>): Promise<Result> {
    return this.#write.transaction().execute(work)
  }

  async ping(): Promise<void> {
    await sql`select 1 from books limit 1`.execute(this.read)
  }

  async close(): Promise<void> {
    for (const connection of new Set([this.read, this.#write])) await connection.destroy()
  }
}

async function migrate(db: Kysely<Tables>, engine: Engine): Promise<void> {
  const provider = { getMigrations: () => Promise.resolve(migrationsFor(engine)) }
  const { error } = await new Migrator({ db, provider }).migrateToLatest()
  if (!error) return
  const cause = (error instanceof HttpError ? error.cause : error) as Error
  const hint = cause.message.includes('is missing') ? ' It was written by a later release.' : ''
  throw new Error(`The database cannot be opened: ${cause.message || cause.name}.${hint}`, { cause })
}
