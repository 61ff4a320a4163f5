import type { HostRequest } from '../api/host.js'
import { toJson } from '../base/json.js'
import { type LazySession, presentedId, type SessionContext } from './session.js'

const PREFIX = 'flash:'

export interface FlashContext extends SessionContext {
  readonly host: Pick<HostRequest, 'method'>
  readonly session: LazySession
}

export type Messages = ReadonlyMap<string, unknown>

/** The messages for the next page that the visitor sees. */
export class Flash {
  readonly #context: FlashContext
  /** Those that this request has added or taken, and no page has shown yet. */
  readonly #unshown = new Map<string, unknown>()
  /** The keys of those that an earlier request left. */
  readonly #taken = new Set<string>()
  #isWithheld = false
  #wasShown = false

  constructor(context: FlashContext) {
    this.#context = context
  }

  get hasUnshown(): boolean {
    return this.#unshown.size > 0
  }

  get wasShown(): boolean {
    return this.#wasShown
  }

  add(key: string, value: unknown): void {
    this.#context.notes.markPersonal()
    this.#unshown.set(key, value)
  }

  /** What this request has added, less the `earlier` messages. */
  added(earlier?: Messages): Messages {
    const isNew = ([key, value]: [string, unknown]) =>
      !this.#taken.has(key) && !(earlier?.has(key) && earlier.get(key) === value)
    return new Map([...this.#unshown].filter(isNew))
  }

  /** Takes back messages about work that has failed since. */
  forget(messages: Messages): void {
    for (const [key, value] of messages) if (this.#unshown.get(key) === value) this.#unshown.delete(key)
  }

  /** This response shows none. What earlier requests have left is still true, and waits for the next page. */
  withhold(): void {
    this.forget(this.added())
    this.#isWithheld = true
  }

  /** The stored messages' fields. A store that is out of reach hides them, and the page goes on. */
  async waiting(): Promise<string[]> {
    if (presentedId(this.#context) === undefined) return []
    const fields = await this.#context.session.fields().catch(() => ({}))
    return Object.keys(fields).filter((field) => field.startsWith(PREFIX))
  }

  /** Takes the stored messages for a page. Until `shown()`, they would be stored again, as the page may fail. */
  async take(): Promise<Record<string, unknown> | undefined> {
    if (this.#isWithheld || !willBeSeen(this.#context)) return undefined
    for (const field of await this.waiting()) {
      const key = field.slice(PREFIX.length)
      const text = await this.#context.session.take(field)
      if (text === undefined || this.#unshown.has(key)) continue
      this.add(key, JSON.parse(text))
      this.#taken.add(key)
    }
    if (!this.hasUnshown) return undefined
    this.#context.notes.markPersonal()
    return Object.fromEntries(this.#unshown)
  }

  shown(): void {
    this.#unshown.clear()
    this.#wasShown = true
  }

  /** One message that cannot be stored does not take the others with it. */
  async save(): Promise<void> {
    const write = async ([key, value]: [string, unknown]) =>
      this.#context.session.write(PREFIX + key, toJson(value ?? null))
    const results = await Promise.allSettled([...this.#unshown].map(write))
    for (const result of results) if (result.status === 'rejected') throw result.reason
  }
}

/** Whether a person will look at the response: not so for HEAD, a prefetch, or a missing image. */
export function willBeSeen({ host, request: { headers } }: Pick<FlashContext, 'host' | 'request'>): boolean {
  // Turbo fetches a link when the pointer rests on it. A script may not set `Sec-Purpose`.
  const isPrefetch = /prefetch/.test(
    String(headers['sec-purpose'] ?? headers['x-sec-purpose'] ?? headers.purpose),
  )
  if (host.method === 'HEAD' || isPrefetch) return false
  const destination = headers['sec-fetch-dest']
  if (destination === undefined) return !/^(image|text\/css)/.test(headers.accept ?? '')
  return /^(document|i?frame|empty)$/.test(String(destination))
}
