import { randomUUID } from 'node:crypto'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Database } from './database/database.js'

const KEPT_MS = 24 * 60 * 60_000
/** Small enough for the time limit of a statement. */
const PART_BYTES = 1024 * 1024

/** Keeps something for a day, such as a previewed file or an import's report. It is in the database, so that every machine has it. */
export class Stash {
  constructor(private readonly database: Database) {}

  /** Gives the name to ask for. */
  async put(bytes: Buffer, name: string = randomUUID()): Promise<string> {
    const entry = { name, expires_at: Date.now() + KEPT_MS }
    await this.database.write(async (db) => {
      await db.deleteFrom('stash').where('expires_at', '<', Date.now()).execute()
      for (let part = 0; part === 0 || part * PART_BYTES < bytes.length; part++) {
        const piece = bytes.subarray(part * PART_BYTES, (part + 1) * PART_BYTES)
        await db
          .insertInto('stash')
          .values({ ...entry, part, bytes: piece })
          .onConflict((conflict) => conflict.doNothing())
          .execute()
        await nextTurn()
      }
    })
    return name
  }

  async get(name: string): Promise<Buffer | undefined> {
    const parts = this.database.read
      .selectFrom('stash')
      .select('bytes')
      .where('name', '=', name)
      .where('expires_at', '>', Date.now())
    const pieces: Uint8Array[] = []
    for (;;) {
      const row = await parts.where('part', '=', pieces.length).executeTakeFirst()
      if (!row) return pieces.length > 0 ? Buffer.concat(pieces) : undefined
      pieces.push(new Uint8Array(row.bytes))
      await nextTurn()
    }
  }
}
