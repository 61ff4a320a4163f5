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

export class Database {
  onCommit = () => {}
  private readonly current = new AsyncLocalStorage<LibSQLDatabase>()

  constructor(private readonly root: LibSQLDatabase & { $client: Client }) {}

  /** The open transaction, if the caller runs in one. */
  get db(): LibSQLDatabase {
    return this.current.getStore() ?? this.root
  }

  /** Commits if `work` resolves, and rolls back if it throws. Within another transaction, it joins that one. */
  async transaction<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.current.getStore()) return work()
    const transaction = await this.begin()
    try {
      // Drizzle only sends statements to it, as to a client.
      const result = await this.current.run(drizzle({ client: transaction as unknown as Client }), work)
      await transaction.commit()
      this.onCommit()
      return result
    } finally {
      transaction.close()
    }
  }

  write<Result>(query: (db: LibSQLDatabase) => Promise<Result>): Promise<Result> {
    return this.transaction(async () => query(this.db))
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
