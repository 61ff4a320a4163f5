import type { ServerResponse } from 'node:http'

/** A response is not held for more company once it has waited this long. */
const MAX_WAIT_MS = 1

interface Letter {
  response: ServerResponse
  body: string | Uint8Array | undefined
  encoding: BufferEncoding
}

/**
 * Writes the responses of one turn of the event loop together. Under load, going back and forth between
 * JavaScript and the kernel for each one costs more than the whole controller does.
 */
export class Outbox {
  #waiting: Letter[] = []
  #since = 0

  add(response: ServerResponse, body: Letter['body'], byteLength: number): void {
    // Text with a byte for each character is ASCII, and needs no encoding.
    const encoding = body?.length === byteLength ? 'latin1' : 'utf8'
    if (this.#waiting.push({ response, body, encoding }) === 1) {
      this.#since = performance.now()
      setImmediate(this.#flush)
    } else if (performance.now() - this.#since > MAX_WAIT_MS) {
      this.#flush()
    }
  }

  readonly #flush = (): void => {
    const waiting = this.#waiting
    this.#waiting = []
    for (const letter of waiting) {
      try {
        post(letter)
      } catch (error) {
        // No request is waiting for this callback, so the error would end the process.
        letter.response.destroy(error as Error)
      }
    }
  }
}

/** `end(body)` would add an empty chunk, and so make a vectored write, for which Node.js allocates each time. */
function post({ response, body, encoding }: Letter): void {
  if (body) {
    response.cork()
    response.write(body, encoding)
    response.uncork()
  }
  response.end()
}
