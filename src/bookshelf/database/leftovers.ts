/**
 * `pg_restore --clean` drops only what its dump holds. So after a return to an older dump, the tables of later
 * migrations are still there, with the rows of the time that was undone, and would stop the next upgrade.
 */
import { sql } from 'kysely'
import type { Db } from './connections.js'

/** The tables that each migration makes, with their columns. Those of the first release are in every dump. */
const TABLES: Record<string, Record<string, string>> = {
  '0005-words': { vocabulary: 'word reversed letters' },
  '0008-sessions-and-stash': {
    sessions: 'id fields is_stranger expires_at',
    counters: 'name count expires_at',
    stash: 'name part expires_at bytes',
    marks: 'name at',
  },
}

/** Before a migration that is not on record. A table with other columns is another application's, and stays. */
export async function dropLeftoversOf(migration: string, db: Db): Promise<void> {
  for (const [table, columns] of Object.entries(TABLES[migration] ?? {})) {
    const { rows } = await sql<{ name: string }>`select column_name as name from information_schema.columns
      where table_schema = current_schema() and table_name = ${table} order by ordinal_position`.execute(db)
    if (rows.map(({ name }) => name).join(' ') === columns) await db.schema.dropTable(table).execute()
  }
}
