import type { ServiceTools } from 'front-command'
import { openDatabase } from './database.js'
import { DiskFiles, RemoteFiles } from './files.js'
import { Mail } from './mail.js'
import { Reports } from './reports.js'
import type { Settings } from './settings.js'
import { Staff } from './staff.js'
import { Tickets } from './tickets.js'

declare module 'front-command' {
  interface Services extends Awaited<ReturnType<typeof createServices>> {}
  interface User {
    id: number
    name: string
    passwordHash: string
  }
}

export async function createServices(settings: Settings, tools: ServiceTools) {
  const { DATABASE_FILE, ATTACHMENTS, SMTP_URL, MAIL_FROM } = settings
  const database = await openDatabase(DATABASE_FILE)
  const reports = new Reports(database)
  database.onCommit = () => reports.evict()
  return {
    // A service that has close() is closed at shutdown.
    database,
    files: /^https?:/.test(ATTACHMENTS) ? new RemoteFiles(ATTACHMENTS) : new DiskFiles(ATTACHMENTS),
    mail: new Mail(tools, SMTP_URL, MAIL_FROM),
    reports,
    staff: new Staff(database),
    tickets: new Tickets(database),
  }
}
