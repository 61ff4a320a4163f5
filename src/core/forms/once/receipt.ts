/**
 * A double click sends a form twice, and the browser drops the first answer. Where the first request has used up what
 * the second needs, such as a record, a link or a session, its receipt tells the second what to answer.
 *
 * Equal requests share one entry in the store. It has a field `running:<request>` for each that is in `process()`, and
 * `answer` once one has ended in a redirect.
 */
import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Store } from '../../api/store.js'
import { toJson } from '../../base/json.js'

export interface FirstAnswer {
  location: string
  flash: [key: string, value: unknown][]
  hasSignedOut: boolean
  /** The id of the session that the first request signed in to. */
  session: string | undefined
}

const LIFETIME = 60_000
const PAUSE = 50

export class Receipt {
  readonly #field = `running:${randomUUID()}`

  constructor(
    private readonly store: Store,
    private readonly id: string,
  ) {}

  async open(timeLeft: number): Promise<this> {
    const deadline = String(Date.now() + timeLeft)
    if (!(await this.store.set(this.id, this.#field, deadline))) {
      await this.store.create(this.id, { [this.#field]: deadline }, LIFETIME)
    }
    return this
  }

  async close(answer?: FirstAnswer): Promise<void> {
    if (!answer) await this.store.take(this.id, this.#field)
    // Each read lets an entry live longer, so the answer carries its own end.
    else {
      await this.store.create(
        this.id,
        { answer: toJson(answer), until: String(Date.now() + LIFETIME) },
        LIFETIME,
      )
    }
  }

  /** Waits for equal requests that are still running. */
  async firstAnswer(signal: AbortSignal): Promise<FirstAnswer | undefined> {
    for (; ; await sleep(PAUSE, undefined, { signal })) {
      const { answer, until, ...running } = (await this.store.read(this.id, LIFETIME)) ?? {}
      if (answer && Number(until) > Date.now()) return JSON.parse(answer) as FirstAnswer
      if (!Object.values(running).some((deadline) => Number(deadline) > Date.now())) return undefined
    }
  }
}
