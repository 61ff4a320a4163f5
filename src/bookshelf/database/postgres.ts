import { Kysely, PostgresDialect, type PostgresPoolClient } from 'kysely'
import pg from 'pg'
import { unavailable } from './database.js'
import type { Tables } from './tables.js'

/** A request may wait twice, for its user and for its books, and must have its 503 within five seconds. */
const TIMEOUT_MS = 2200

/** The classes of SQLSTATE that mean "not now": connection, deadlock, resources, shutdown or time-out. */
const PASSING_TROUBLE = /^(08|40|53|57)/

/** `isPatient` lifts the time limit on statements, for migrations. */
export function openPostgres(
  connectionString: string,
  { isPatient }: { isPatient: boolean },
): Kysely<Tables> {
  const limits = isPatient ? {} : { query_timeout: TIMEOUT_MS, statement_timeout: TIMEOUT_MS }
  const pool = new pg.Pool({
    connectionString,
    connectionTimeoutMillis: isPatient ? 10_000 : TIMEOUT_MS,
    ...limits,
  })
  // A lost connection shows in the next query. Unheard, its event would end the process.
  pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}))

  async function connect(): Promise<PostgresPoolClient> {
    const client = await pool.connect().catch((error: unknown) => Promise.reject(unavailable(error)))
    let trouble: Error | undefined
    async function query(text: string, values: unknown[]) {
      // A rollback on a dead connection would only wait again. Dropping the connection rolls back.
      if (trouble) throw trouble
      try {
        return await client.query(text, values)
      } catch (error) {
        if (error instanceof pg.DatabaseError && !PASSING_TROUBLE.test(error.code ?? '')) throw error
        throw (trouble = unavailable(error))
      }
    }
    return { query, release: () => client.release(trouble) } as unknown as PostgresPoolClient
  }
  return new Kysely({ dialect: new PostgresDialect({ pool: { connect, end: () => pool.end() } }) })
}
