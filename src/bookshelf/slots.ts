import { HttpError } from 'front-command'

const RETRY_AFTER_S = 15

/** Lets a few pieces of heavy work run at a time, so that the server and not its visitors decides on its memory. */
export class Slots {
  #free: number

  constructor(count: number) {
    this.#free = count
  }

  /** Gives the function that frees the slot again. Without a free one, the request gets a 503. */
  #take(): () => void {
    if (this.#free === 0) {
      throw new HttpError(503, 'error.busy', { headers: { 'retry-after': String(RETRY_AFTER_S) } })
    }
    this.#free--
    return () => void this.#free++
  }

  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    const free = this.#take()
    return work().finally(free)
  }

  /** The slot is held from the first item until the last, or until the reader stops. */
  async *stream<Item>(items: () => AsyncIterable<Item>): AsyncGenerator<Item> {
    const free = this.#take()
    try {
      yield* items()
    } finally {
      free()
    }
  }
}
