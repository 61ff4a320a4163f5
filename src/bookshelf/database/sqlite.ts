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
import { type Connections, type Db, unavailable } from './connections.js'

/** How long to wait for other writes, such as an import. Any longer, and a write could outlast its request. */
const BUSY_LIMIT_MS = 20_000
const MAX_STATEMENTS = 200
const CANNOT_WRITE = /disk is full|readonly database|disk I\/O error/

export function openSqlite(path: string): Connections {
  if (path === ':memory:') {
    const only = connect(path)
    return { read: only, write: only }
  }
  mkdirSync(dirname(path), { recursive: true })
  return { read: connect(path), write: connect(path) }
}

function connect(path: string): Db {
  return new Kysely({
    dialect: {
      createDriver: () => new SqliteConnection(path),
      createAdapter: () => new SqliteAdapter(),
      createQueryCompiler: () => new SqliteQueryCompiler(),
      createIntrospector: (db) => new SqliteIntrospector(db),
    },
  })
}

/** Unlike Kysely's own driver, it keeps prepared statements, and waits for a lock without stopping the event loop. */
class SqliteConnection implements Driver, DatabaseConnection {
  readonly #db: Libsql.Database
  readonly #statements = new Map<string, Libsql.Statement>()
  #turn = Promise.resolve()
  #release = () => {}
  /** One limit for both waits: for this connection, and then for other processes. */
  #giveUpAt = Date.now() + BUSY_LIMIT_MS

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
    const giveUpAt = Date.now() + BUSY_LIMIT_MS
    const earlier = this.#turn
    let release = () => {}
    this.#turn = new Promise((resolve) => (release = resolve))
    await new Promise<void>((resolve, reject) => {
      const timer = setTimeout(() => {
        void earlier.then(release)
        reject(unavailable(new Error('Another write is holding the database.')))
      }, BUSY_LIMIT_MS)
      void earlier.then(() => resolve(clearTimeout(timer)))
    })
    this.#release = release
    this.#giveUpAt = giveUpAt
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
    for (; ; await sleep(20)) {
      try {
        return work()
      } catch (error) {
        if (CANNOT_WRITE.test(String(error))) throw unavailable(error)
        if (!String(error).includes('database is locked')) throw error
        if (Date.now() > this.#giveUpAt) throw unavailable(error)
      }
    }
  }
}
