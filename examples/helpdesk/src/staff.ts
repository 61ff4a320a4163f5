import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto'
import { promisify } from 'node:util'
import { eq } from 'drizzle-orm'
import type { Database } from './database.js'
import { staff } from './schema.js'

export class Staff {
  constructor(private readonly db: Database) {}

  find(id: number) {
    return this.db.select({ id: staff.id, name: staff.name }).from(staff).where(eq(staff.id, id)).get()
  }

  choices() {
    return this.db.select({ value: staff.id, label: staff.name }).from(staff).orderBy(staff.name).all()
  }

  /** Resolves to the member's password. A name that exists gets a new one. */
  async add(name: string): Promise<string> {
    const password = randomBytes(10).toString('hex')
    const passwordHash = await hash(password, randomBytes(16).toString('hex'))
    await this.db
      .insert(staff)
      .values({ name, passwordHash })
      .onConflictDoUpdate({ target: staff.name, set: { passwordHash } })
    return password
  }

  async idFor(name: string, password: string): Promise<number | undefined> {
    const member = await this.db.select().from(staff).where(eq(staff.name, name)).get()
    // An unknown name is hashed too, so that the time does not tell which names exist.
    const given = await hash(password, member?.passwordHash.split(':')[0] ?? '')
    if (member && timingSafeEqual(Buffer.from(given), Buffer.from(member.passwordHash))) return member.id
  }
}

async function hash(password: string, salt: string): Promise<string> {
  const key = await promisify<string, string, number, object, Buffer>(scrypt)(password, salt, 32, { p: 5 })
  return `${salt}:${key.toString('hex')}`
}
