import { z } from 'zod'
import { openDatabase } from './database.js'
import { settings } from './settings.js'
import { Staff } from './staff.js'

const [name, email] = process.argv.slice(2).map((text) => text.trim())
if (!name || !z.email().optional().safeParse(email).success) {
  throw new Error('Give a name, and an address for mails: npm run add-staff -- ann ann@example.org')
}

const database = await openDatabase(settings.DATABASE_FILE)
console.log(`The password of ${name} is ${await new Staff(database).add(name, email)}`)
database.close()
