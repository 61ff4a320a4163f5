/** The interceptors' `around`, which wraps `process()`. It is written for transactions: what fails in it counts as undone. */
import { expectOutcome, type FormOutcome, type Outcome } from '../api/outcomes.js'
import { HttpError } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'
import type { Messages } from '../session/flash.js'
import { nameOf } from './interceptors.js'

/** A `reject()` on its way out through `around`. A database library rolls back on an error, and on nothing else. */
class Rejection extends HttpError {
  constructor(readonly outcome: FormOutcome) {
    const errors = Object.entries(outcome.errors ?? {}).map(([field, message]) => ({ field, message }))
    super(422, 'front.invalid', { errors })
  }
}

function throwIfRejected(outcome: Outcome): Outcome {
  if (outcome.kind === 'form') throw new Rejection(outcome)
  return outcome
}

function rejectionIn(error: unknown): Rejection | undefined {
  return [error, (error as Error | undefined)?.cause].find((one) => one instanceof Rejection)
}

export class Around {
  readonly #exchange: Exchange
  readonly #process: () => Promise<Outcome>
  /** What the last run of `process()` returned, and the flash messages that it left. */
  #outcome: Outcome | undefined
  #messages: Messages = new Map()
  #isOver = false

  constructor(exchange: Exchange, process: () => Promise<Outcome>) {
    this.#exchange = exchange
    this.#process = process
  }

  async run(): Promise<Outcome> {
    const exchange = this.#exchange
    const userId = exchange.user?.id
    try {
      const outcome = throwIfRejected(await this.#enter(0))
      if (outcome !== this.#outcome) exchange.flashes.forget(this.#messages)
      exchange.usedFormToken?.ended(outcome)
      return outcome
    } catch (error) {
      this.#isOver = true
      exchange.flashes.forget(this.#messages)
      // The rollback has removed a user who just signed up. The next new user may get that id, so end this sign-in.
      if (exchange.user && exchange.user.id !== userId) await exchange.signOut()
      // After a timeout the commit may still succeed, so the work does not count as undone.
      if (exchange.timeLeft() > 1) {
        exchange.usedFormToken?.ended(exchange.reject({}))
        exchange.wasUndone = true
      }
      const rejection = rejectionIn(error)
      if (rejection) return rejection.outcome
      // An interceptor has rolled back for an outcome that it still wants sent, such as a 503.
      if (this.#outcome && (error as Error | undefined)?.cause === this.#outcome) return this.#outcome
      throw error
    } finally {
      this.#isOver = true
    }
  }

  async #enter(index: number): Promise<Outcome> {
    const exchange = this.#exchange
    // An interceptor may get its connection only after the request has been answered.
    if (this.#isOver) throw new HttpError(503, 'The request is over, so its command does not run.')
    const interceptor = exchange.running.around[index]
    if (!interceptor) return this.#runCommand()

    let last: Promise<Outcome> | undefined
    const next = () => {
      last = this.#enter(index + 1).then(throwIfRejected)
      // If an interceptor does not await `next()`, an unhandled rejection would end the process.
      last.catch(() => {})
      return last
    }
    const own = await exchange.inTime(interceptor.around?.(exchange, next))
    return expectOutcome(own ?? (await last), nameOf(interceptor), 'around')
  }

  /** It may run again, as after a deadlock, and then only the last run counts. */
  async #runCommand(): Promise<Outcome> {
    const { flashes } = this.#exchange
    flashes.forget(this.#messages)
    this.#outcome = undefined
    const before = flashes.added()
    try {
      return (this.#outcome = await this.#process())
    } finally {
      this.#messages = flashes.added(before)
    }
  }
}
