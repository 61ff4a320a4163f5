import { HttpError } from 'front-command'
import { Kysely, PostgresDialect, type PostgresPoolClient } from 'kysely'
import pg from 'pg'
import { type Db, unavailable } from './connections.js'

/** A request may wait twice, for its user and for its books, and must have its 503 within five seconds. */
const TIMEOUT_MS = 2200
/** A commit that was sent cannot be taken back, so its answer is worth a longer wait. */
const COMMIT_TIMEOUT_MS = 20_000

/** The SQLSTATEs that mean "not now": connection, deadlock, resources, shutdown, time-out, or a replica. */
const PASSING_TROUBLE = /^(08|40|53|57|25006)/

/** Without a time limit on statements, for migrations. */
export function openPatiently(connectionString: string): Db {
  return open({ connectionString, connectionTimeoutMillis: 10_000 })
}

export async function openPostgres(connectionString: string): Promise<Db> {
  const config = { connectionString, connectionTimeoutMillis: TIMEOUT_MS, query_timeout: TIMEOUT_MS }
  // With this the server, too, gives up on a statement. PgBouncer refuses it, and then only we do.
  const limited = { ...config, statement_timeout: TIMEOUT_MS }
  return open((await refusesParameter(limited)) ? config : limited)
}

async function refusesParameter(config: pg.ClientConfig): Promise<boolean> {
  const client = new pg.Client(config).on('error', () => {})
  try {
    await client.connect()
    return false
  } catch (error) {
    return String(error).includes('statement_timeout')
  } finally {
    await client.end()
  }
}

function open(config: pg.PoolConfig): Db {
  const pool = new pg.Pool(config)
  // A lost connection shows in the next query. Unheard, its event would end the process.
  pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}))

  async function connect(): Promise<PostgresPoolClient> {
    const client = await pool.connect().catch((error: unknown) => Promise.reject(unavailable(error)))
    let trouble: Error | undefined
    async function query(text: string, values: unknown[]) {
      // A rollback on a dead connection would only wait again. Dropping the connection rolls back.
      if (trouble) throw trouble
      const isCommit = text === 'commit'
      try {
        return await client.query({ text, values, ...(isCommit && { query_timeout: COMMIT_TIMEOUT_MS }) })
      } catch (error) {
        if (error instanceof pg.DatabaseError && !PASSING_TROUBLE.test(error.code ?? '')) throw error
        // A commit without an answer may yet happen, so it must not look like a refusal.
        trouble = isCommit ? new HttpError(504, 'error.unconfirmed', { cause: error }) : unavailable(error)
        throw trouble
      }
    }
    return { query, release: () => client.release(trouble) } as unknown as PostgresPoolClient
  }
  return new Kysely({ dialect: new PostgresDialect({ pool: { connect, end: () => pool.end() } }) })
}
