import type { Services } from 'front-command'
import { Database } from './database/database.js'
import { DatabaseStore } from './database-store.js'
import type { Progress } from './import/import-books.js'
import { RecentBooks } from './recent-books.js'
import { Shelf } from './shelf.js'
import { Slots } from './slots.js'
import { Stash } from './stash.js'
import { Users } from './users.js'

interface Pingable {
  ping(): Promise<void>
}

declare module 'front-command' {
  interface Services {
    database: Database
    shelf: Shelf
    users: Users
    stash: Stash
    /** How far each user's import on this machine is. */
    imports: Map<unknown, Progress | undefined>
    /** How many of each may run at a time. */
    slots: Record<'import' | 'longExport' | 'shortPdf', Slots>
    recentBooks: RecentBooks
    /** What `/health` asks. */
    backends: Record<string, Pingable>
  }

  interface User {
    name?: string
    isAdmin?: boolean
    passwordHash?: string
  }
}

export async function openServices(store: DatabaseStore | Pingable): Promise<Services> {
  const database = await Database.open()
  if (store instanceof DatabaseStore) store.use(database)
  const shelf = new Shelf(database)
  const users = new Users(database)
  await users.createFirstAdmin(console.log)
  return {
    database,
    shelf,
    users,
    stash: new Stash(database),
    imports: new Map(),
    slots: { import: new Slots(3), longExport: new Slots(4), shortPdf: new Slots(24) },
    recentBooks: new RecentBooks(shelf),
    backends: store instanceof DatabaseStore ? { database } : { database, sessions: store },
  }
}
