import { HttpError } from '../base/http-error.js'

/** A request that may run out of time. Times are in milliseconds. */
export interface Timed {
  readonly timeout: number
  timeLeft(): number
  abort(reason: Error): void
}

interface Wait {
  /** Undefined once the wait is over, so that a finished request is not kept alive. */
  request: Timed | undefined
  reject: ((error: Error) => void) | undefined
  timer: NodeJS.Timeout | undefined
}

/**
 * Enforces each command's `timeout`. Most waits end within the turn of the event loop that began them,
 * so a timer is set only for those still open after it.
 */
export class Deadlines {
  #recent: Wait[] = []

  race<Value>(request: Timed, work: Promise<Value>): Promise<Value> {
    return new Promise((resolve, reject) => {
      const wait: Wait = { request, reject, timer: undefined }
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
    for (const wait of this.#recent) if (wait.request) arm(wait, wait.request)
    this.#recent = []
  }
}

function end(wait: Wait): void {
  wait.request = wait.reject = undefined
  if (wait.timer) clearTimeout(wait.timer)
}

function arm(wait: Wait, request: Timed): void {
  function expire(): void {
    // The clock may have been paused or restarted meanwhile.
    if (request.timeLeft() > 1) return arm(wait, request)
    const error = new HttpError(503, `The request took longer than ${request.timeout} ms.`)
    wait.reject?.(error)
    request.abort(error)
  }
  wait.timer = setTimeout(expire, Math.max(request.timeLeft(), 1))
}
