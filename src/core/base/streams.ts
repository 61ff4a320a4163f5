import { Readable } from 'node:stream'

const ignore = () => {}

/** Those of the package readable-stream are no instances of Node's class. */
export function isStream(value: unknown): value is Readable {
  const stream = value as Partial<Readable> | null | undefined
  return typeof stream?.pipe === 'function' && typeof stream.on === 'function'
}

/** Adds an `error` listener, since an unhandled `error` event ends the process. A later reader still gets the error. */
export function hearErrors<Source>(source: Source): Source {
  if (isStream(source)) source.on('error', ignore)
  return source
}

/** Closes a stream of either kind, or an iterator. It never throws, and does not wait. */
export function closeSource(source: unknown): void {
  async function close(): Promise<void> {
    if (isStream(source)) source.destroy()
    else if (source instanceof ReadableStream) await source.cancel()
    else await (source as Partial<AsyncIterator<unknown>> | undefined)?.return?.()
  }
  close().catch(ignore)
}

/** The iterator of a stream or a generator returns only after its next item, which may never come. This one returns at once. */
export function interruptible(
  source: AsyncIterable<unknown>,
): Required<Pick<AsyncIterator<unknown>, 'next' | 'return'>> {
  const reader = source instanceof ReadableStream ? source.getReader() : undefined
  const items = reader
    ? { next: () => reader.read(), return: () => reader.cancel() }
    : source[Symbol.asyncIterator]()
  return {
    next: () => items.next() as Promise<IteratorResult<unknown>>,
    return() {
      closeSource(isStream(source) ? source : items)
      return Promise.resolve({ done: true, value: undefined })
    },
  }
}

/** A stream that a socket can take. Destroying it closes the source. */
export function bytesOf(source: AsyncIterable<unknown> | Iterable<unknown>): Readable {
  const items =
    Symbol.asyncIterator in source ? { [Symbol.asyncIterator]: () => interruptible(source) } : source
  return hearErrors(Readable.from(items, { objectMode: false }))
}
