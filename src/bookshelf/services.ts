import type { Services } from 'front-command'
import { Database } from './database/database.js'
import { RecentBooks } from './recent-books.js'
import { Shelf } from './shelf.js'
import { Users } from './users.js'

interface Pingable {
  ping(): Promise<void>
}

declare module 'front-command' {
  interface Services {
    database: Database
    shelf: Shelf
    users: Users
    recentBooks: RecentBooks
    /** What `/health` asks. */
    backends: Record<string, Pingable>
  }

  interface User {
    name?: string
    isAdmin?: boolean
  }
}

export async function openServices(sessions?: Pingable): Promise<Services> {
  const database = await Database.open()
  const shelf = new Shelf(database)
  const users = new Users(database)
  await users.createFirstAdmin(console.log)
  return {
    database,
    shelf,
    users,
    recentBooks: new RecentBooks(shelf),
    backends: { database, ...(sessions && { sessions }) },
  }
}
