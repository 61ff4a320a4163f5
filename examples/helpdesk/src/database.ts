import { mkdir } from 'node:fs/promises'
import { dirname } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { drizzle } from 'drizzle-orm/libsql'
import { migrate } from 'drizzle-orm/libsql/migrator'

export type Database = Awaited<ReturnType<typeof openDatabase>>

export async function openDatabase(file: string) {
  await mkdir(dirname(file), { recursive: true })
  const db = drizzle(pathToFileURL(file).href)
  await migrate(db, { migrationsFolder: fileURLToPath(new URL('../migrations', import.meta.url)) })
  return db
}
