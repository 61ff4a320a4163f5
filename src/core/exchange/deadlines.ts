import { HttpError } from '../base/http-error.js'
import type { Exchange } from './exchange.js'

interface Wait {
  /** Undefined once the wait is over, so that a finished request is not kept alive. */
  exchange: Exchange | undefined
  reject: ((error: Error) => void) | undefined
  timer: NodeJS.Timeout | undefined
}

/**
 * Enforces each command's `timeout`. Most waits end within the turn of the event loop that began them,
 * so a timer is set only for those still open after it.
 */
export class Deadlines {
  #recent: Wait[] = []

  race<Value>(exchange: Exchange, work: Promise<Value>): Promise<Value> {
    return new Promise((resolve, reject) => {
      const wait: Wait = { exchange, reject, timer: undefined }
      if (this.#recent.push(wait) === 1) setImmediate(this.#armRecent)
      work.then(
        (value) => {
          end(wait)
          resolve(value)
        },
        (error: Error) => {
          end(wait)
          reject(error)
        },
      )
    })
  }

  readonly #armRecent = (): void => {
    for (const wait of this.#recent) if (wait.exchange) arm(wait, wait.exchange)
    this.#recent = []
  }
}

function end(wait: Wait): void {
  wait.exchange = wait.reject = undefined
  if (wait.timer) clearTimeout(wait.timer)
}

function arm(wait: Wait, exchange: Exchange): void {
  const { timeout } = exchange.command ?? exchange.settings
  const left = () =>
    exchange.isReading ? timeout : exchange.startedAt + exchange.uncountedTime + timeout - performance.now()
  function expire(): void {
    if (left() > 1) return arm(wait, exchange)
    const error = new HttpError(503, `The request took longer than ${timeout} ms.`)
    wait.reject?.(error)
    exchange.abort(error)
  }
  wait.timer = setTimeout(expire, Math.max(left(), 1))
}
