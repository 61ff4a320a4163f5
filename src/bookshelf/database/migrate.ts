/**
 * Keeps the same record as Kysely's Migrator, which cannot do this job. It makes its tables before it has a lock,
 * takes those of any schema for its own, and locks a session, which PgBouncer lends to other clients.
 */
import { HttpError } from 'front-command'
import { sql } from 'kysely'
import type { Db, Engine } from './connections.js'
import { indexBooks } from './indexer.js'
import { dropLeftoversOf } from './leftovers.js'
import { migrationsFor } from './migrations.js'
import { addStarterIsbns } from './starter-books.js'

/** Any number that no other application locks. */
const LOCK_ID = 7_260_057_435

/**
 * The migrations are one transaction, so a crash leaves no half of them, and a second process waits and finds nothing
 * to do. The books are indexed afterwards, when the table is no longer locked against the servers that still run.
 */
export async function migrate(connection: Db, engine: Engine): Promise<void> {
  const inTurn = <Result>(work: (db: Db) => Promise<Result>) =>
    connection.transaction().execute(async (db) => {
      if (engine === 'postgres') await preparePostgres(db)
      return work(db)
    })
  try {
    await inTurn((db) => runPending(db, engine))
    await indexBooks(inTurn)
  } catch (error) {
    const cause = (error instanceof HttpError ? error.cause : error) as Error
    throw new Error(`The database cannot be opened: ${cause.message || cause.name}.`, { cause: error })
  }
}

async function preparePostgres(db: Db): Promise<void> {
  await sql`select pg_advisory_xact_lock(${sql.lit(LOCK_ID)})`.execute(db)
  // A database has each extension once, and another application may have put this one in its own schema.
  await sql`select set_config('search_path', current_setting('search_path') || ',' || extnamespace::regnamespace, true)
    from pg_extension where extname = 'pg_trgm'`.execute(db)
}

async function runPending(db: Db, engine: Engine): Promise<void> {
  const migrations = migrationsFor(engine)
  await sql`create table if not exists kysely_migration (
    name varchar(255) not null primary key, "timestamp" varchar(255) not null)`.execute(db)
  const done = (await db.selectFrom('kysely_migration').select('name').execute()).map(({ name }) => name)
  const unknown = done.find((name) => !(name in migrations))
  if (unknown) throw new Error(`it has the migration ${unknown}, so it was written by a later release`)

  for (const [name, run] of Object.entries(migrations)) {
    if (done.includes(name)) continue
    if (engine === 'postgres') await dropLeftoversOf(name, db)
    await run(db)
    await db.insertInto('kysely_migration').values({ name, timestamp: new Date().toISOString() }).execute()
  }
  // On a shelf that is in use, these books may stand for other editions by now.
  if (done.length === 0) await addStarterIsbns(db)
}
