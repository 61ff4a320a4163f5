import type { Settings } from '../api/config.js'
import type { Session } from '../api/context.js'
import type { ResponseHeaders } from '../api/outcomes.js'
import type { Store } from '../api/store.js'
import { toJson } from '../base/json.js'
import { toList } from '../base/values.js'
import { isNavigation } from '../http/caching.js'
import { setCookie } from '../http/headers.js'
import type { Conversation } from '../http/response-notes.js'
import {
  anonymousId,
  isOwnedBy,
  isRememberedId,
  isSessionId,
  isUsersId,
  namesOwner,
  usersId,
} from './session-id.js'

export { isUsersId }

type Fields = Record<string, string>

export interface SignIn {
  /** What the command gave to `signIn()`, and `loadUser` will get. */
  key: string
  /** The user's own id. An application's key may hold more, and change with the password. */
  owner: string
  stamp: string | undefined
  /** Undefined leaves it as it is for a user who is signed in already. */
  remember: boolean | undefined
}

/** How long a request with the id from before a sign-in can still learn of that sign-in. */
const REPLACED_TTL = 5 * 60_000

/** The wall clock counts whole milliseconds, and a request's clock does not. */
const CLOCK_ROUNDING_MS = 1

/** Each id that a request presents costs a call to the store. */
const MAX_IDS = 4

/** A copy, and no way to the new session: whoever has the old id learns nothing that happened after the sign-in. */
interface Move {
  key: string
  fields: Fields
  until: number
}

function fieldsMovedOn(text: string | undefined, key: string): Fields | undefined {
  const move = text === undefined ? undefined : (JSON.parse(text) as Move)
  return move?.key === key && move.until > Date.now() ? move.fields : undefined
}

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
  return values.filter(isSessionId).slice(0, MAX_IDS)
}

/** An id that the request came with, live or not. */
export function presentedId(context: SessionContext): string | undefined {
  return hasNoCarrier(context) ? undefined : presentedIds(context)[0]
}

export function mayBeSignedIn(context: SessionContext): boolean {
  return !hasNoCarrier(context) && presentedIds(context).some(isUsersId)
}

function hasNoCarrier({ request, settings }: SessionContext): boolean {
  return request.headers[settings.session.header ?? 'cookie'] === undefined
}

