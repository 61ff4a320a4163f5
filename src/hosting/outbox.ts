import type { ServerResponse } from 'node:http'
// By name, so that a host's test with fake timers still gets its answers.
import { setImmediate } from 'node:timers'

/** A response is not held for more company once it has waited this long. */
const MAX_WAIT_MS = 1

/**
 * Lets the responses of one turn of the event loop be written together. Under load, going back and forth between
 * JavaScript and the kernel for each one costs more than the whole controller does.
 */
export class Outbox {
  #departure: Promise<void> | undefined
  #depart = () => {}
  #since = 0

  /** Resolves when it is time to write. A promise gives each request its own `AsyncLocalStorage` back. */
  wait(): Promise<void> {
    if (!this.#departure) {
      this.#since = performance.now()
      setImmediate(this.#open)
      return (this.#departure = new Promise((resolve) => (this.#depart = resolve)))
    }
    const departure = this.#departure
    if (performance.now() - this.#since > MAX_WAIT_MS) this.#open()
    return departure
  }

  readonly #open = (): void => {
    this.#departure = undefined
    this.#depart()
  }
}

/** `end(body)` would add an empty chunk, and so make a vectored write, for which Node.js allocates each time. */
export function writeBody(
  response: ServerResponse,
  body: string | Uint8Array | undefined,
  byteLength: number,
): void {
  if (body) {
    response.cork()
    // Text with a byte for each character is ASCII, and needs no encoding.
    response.write(body, body.length === byteLength ? 'latin1' : 'utf8')
    response.uncork()
  }
  response.end()
}
