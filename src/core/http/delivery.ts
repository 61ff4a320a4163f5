/** A streamed body on its way to the client. Every host reads it through this, so one rule holds for all. */
import { finished, type Readable, Transform, type TransformCallback } from 'node:stream'

/** A text or bytes up to this size are left to the connection's buffers, and nobody watches their reader. */
export const SMALL_BODY = 256 * 1024
/** A host takes a chunk as a whole, so progress within a larger one could not be seen. */
const PIECE = 64 * 1024
/** How often the reader is looked at within one `patience`. */
const LOOKS = 4

interface Terms {
  /** The Content-Length, if the response has one. */
  length: number | undefined
  /** How many milliseconds bytes may wait for the reader. Time in which the source gives nothing does not count. */
  patience: number
  onStall(): void
}

/** Destroying it closes the source. */
export class Delivery extends Transform {
  readonly #source: Readable
  readonly #terms: Terms
  readonly #watchdog: NodeJS.Timeout
  #given = 0
  #takenAtLastLook = 0
  #idleLooks = 0

  constructor(source: Readable, terms: Terms) {
    // The source has a buffer already.
    super({ highWaterMark: 1 })
    this.#source = source
    this.#terms = terms
    this.#watchdog = setInterval(() => this.#look(), terms.patience / LOOKS).unref()
    finished(source, { writable: false }, (early) => early && this.destroy(source.errored ?? undefined))
    source.pipe(this)
  }

  override _transform(chunk: Buffer, _encoding: string, done: TransformCallback): void {
    // The body must match its Content-Length. A client reads extra bytes as the next response, and hangs on missing ones.
    if (this.#given + chunk.length > (this.#terms.length ?? Infinity)) return done(this.#mismatch('longer'))
    this.#given += chunk.length
    for (let at = 0; at < chunk.length; at += PIECE) this.push(chunk.subarray(at, at + PIECE))
    done()
  }

  override _flush(done: TransformCallback): void {
    done(this.#given < (this.#terms.length ?? 0) ? this.#mismatch('shorter') : null)
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    clearInterval(this.#watchdog)
    this.#source.destroy()
    done(error)
  }

  #look(): void {
    const taken = this.#given - this.readableLength
    const isIgnored = this.readableLength > 0 && taken === this.#takenAtLastLook
    this.#takenAtLastLook = taken
    this.#idleLooks = isIgnored ? this.#idleLooks + 1 : 0
    // The bytes may have come just before the first of these looks.
    if (this.#idleLooks <= LOOKS) return
    this.#terms.onStall()
    this.destroy()
  }

  #mismatch(how: string): Error {
    return new Error(`The body is ${how} than its Content-Length of ${this.#terms.length}.`)
  }
}
