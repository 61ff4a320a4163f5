import { randomBytes } from 'node:crypto'
import type { Settings } from '../api/config.js'
import type { Session } from '../api/context.js'
import type { ResponseHeaders } from '../api/outcomes.js'
import type { Store } from '../api/store.js'
import { toJson } from '../base/json.js'
import { toList } from '../base/values.js'
import { setCookie } from '../http/headers.js'
import type { Conversation } from '../http/response-notes.js'

type Fields = Record<string, string>

/** The first letter tells signed-in (`u`) from anonymous (`a`), so authenticating a stranger needs no store. */
const ID = /^[ua][\w-]{32}$/

/** How long a request that began before a sign-in can still learn of it. */
const REPLACED_TTL = 5 * 60_000

/** The wall clock counts whole milliseconds, and a request's clock does not. */
const CLOCK_ROUNDING_MS = 1

/** Each id that a request presents costs a call to the store. */
const MAX_IDS = 4

/** What a session needs of its request. */
export interface SessionContext extends Conversation {
  readonly settings: Pick<Settings, 'session'>
  readonly store: Store
  /** By `performance.now()`. */
  readonly startedAt: number
}

/** A browser sends one name twice where two cookies differ in domain or path, as after a change of `cookie.domain`. */
function presentedIds({ request, settings: { session } }: SessionContext): readonly string[] {
  const values = session.header
    ? [request.headers[session.header]]
    : request.cookiesNamed(session.cookie.name)
  return values.filter((id): id is string => typeof id === 'string' && ID.test(id)).slice(0, MAX_IDS)
}

/** An id that the request came with, live or not. */
export function presentedId(context: SessionContext): string | undefined {
  return hasNoCarrier(context) ? undefined : presentedIds(context)[0]
}

export function mayBeSignedIn(context: SessionContext): boolean {
  return !hasNoCarrier(context) && presentedIds(context).some(isUsersId)
}

export const isUsersId = (id: string | undefined) => id?.startsWith('u') ?? false

function hasNoCarrier({ request, settings }: SessionContext): boolean {
  return request.headers[settings.session.header ?? 'cookie'] === undefined
}

/**
 * Reads the store on first use and creates a session on first write. An id that the store does not
 * know is never adopted. Stored fields: `created`, `user`, `value:<key>`, `flash:<key>`, `formKey`, `formFloor`, `form:<nonce>`,
 * and only `replaced` under an id that a sign-in has given up.
 */
export class LazySession implements Session {
  readonly #context: SessionContext
  readonly #store: Store
  readonly #presented: readonly string[]
  /** The ids that may be this visitor's, until the store has been asked. */
  #candidates: readonly string[] | undefined
  #id: string | undefined
  #fields: Promise<Fields> | undefined
  #creating: Promise<void> | undefined
  #hasEnded = false
  /** The visitor signed in while this request ran. A new session's cookie would sign them out again. */
  #wasOvertaken = false

  constructor(context: SessionContext) {
    this.#context = context
    this.#store = context.store
    this.#candidates = this.#presented = presentedIds(context)
  }

  async get<Value>(key: string): Promise<Value | undefined> {
    this.#context.notes.markPersonal()
    const text = (await this.fields())[`value:${key}`]
    return text === undefined ? undefined : (JSON.parse(text) as Value)
  }

  async set(key: string, value: unknown): Promise<void> {
    await (value === undefined ? this.delete(key) : this.write(`value:${key}`, toJson(value)))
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
    // Any other live id among the cookies would sign the visitor in again.
    const ids = new Set(this.#id === undefined ? this.#presented : [this.#id, ...this.#presented])
    for (const id of ids) await this.#store.destroy(id)
    this.#id = this.#candidates = this.#creating = undefined
    this.#fields = Promise.resolve({})
    this.#hasEnded = true
  }

  /** Tells the client of a new or ended session. */
  sendId(headers: ResponseHeaders): void {
    if (this.#id === undefined ? !this.#hasEnded : this.#presented.includes(this.#id)) return
    const { header, cookie } = this.#context.settings.session
    const { name, ...attributes } = cookie
    const value = this.#id ?? ''
    this.#context.notes.markPersonal()
    if (header) headers[header] = value
    else {
      setCookie(this.#context.request, headers, name, { ...attributes, value, maxAge: value ? undefined : 0 })
    }
  }

  /** Of several live sessions, a user's counts before a stranger's, and then the latest. */
  async #read(): Promise<Fields> {
    const ids = this.#candidates ?? toList(this.#id)
    const live: { id: string; fields: Fields }[] = []
    for (const id of ids) {
      const fields = await this.#readLive(id)
      if (fields) live.push({ id, fields })
    }
    if (this.#hasEnded && this.#id === undefined) return {}
    live.sort((a, b) => Number(b.fields.created) - Number(a.fields.created))
    const chosen = live.find(({ fields }) => fields.user !== undefined) ?? live[0]
    this.#candidates = undefined
    this.#id = chosen?.id
    return chosen?.fields ?? {}
  }

  async #readLive(id: string): Promise<Fields | undefined> {
    const { idleTimeout, absoluteTimeout } = this.#context.settings.session
    const fields = await this.#store.read(id, idleTimeout)
    if (fields && Date.now() - Number(fields.created) < absoluteTimeout) return fields
    if (fields?.replaced) {
      const signedInAt = Number(fields.replaced)
      const requestBeganAt = Date.now() - (performance.now() - this.#context.startedAt)
      this.#wasOvertaken ||= signedInAt >= requestBeganAt - CLOCK_ROUNDING_MS
    } else if (fields) await this.#store.destroy(id)
    return undefined
  }

  async #create(kind: 'a' | 'u', fields: Fields): Promise<void> {
    const id = kind + randomBytes(24).toString('base64url')
    fields.created = String(Date.now())
    await this.#store.create(id, fields, this.#context.settings.session.idleTimeout)
    this.#id = id
    this.#fields = Promise.resolve(fields)
  }
}
