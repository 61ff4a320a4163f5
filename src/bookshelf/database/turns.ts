/**
 * The queue for a pool's connections. The pool's own gives up after a fixed time, and so cannot tell a database that
 * is busy, and worth the wait, from one that is gone.
 */
export class Turns {
  readonly #waiting = new Set<() => void>()
  #free: number
  #answeredAt = 0

  constructor(
    size: number,
    private readonly limits: { silence: number; wait: number },
  ) {
    this.#free = size
  }

  async take(): Promise<void> {
    if (this.#free > 0) return void this.#free--
    const since = Date.now()
    return new Promise((resolve, reject) => {
      const admit = () => resolve(clearInterval(watch))
      const watch = setInterval(() => {
        const isSilent = Date.now() - Math.max(since, this.#answeredAt) > this.limits.silence
        if (!isSilent && Date.now() - since < this.limits.wait) return
        clearInterval(watch)
        this.#waiting.delete(admit)
        reject(new Error(isSilent ? 'The database does not answer.' : 'No connection became free.'))
      }, this.limits.silence / 10)
      this.#waiting.add(admit)
    })
  }

  giveBack(hasAnswered: boolean): void {
    if (hasAnswered) this.#answeredAt = Date.now()
    const [next] = this.#waiting
    if (!next) return void this.#free++
    this.#waiting.delete(next)
    next()
  }
}
