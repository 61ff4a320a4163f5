import { createHash, randomBytes } from 'node:crypto'
import type { User } from 'front-command'
import { type Selectable, sql } from 'kysely'
import { z } from 'zod'
import type { Db } from './database/connections.js'
import type { Database } from './database/database.js'
import type { Tables } from './database/tables.js'
import { hashPassword, isPassword, randomPassword } from './passwords.js'

type Row = Selectable<Tables['users']>
type Member = Pick<Row, 'id' | 'name' | 'role'>

export const ROLES = ['member', 'admin'] as const
export const MIN_PASSWORD = 8
export const newPassword = z.string().min(MIN_PASSWORD).max(1000)
export const USER_NAME = /^[\p{L}\d][\p{L}\p{M}\d._@-]{0,63}$/u

/** A token is random and long, so a fast hash protects it. */
const digest = (text: string) => createHash('sha256').update(text).digest('base64url')
/** The lower case of İ is an i with a second dot, which nobody types. Names that were stored with it still count. */
const lowered = (name: string) => name.normalize('NFC').toLowerCase()
const spelled = (name: string) => lowered(name).replaceAll('i\u0307', 'i').normalize('NFC')
const userOf = ({ id, name, typed_name, role, password_hash }: Row): User => ({
  id,
  name: typed_name ?? name,
  roles: [role],
  isAdmin: role === 'admin',
  passwordHash: password_hash,
})

export class Users {
  constructor(private readonly database: Database) {}

  /** There is no fixed default. A random password is told once, by the process that created the user. */
  async createFirstAdmin(tell: (line: string) => void): Promise<void> {
    const marks = this.database.read.selectFrom('marks').select('at')
    if (await marks.where('name', '=', 'first admin removed').executeTakeFirst()) return
    if (await this.#byName('admin')) return
    const given = process.env.ADMIN_PASSWORD
    const password = given || randomPassword()
    if ((await this.add('admin', password, 'admin')) && !given) {
      tell(`Created the user admin, shown only this once, with the password: ${password}`)
    }
  }

  all(): Promise<Member[]> {
    return this.#members().orderBy('users.name').execute()
  }

  find(id: number): Promise<Member | undefined> {
    return this.#members().where('id', '=', id).executeTakeFirst()
  }

  /** False if that would leave no admin. */
  setRole(id: number, role: Row['role']): Promise<boolean> {
    return this.database.write(async (db) => {
      if (role !== 'admin' && (await isLastAdmin(db, id))) return false
      await db.updateTable('users').set({ role }).where('id', '=', id).execute()
      return true
    })
  }

  /** Their sessions and tokens end with them. False if that would leave no admin. */
  remove(id: number): Promise<boolean> {
    return this.database.write(async (db) => {
      if (await isLastAdmin(db, id)) return false
      const removed = await db.deleteFrom('users').where('id', '=', id).returning('name').executeTakeFirst()
      if (removed?.name === 'admin') {
        // Or the next start would create this user again.
        const mark = db.insertInto('marks').values({ name: 'first admin removed', at: Date.now() })
        await mark.onConflict((conflict) => conflict.doNothing()).execute()
      }
      return true
    })
  }

  /** False if the name is taken. */
  async add(name: string, password: string, role: Row['role']): Promise<boolean> {
    if (await this.#byName(name)) return false
    const row = {
      name: spelled(name),
      typed_name: name.normalize(),
      role,
      password_hash: await hashPassword(password),
    }
    const result = await this.database.write((db) =>
      db
        .insertInto('users')
        .values(row)
        .onConflict((conflict) => conflict.column('name').doNothing())
        .executeTakeFirst(),
    )
    return result.numInsertedOrUpdatedRows === 1n
  }

  /** False if there is no such user. */
  async setPassword(name: string, password: string): Promise<boolean> {
    const row = await this.#byName(name)
    if (!row) return false
    const hash = await hashPassword(password)
    await this.database.write((db) =>
      db.updateTable('users').set('password_hash', hash).where('id', '=', row.id).execute(),
    )
    return true
  }

  /** Only if the password is still the one that `verify` saw, so that a request which is sent twice changes it once. */
  async replacePassword({ passwordHash = '' }: User, wanted: string): Promise<void> {
    const hash = await hashPassword(wanted)
    await this.database.write((db) =>
      db.updateTable('users').set('password_hash', hash).where('password_hash', '=', passwordHash).execute(),
    )
  }

  /** The user, if name and password are right. */
  async verify(name: string, password: string): Promise<User | undefined> {
    const row = await this.#byName(name)
    return (await isPassword(password, row?.password_hash)) && row ? userOf(row) : undefined
  }

  /** A session that an earlier release began has a digest of the password after the id, in place of a stamp. */
  async bySessionKey(key: string): Promise<User | undefined> {
    const [id, ofPassword] = key.split(':')
    const row = await this.database.read
      .selectFrom('users')
      .selectAll()
      .where('id', '=', Number(id))
      .executeTakeFirst()
    return row && digest(row.password_hash).startsWith(ofPassword ?? '') ? userOf(row) : undefined
  }

  async createToken(name: string): Promise<string | undefined> {
    const row = await this.#byName(name)
    if (!row) return undefined
    const token = `shelf_${randomBytes(32).toString('base64url')}`
    await this.database.write((db) =>
      db
        .insertInto('tokens')
        .values({ hash: digest(token), user_id: row.id })
        .execute(),
    )
    return token
  }

  /** How many there were. Undefined if there is no such user. */
  async revokeTokens(name: string): Promise<number | undefined> {
    const row = await this.#byName(name)
    const result =
      row &&
      (await this.database.write((db) =>
        db.deleteFrom('tokens').where('user_id', '=', row.id).executeTakeFirst(),
      ))
    return result && Number(result.numDeletedRows)
  }

  async byToken(token: string): Promise<User | undefined> {
    const row = await this.database.read
      .selectFrom('tokens')
      .innerJoin('users', 'users.id', 'tokens.user_id')
      .selectAll('users')
      .where('hash', '=', digest(token))
      .executeTakeFirst()
    return row && userOf(row)
  }

  #members() {
    const name = sql<string>`coalesce(typed_name, name)`.as('name')
    return this.database.read.selectFrom('users').select(['id', name, 'role'])
  }

  async #byName(name: string): Promise<Row | undefined> {
    if (!USER_NAME.test(spelled(name))) return undefined
    return this.database.read
      .selectFrom('users')
      .selectAll()
      .where('name', 'in', [lowered(name), spelled(name)])
      .orderBy(sql`name = ${lowered(name)}`, 'desc')
      .executeTakeFirst()
  }
}

/** It locks the admins' rows, so that two of them cannot remove each other at the same moment. */
async function isLastAdmin(db: Db, id: number): Promise<boolean> {
  const admins = await db
    .updateTable('users')
    .set('role', 'admin')
    .where('role', '=', 'admin')
    .returning('id')
    .execute()
  return admins.length === 1 && admins[0]?.id === id
}
