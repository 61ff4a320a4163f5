import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto'
import { promisify } from 'node:util'
import { and, eq } from 'drizzle-orm'
import type { Database } from './database.js'
import { staff } from './schema.js'

export type Member = typeof staff.$inferSelect

/** It changes with the password, and tells nothing of it. */
export function passwordVersion({ passwordHash }: Member): string {
  return createHash('sha256').update(passwordHash).digest('hex').slice(0, 16)
}

const folded = (text: string) => text.normalize().toLowerCase()

export class Staff {
  constructor(private readonly database: Database) {}

  find(id: number) {
    return this.database.db.select().from(staff).where(eq(staff.id, id)).get()
  }

  /** Letter case counts only where two members differ in nothing else. */
  async named(name: string): Promise<Member | undefined> {
    const all = await this.database.db.select().from(staff).orderBy(staff.id)
    return all.find((one) => one.name === name) ?? all.find((one) => folded(one.name) === folded(name))
  }

  /** Several members may share an address. */
  async withNameOrEmail(text: string): Promise<Member[]> {
    const named = await this.named(text)
    const all = await this.database.db.select().from(staff).orderBy(staff.id)
    return all.filter(({ id, email }) => id === named?.id || (email && folded(email) === folded(text)))
  }

  choices() {
    return this.database.db
      .select({ value: staff.id, label: staff.name })
      .from(staff)
      .orderBy(staff.name)
      .all()
  }

  /** Resolves to the member's password. A name that exists gets a new one. */
  async add(name: string, email?: string): Promise<string> {
    const password = randomBytes(10).toString('hex')
    const changes = { email, passwordHash: await hash(password) }
    const member = { name: (await this.named(name))?.name ?? name, ...changes }
    await this.database.write((db) =>
      db.insert(staff).values(member).onConflictDoUpdate({ target: staff.name, set: changes }),
    )
    return password
  }

  /** Resolves to false if the password has changed since `member` was read. */
  async setPassword(member: Member, password: string): Promise<boolean> {
    const passwordHash = await hash(password)
    const isUnchanged = and(eq(staff.id, member.id), eq(staff.passwordHash, member.passwordHash))
    const result = await this.database.write((db) =>
      db.update(staff).set({ passwordHash }).where(isUnchanged),
    )
    return result.rowsAffected === 1
  }

  async idFor(name: string, password: string): Promise<number | undefined> {
    const member = await this.named(name)
    // An unknown name is hashed too, so that the time does not tell which names exist.
    const given = await hash(password, member?.passwordHash.split(':')[0])
    if (member && timingSafeEqual(Buffer.from(given), Buffer.from(member.passwordHash))) return member.id
  }
}

async function hash(password: string, salt = randomBytes(16).toString('hex')): Promise<string> {
  const key = await promisify<string, string, number, object, Buffer>(scrypt)(password, salt, 32, { p: 5 })
  return `${salt}:${key.toString('hex')}`
}
