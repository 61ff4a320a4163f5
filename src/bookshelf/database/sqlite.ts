import { mkdirSync } from 'node:fs'
import { dirname } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import {
  CompiledQuery,
  type DatabaseConnection,
  type Driver,
  Kysely,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from 'kysely'
import Libsql from 'libsql'
import { type Connections, unavailable } from './database.js'
import type { Tables } from './tables.js'

/** How long to wait for another write, such as an import. */
const BUSY_LIMIT_MS = 20_000
const MAX_STATEMENTS = 200

export function openSqlite(path: string): Connections {
  if (path === ':memory:') {
    const only = connect(path)
    return { read: only, write: only }
  }
  mkdirSync(dirname(path), { recursive: true })
  return { read: connect(path), write: connect(path) }
}

function connect(path: string): Kysely<Tables> {
  return new Kysely({
    dialect: {
      createDriver: () => new SqliteConnection(path),
      createAdapter: () => new TransactionalAdapter(),
      createQueryCompiler: () => new SqliteQueryCompiler(),
      createIntrospector: (db) => new SqliteIntrospector(db),
    },
  })
}

/** With this, a crash in a migration leaves no half of it. */
class TransactionalAdapter extends SqliteAdapter {
  override get supportsTransactionalDdl(): boolean {
    return true
  }
}

/** Unlike Kysely's own driver, it keeps prepared statements, and waits for a lock without stopping the event loop. */
class SqliteConnection implements Driver, DatabaseConnection {
  readonly #db: Libsql.Database
  readonly #statements = new Map<string, Libsql.Statement>()
  #turn = Promise.resolve()
  #release = () => {}

  constructor(path: string) {
    this.#db = new Libsql(path, { timeout: 0 })
  }

  async init(): Promise<void> {
    await this.#whenFree(() =>
      this.#db.exec(
        'pragma journal_mode = wal; pragma synchronous = full; pragma foreign_keys = on; pragma cache_size = -32000',
      ),
    )
  }

  async acquireConnection(): Promise<DatabaseConnection> {
    const earlier = this.#turn
    let release = () => {}
    this.#turn = new Promise((resolve) => (release = resolve))
    // A write that waits longer would commit after its request has timed out.
    await new Promise<void>((resolve, reject) => {
      const timer = setTimeout(() => {
        void earlier.then(release)
        reject(unavailable(new Error('Another write is holding the database.')))
      }, BUSY_LIMIT_MS)
      void earlier.then(() => resolve(clearTimeout(timer)))
    })
    this.#release = release
    return this
  }

  releaseConnection(): Promise<void> {
    return Promise.resolve(this.#release())
  }

  async beginTransaction(): Promise<void> {
    await this.#whenFree(() => this.#db.exec('begin immediate'))
  }

  async commitTransaction(): Promise<void> {
    await this.#whenFree(() => this.#db.exec('commit'))
  }

  /** After a full disk, SQLite has rolled back by itself. */
  async rollbackTransaction(): Promise<void> {
    if (this.#db.inTransaction) await this.#whenFree(() => this.#db.exec('rollback'))
  }

  executeQuery<Row>({ sql, parameters }: CompiledQuery): Promise<QueryResult<Row>> {
    return this.#whenFree(() => {
      const statement = this.#statements.get(sql) ?? this.#db.prepare(sql)
      // Put back only after success, since a statement that failed is left in mid-step.
      this.#statements.delete(sql)
      // One that has rows must be read to its end, or it keeps its snapshot and no later write gets the lock.
      const result = statement.reader
        ? { rows: statement.all(parameters) as Row[] }
        : { rows: [], numAffectedRows: BigInt(statement.run(parameters).changes) }
      if (this.#statements.size >= MAX_STATEMENTS) this.#statements.clear()
      this.#statements.set(sql, statement)
      return result
    })
  }

  streamQuery(): never {
    throw new Error('Read in batches instead: a stream would hold the only connection.')
  }

  async destroy(): Promise<void> {
    await this.#turn
    this.#statements.clear()
    this.#db.close()
  }

  async #whenFree<Result>(work: () => Result): Promise<Result> {
    for (const giveUpAt = Date.now() + BUSY_LIMIT_MS; ; await sleep(20)) {
      try {
        return work()
      } catch (error) {
        if (!String(error).includes('database is locked')) throw error
        if (Date.now() > giveUpAt) throw unavailable(error)
      }
    }
  }
}
