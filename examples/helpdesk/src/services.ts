import { openDatabase } from './database.js'
import { DiskFiles, RemoteFiles } from './files.js'
import { Reports } from './reports.js'
import type { settings } from './settings.js'
import { Staff } from './staff.js'
import { Tickets } from './tickets.js'

declare module 'front-command' {
  interface Services extends Awaited<ReturnType<typeof createServices>> {}
  interface User {
    name: string
  }
}

export async function createServices({ DATABASE_FILE, ATTACHMENTS }: typeof settings) {
  const db = await openDatabase(DATABASE_FILE)
  const reports = new Reports(db)
  return {
    // A service that has close() is closed at shutdown.
    connection: db.$client,
    files: /^https?:/.test(ATTACHMENTS) ? new RemoteFiles(ATTACHMENTS) : new DiskFiles(ATTACHMENTS),
    reports,
    staff: new Staff(db),
    tickets: new Tickets(db, () => reports.evict()),
  }
}
