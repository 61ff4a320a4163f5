import type { ServerResponse } from 'node:http'

/** A response is not held for more company once it has waited this long. */
const MAX_WAIT_MS = 1

/**
 * Writes the responses of one turn of the event loop together. Under load, going back and forth between
 * JavaScript and the kernel for each one costs more than the whole controller does.
 */
export class Outbox {
  #waiting: { response: ServerResponse; body: string | Uint8Array | undefined }[] = []
  #since = 0

  add(response: ServerResponse, body: string | Uint8Array | undefined): void {
    if (this.#waiting.push({ response, body }) === 1) {
      this.#since = performance.now()
      setImmediate(this.#flush)
    } else if (performance.now() - this.#since > MAX_WAIT_MS) {
      this.#flush()
    }
  }

  readonly #flush = (): void => {
    const waiting = this.#waiting
    this.#waiting = []
    for (const { response, body } of waiting) response.end(body)
  }
}
