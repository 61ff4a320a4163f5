import { HttpError } from 'front-command'
import { Kysely, PostgresDialect, type PostgresPoolClient } from 'kysely'
import pg from 'pg'
import { type Connections, type Db, unavailable } from './connections.js'
import { Turns } from './turns.js'

/** A request may wait twice, for its user and for its books, and must have its 503 within five seconds. */
const TIMEOUT_MS = 2200
/** A commit that was sent cannot be taken back, so its answer is worth a longer wait. */
const COMMIT_TIMEOUT_MS = 20_000

const POOL_SIZE = 10
/** While the database answers others, a request waits so long for a connection. */
const QUEUE_TIMEOUT_MS = 20_000

/** The SQLSTATEs that mean "not now": connection, deadlock, resources, shutdown, time-out, or a replica. */
const PASSING_TROUBLE = /^(08|40|53|57|25006)/

/** Without a time limit on statements, for migrations. */
export function openPatiently(connectionString: string): Db {
  return open({ connectionString, connectionTimeoutMillis: 10_000 })
}

export async function openPostgres(connectionString: string): Promise<Connections> {
  const config = { connectionString, connectionTimeoutMillis: TIMEOUT_MS, query_timeout: TIMEOUT_MS }
  // With this the server, too, gives up on a statement. PgBouncer refuses it, and then only we do.
  const limited = { ...config, statement_timeout: TIMEOUT_MS }
  const accepted = (await refusesParameter(limited)) ? config : limited
  const pool = open(accepted)
  return { read: pool, write: pool, probe: open(accepted, 1) }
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

function open(config: pg.PoolConfig, size = POOL_SIZE): Db {
  const pool = new pg.Pool({ ...config, max: size })
  const turns = new Turns(size, { silence: TIMEOUT_MS, wait: QUEUE_TIMEOUT_MS })
  // A lost connection shows in the next query. Unheard, its event would end the process.
  pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}))

  async function connect(): Promise<PostgresPoolClient> {
    await turns.take().catch((error: unknown) => Promise.reject(unavailable(error)))
    const client = await pool.connect().catch((error: unknown) => {
      turns.giveBack(false)
      throw unavailable(error)
    })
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
    function release(): void {
      client.release(trouble)
      turns.giveBack(!trouble)
    }
    return { query, release } as unknown as PostgresPoolClient
  }
  return new Kysely({ dialect: new PostgresDialect({ pool: { connect, end: () => pool.end() } }) })
}
