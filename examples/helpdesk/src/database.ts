import { AsyncLocalStorage } from 'node:async_hooks'
import { mkdir } from 'node:fs/promises'
import { dirname } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath, pathToFileURL } from 'node:url'
import type { Client, Transaction } from '@libsql/client'
import { drizzle, type LibSQLDatabase } from 'drizzle-orm/libsql'
import { migrate } from 'drizzle-orm/libsql/migrator'
import { HttpError } from 'front-command'

const LOCK_WAIT_MS = 10_000

export async function openDatabase(file: string) {
  await mkdir(dirname(file), { recursive: true })
  const db = drizzle(pathToFileURL(file).href)
  // With a write-ahead log, a read never waits for a write.
  await db.run('pragma journal_mode = wal')
  await migrate(db, { migrationsFolder: fileURLToPath(new URL('../migrations', import.meta.url)) })
  return new Database(db)
}

/** A transaction, which takes SQLite's lock only at its first write. */
interface Unit {
  begun?: Promise<Transaction>
  db?: LibSQLDatabase
  hasEnded?: boolean
}

export class Database {
  onCommit = () => {}
  private readonly current = new AsyncLocalStorage<Unit>()

  constructor(private readonly root: LibSQLDatabase & { $client: Client }) {}

  /** The open transaction, if the caller runs in one that has written. */
  get db(): LibSQLDatabase {
    return this.current.getStore()?.db ?? this.root
  }

  /** Commits if `work` resolves, and rolls back if it throws. Within another transaction, it joins that one. */
  async transaction<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.current.getStore()) return work()
    const unit: Unit = {}
    try {
      const result = await this.current.run(unit, work)
      await (await unit.begun)?.commit()
      if (unit.begun) this.onCommit()
      return result
    } finally {
      unit.hasEnded = true
      void unit.begun?.then((transaction) => transaction.close()).catch(() => {})
    }
  }

  async write<Result>(query: (db: LibSQLDatabase) => Promise<Result>): Promise<Result> {
    const unit = this.current.getStore()
    if (!unit) return this.transaction(() => this.write(query))
    // A command that has run out of time may still be running.
    if (unit.hasEnded) throw new Error('The transaction has ended.')
    const transaction = await (unit.begun ??= this.begin())
    // Drizzle only sends statements to it, as to a client.
    return query((unit.db ??= drizzle({ client: transaction as unknown as Client })))
  }

  close(): void {
    this.root.$client.close()
  }

  /** SQLite has one writer at a time, and its own way to wait for the lock would stop the whole process. */
  private async begin(): Promise<Transaction> {
    for (const giveUpAt = Date.now() + LOCK_WAIT_MS; Date.now() < giveUpAt; await sleep(20)) {
      const transaction = await this.root.$client.transaction('deferred')
      try {
        // If libsql's own transaction('write') meets a lock, that connection can never commit again.
        await transaction.executeMultiple('rollback; begin immediate')
        return transaction
      } catch (error) {
        transaction.close()
        if ((error as { code?: string }).code !== 'SQLITE_BUSY') throw error
      }
    }
    throw new HttpError(503, 'The database is busy. Try again in a moment.')
  }
}
