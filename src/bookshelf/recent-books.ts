import { EventEmitter, once } from 'node:events'
import { isDeepStrictEqual } from 'node:util'
import type { Book } from './book.js'
import type { Shelf } from './shelf.js'

const POLL_MS = 500

/** Asks the database, once for all listeners, since a book may come from another machine or the command line. */
export class RecentBooks {
  readonly #changes = new EventEmitter().setMaxListeners(0)
  #latest: Book[] = []
  #listeners = 0
  #timer: NodeJS.Timeout | undefined

  constructor(private readonly shelf: Shelf) {}

  /** The list as it is, then after each change. A slow reader skips to the latest. */
  async *follow(signal: AbortSignal): AsyncGenerator<Book[]> {
    await this.#poll()
    if (this.#listeners++ === 0) this.#timer = setInterval(() => void this.#poll(), POLL_MS).unref()
    try {
      for (let sent; ;) {
        if (sent === this.#latest) await once(this.#changes, 'change', { signal })
        yield (sent = this.#latest)
      }
    } finally {
      if (--this.#listeners === 0) clearInterval(this.#timer)
    }
  }

  async #poll(): Promise<void> {
    // The list stays as it was while the database is away.
    const books = await this.shelf.recent().catch(() => this.#latest)
    if (isDeepStrictEqual(books, this.#latest)) return
    this.#latest = books
    this.#changes.emit('change')
  }
}
