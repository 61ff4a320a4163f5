import { HttpError } from 'front-command'
import type { Kysely } from 'kysely'
import type { Tables } from './tables.js'

export type Engine = 'sqlite' | 'postgres'

/** A connection, or a transaction on one. */
export type Db = Kysely<Tables>

export interface Connections {
  read: Db
  write: Db
  /** For `/health`, where visitors could take all the others. */
  probe?: Db
}

/** Nothing was written, and nothing will be. */
export function unavailable(cause: unknown): HttpError {
  return new HttpError(503, 'error.database', { cause, headers: { 'retry-after': '5' } })
}
