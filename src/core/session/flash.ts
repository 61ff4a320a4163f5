import type { HostRequest } from '../api/host.js'
import { toJson } from '../base/json.js'
import { type LazySession, presentedId, type SessionContext } from './session.js'

const PREFIX = 'flash:'

export interface FlashContext extends SessionContext {
  readonly host: Pick<HostRequest, 'method'>
  readonly session: LazySession
}

/** The messages for the next page that the visitor sees. */
export class Flash {
  readonly #context: FlashContext
  /** Those that this request has added or taken, and no page has shown yet. */
  readonly #unshown = new Map<string, unknown>()

  constructor(context: FlashContext) {
    this.#context = context
  }

  get hasUnshown(): boolean {
    return this.#unshown.size > 0
  }

  add(key: string, value: unknown): void {
    this.#context.notes.markPersonal()
    this.#unshown.set(key, value)
  }

  /** The stored messages' fields. A store that is out of reach hides them, and the page goes on. */
  async waiting(): Promise<string[]> {
    if (presentedId(this.#context) === undefined) return []
    const fields = await this.#context.session.fields().catch(() => ({}))
    return Object.keys(fields).filter((field) => field.startsWith(PREFIX))
  }

  /** Takes the stored messages for a page. Until `shown()`, they would be stored again, as the page may fail. */
  async take(): Promise<Record<string, unknown> | undefined> {
    if (!willBeSeen(this.#context)) return undefined
    for (const field of await this.waiting()) {
      const key = field.slice(PREFIX.length)
      const text = await this.#context.session.take(field)
      if (text !== undefined && !this.#unshown.has(key)) this.add(key, JSON.parse(text))
    }
    if (!this.hasUnshown) return undefined
    this.#context.notes.markPersonal()
    return Object.fromEntries(this.#unshown)
  }

  shown(): void {
    this.#unshown.clear()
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