/**
 * Reads the store on first use and creates a session on first write. An id that the store does not
 * know is never adopted. Stored fields: `created`, `user`, `stamp`, `value:<key>`, `flash:<key>`, `draft:<digest>`,
 * `formKey`, `formFloor`, `form:<nonce>`, `formerId` where a sign-in has ended in this browser,
 * and only `replaced` and `movedOn` under an id that a sign-in has given up.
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
  #isGone = false
  /** What a sign-in took along from the presented id. Its answer may never have arrived, as in a double click. */
  #movedOn: string | undefined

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
    this.#context.notes.markPersonal()
    await (value === undefined ? this.delete(key) : this.write(`value:${key}`, toJson(value)))
  }

  async delete(key: string): Promise<void> {
    this.#context.notes.markPersonal()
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
    if (this.#id === undefined && !this.#wasOvertaken) await (this.#creating ??= this.#start(fields))
    const isWritten = this.#id !== undefined && (await this.#store[mode](this.#id, key, value))
    if (isWritten) fields[key] = value
    return isWritten
  }

  async take(key: string): Promise<string | undefined> {
    delete (await this.fields())[key]
    return this.#id === undefined ? undefined : this.#store.take(this.#id, key)
  }

  /** Moves to a new id, against session fixation. Values of another user's session are not carried over. */
  async signIn({ key, owner, stamp, remember }: SignIn): Promise<void> {
    const { user, formerId, movedOn = this.#movedOn, ...fields } = await this.refresh()
    const lastId = user === undefined ? formerId : this.#id
    const isSamePerson = user === key || lastId === undefined || isOwnedBy(lastId, owner)
    const kept = Object.entries(fields).filter(([name]) =>
      name.startsWith('draft:') ? isSamePerson : name !== 'stamp' && (user ?? key) === key,
    )
    const wasRemembered = user !== undefined && isSamePerson && isRememberedId(this.#id ?? '')
    const taken = { ...fieldsMovedOn(movedOn, key), ...Object.fromEntries(kept) }
    if (this.#id !== undefined) {
      const move = JSON.stringify({ key, fields: taken, until: Date.now() + REPLACED_TTL } satisfies Move)
      await this.#store.create(this.#id, { replaced: String(Date.now()), movedOn: move }, REPLACED_TTL)
    }
    await this.#create(usersId(owner, remember ?? wasRemembered), {
      ...taken,
      user: key,
      ...(stamp && { stamp }),
    })
  }

  /** The id that this request has signed in to. */
  get newSignIn(): string | undefined {
    return isUsersId(this.#id) && !this.#presented.includes(this.#id ?? '') ? this.#id : undefined
  }

  /** Takes over an earlier request's `newSignIn`. */
  resume(id: string): void {
    this.#id = id
    this.#candidates = this.#fields = undefined
  }

  /** Whether the store was asked for the session that the request came with, and no longer has it. */
  get isGone(): boolean {
    return this.#isGone
  }

  /** Ends the sign-in for good, with the user's values. The session stays, so that a form's text can wait in it. */
  async endSignIn(owner: string): Promise<void> {
    await this.write('formerId', usersId(owner))
    for (const name of Object.keys(await this.fields())) {
      if (/^(value|flash):/.test(name)) await this.take(name)
    }
    // It goes last, so that the next request finishes the work if this one fails.
    await this.take('user')
  }

  /** Whether this request has signed a user out. */
  get hasSignedOut(): boolean {
    return this.#hasEnded && this.#presented.some(isUsersId)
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
    const { header, cookie, rememberTimeout } = this.#context.settings.session
    const { name, ...attributes } = cookie
    const value = this.#id ?? ''
    this.#context.notes.markPersonal()
    if (header) headers[header] = value
    else {
      const { request } = this.#context
      // Chromium drops a `no-store` page from its back/forward cache once it has counted a change of a cookie. For the
      // page that the sign-in redirected to, its count begins below zero. So the cookie is changed before it goes.
      if (this.hasSignedOut && isNavigation(request)) {
        setCookie(request, headers, name, { ...attributes, value: 'ended' })
      }
      const lifetime = isRememberedId(value) ? Math.ceil(rememberTimeout / 1000) : undefined
      setCookie(request, headers, name, { ...attributes, value, maxAge: value ? lifetime : 0 })
    }
  }

  /** Of several live sessions, a user's counts before an anonymous visitor's, and then the latest. */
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
    this.#isGone ||= ids.length > 0 && !chosen
    this.#candidates = undefined
    this.#id = chosen?.id
    return chosen?.fields ?? {}
  }

  async #readLive(id: string): Promise<Fields | undefined> {
    const { idleTimeout, absoluteTimeout } = this.#timeoutsOf(id)
    const fields = await this.#store.read(id, idleTimeout)
    if (fields && Date.now() - Number(fields.created) < absoluteTimeout) return fields
    if (fields?.replaced) {
      this.#movedOn ??= fields.movedOn
      const signedInAt = Number(fields.replaced)
      const requestBeganAt = Date.now() - (performance.now() - this.#context.startedAt)
      this.#wasOvertaken ||= signedInAt >= requestBeganAt - CLOCK_ROUNDING_MS
    } else if (fields) await this.#store.destroy(id)
    return undefined
  }

  #timeoutsOf(id: string): { idleTimeout: number; absoluteTimeout: number } {
    const { session } = this.#context.settings
    if (!isRememberedId(id)) return session
    return { idleTimeout: session.rememberTimeout, absoluteTimeout: session.rememberTimeout }
  }

  #start(fields: Fields): Promise<void> {
    const formerId = this.#presented.find(namesOwner)
    if (formerId) fields.formerId = formerId
    if (this.#movedOn) fields.movedOn = this.#movedOn
    return this.#create(anonymousId(), fields)
  }

  async #create(id: string, fields: Fields): Promise<void> {
    fields.created = String(Date.now())
    await this.#store.create(id, fields, this.#timeoutsOf(id).idleTimeout)
    this.#id = id
    this.#fields = Promise.resolve(fields)
  }
}
