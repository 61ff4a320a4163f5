import { randomBytes } from 'node:crypto'
import type { Settings } from '../api/config.js'
import type { Session } from '../api/context.js'
import type { ResponseHeaders } from '../api/outcomes.js'
import type { Store } from '../api/store.js'
import { setCookie } from '../http/headers.js'
import type { Conversation } from '../http/response-notes.js'

type Fields = Record<string, string>

/** The first letter tells signed-in (`u`) from anonymous (`a`), so authenticating a stranger needs no store. */
const ID = /^[ua][\w-]{32}$/

/** How long a request that began before a sign-in can still learn of it. */
const REPLACED_TTL = 5 * 60_000

/** The wall clock counts whole milliseconds, and a request's clock does not. */
const CLOCK_ROUNDING_MS = 1

/** What a session needs of its request. */
export interface SessionContext extends Conversation {
  readonly settings: Pick<Settings, 'session'>
  readonly store: Store
  /** By `performance.now()`. */
  readonly startedAt: number
}

export function presentedId({ request, settings: { session } }: SessionContext): string | undefined {
  const id = session.header ? request.headers[session.header] : request.cookies[session.cookie.name]
  return typeof id === 'string' && ID.test(id) ? id : undefined
}

export function mayBeSignedIn(context: SessionContext): boolean {
  return presentedId(context)?.startsWith('u') ?? false
}

/**
 * Reads the store on first use and creates a session on first write. An id that the store does not
 * know is never adopted. Stored fields: `created`, `user`, `value:<key>`, `flash:<key>`, `formKey`, `formFloor`, `form:<nonce>`,
 * and only `replaced` under an id that a sign-in has given up.
 */
export class LazySession implements Session {
  readonly #context: SessionContext
  readonly #store: Store
  readonly #presented: string | undefined
  #id: string | undefined
  #fields: Promise<Fields> | undefined
  #creating: Promise<void> | undefined
  #hasEnded = false
  /** The visitor signed in while this request ran. A new session's cookie would sign them out again. */
  #wasOvertaken = false

  constructor(context: SessionContext) {
    this.#context = context
    this.#store = context.store
    this.#id = this.#presented = presentedId(context)
  }

  async get<Value>(key: string): Promise<Value | undefined> {
    this.#context.notes.markPersonal()
    const text = (await this.fields())[`value:${key}`]
    return text === undefined ? undefined : (JSON.parse(text) as Value)
  }

  async set(key: string, value: unknown): Promise<void> {
    await (value === undefined ? this.delete(key) : this.write(`value:${key}`, JSON.stringify(value)))
  }

  async delete(key: string): Promise<void> {
    await this.take(`value:${key}`)
  }

  /** The fields as first read, with this request's own writes. */
  fields(): Promise<Fields> {
    return (this.#fields ??= this.#read())
  }

  /** The fields as they are now, with what other requests wrote meanwhile. */
  refresh(): Promise<Fields> {
    return (this.#fields = this.#read())
  }

  /** A write to a session that ended during this request is dropped: it must not bring the session back. */
  async write(key: string, value: string, mode: 'set' | 'add' = 'set'): Promise<boolean> {
    const fields = await this.fields()
    if (this.#id === undefined && !this.#wasOvertaken) await (this.#creating ??= this.#create('a', fields))
    const isWritten = this.#id !== undefined && (await this.#store[mode](this.#id, key, value))
    if (isWritten) fields[key] = value
    return isWritten
  }

  async take(key: string): Promise<string | undefined> {
    delete (await this.fields())[key]
    return this.#id === undefined ? undefined : this.#store.take(this.#id, key)
  }

  async userId(): Promise<string | undefined> {
    return (await this.fields()).user
  }

  /** Moves to a new id, so one that was planted or seen earlier is worthless. Another user's values stay behind. */
  async signIn(user: string): Promise<void> {
    const fields = await this.refresh()
    if (this.#id !== undefined) {
      await this.#store.create(this.#id, { replaced: String(Date.now()) }, REPLACED_TTL)
    }
    await this.#create('u', (fields.user ?? user) === user ? { ...fields, user } : { user })
  }

  async destroy(): Promise<void> {
    if (this.#id !== undefined) await this.#store.destroy(this.#id)
    this.#id = this.#creating = undefined
    this.#fields = Promise.resolve({})
    this.#hasEnded = true
  }

  /** Tells the client of a new or ended session. */
  sendId(headers: ResponseHeaders): void {
    if (this.#id === undefined ? !this.#hasEnded : this.#id === this.#presented) return
    const { header, cookie } = this.#context.settings.session
    const { name, ...attributes } = cookie
    const value = this.#id ?? ''
    this.#context.notes.markPersonal()
    if (header) headers[header] = value
    else {
      setCookie(this.#context.request, headers, name, { ...attributes, value, maxAge: value ? undefined : 0 })
    }
  }

  async #read(): Promise<Fields> {
    if (this.#id === undefined) return {}
    const { idleTimeout, absoluteTimeout } = this.#context.settings.session
    const fields = await this.#store.read(this.#id, idleTimeout)
    if (fields && Date.now() - Number(fields.created) < absoluteTimeout) return fields
    if (fields?.replaced) {
      const signedInAt = Number(fields.replaced)
      const requestBeganAt = Date.now() - (performance.now() - this.#context.startedAt)
      this.#wasOvertaken = signedInAt >= requestBeganAt - CLOCK_ROUNDING_MS
    } else if (fields) await this.#store.destroy(this.#id)
    this.#id = undefined
    return {}
  }

  async #create(kind: 'a' | 'u', fields: Fields): Promise<void> {
    const id = kind + randomBytes(24).toString('base64url')
    fields.created = String(Date.now())
    await this.#store.create(id, fields, this.#context.settings.session.idleTimeout)
    this.#id = id
    this.#fields = Promise.resolve(fields)
  }
}
