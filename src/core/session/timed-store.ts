import type { Store } from '../api/store.js'
import { HttpError } from '../base/http-error.js'
import type { Logger } from '../base/logger.js'

/** The shortest wait for the store. It is above the Redis store's own timeout, so that its clearer error comes first. */
const AT_LEAST_MS = 2500
/** Once a call has gone unanswered, the request's further calls get no more than this, so that the waits do not add up. */
const AFTER_SILENCE_MS = 250

export const storeLimit = (timeout: number) => Math.max(timeout, AT_LEAST_MS)

interface StoreContext {
  /** In milliseconds. */
  readonly timeout: number
  readonly log: Logger
}

/**
 * The application's store, as one request uses it. A call that gets no answer within the request's `timeout` is a 503.
 * Each call has that time for itself, since a flash message or a form's result is saved after the command's is up.
 */
export function timedStore(store: Store, context: StoreContext): Store {
  let hasBeenSilent = false

  function timed<Result>(method: keyof Store, call: Promise<Result>): Promise<Result> {
    const limit = hasBeenSilent ? AFTER_SILENCE_MS : storeLimit(context.timeout)
    return answerWithin(limit, method, call, (cause) => {
      // The command's own time may have run out first, and then nothing else would name the store.
      if (!hasBeenSilent) context.log.error(cause.message)
      hasBeenSilent = true
      return storeUnavailable(cause)
    })
  }

  return {
    create: (id, fields, ttl) => timed('create', store.create(id, fields, ttl)),
    read: (id, ttl) => timed('read', store.read(id, ttl)),
    set: (id, key, value) => timed('set', store.set(id, key, value)),
    add: (id, key, value) => timed('add', store.add(id, key, value)),
    take: (id, key) => timed('take', store.take(id, key)),
    destroy: (id) => timed('destroy', store.destroy(id)),
    increment: (key, window) => timed('increment', store.increment(key, window)),
  }
}

/** Settles as the store's `call` does, or rejects after `limit` milliseconds with what `onSilence` returns. */
export async function answerWithin<Result>(
  limit: number,
  method: keyof Store,
  call: Result,
  onSilence = (error: Error) => error,
): Promise<Awaited<Result>> {
  let timer: NodeJS.Timeout | undefined
  const silence = new Promise<never>((_resolve, reject) => {
    const giveUp = () =>
      reject(onSilence(new Error(`The session store did not answer ${method}() within ${limit} ms.`)))
    timer = setTimeout(giveUp, limit)
  })
  try {
    return await Promise.race([call, silence])
  } finally {
    clearTimeout(timer)
  }
}

export function storeUnavailable(cause: unknown): HttpError {
  return new HttpError(503, 'The session store is not available. Try again shortly.', {
    cause,
    headers: { 'retry-after': '5' },
  })
}
