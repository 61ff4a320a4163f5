import type { Services } from './api/context.js'
import type { Store } from './api/store.js'
import type { Logger } from './base/logger.js'
import { answerWithin, storeLimit } from './session/timed-store.js'

type Closable = Partial<AsyncDisposable & Disposable & { close(): unknown }> | undefined

const disposerOf = (value: Closable) => value?.[Symbol.asyncDispose] ?? value?.[Symbol.dispose]

/** Closes the services, last first, and then the store. Services that are disposable as a whole close themselves. */
export async function disposeAll(
  services: Services,
  store: Store,
  timeout: number,
  log: Logger,
): Promise<void> {
  const parts = disposerOf(services) ? [services] : (Object.values(services) as Closable[]).reverse()
  for (const part of new Set<Closable>([...parts, store])) {
    const close: unknown = disposerOf(part) ?? part?.close
    try {
      if (typeof close !== 'function') continue
      const closing: unknown = close.call(part)
      await (part === store ? answerWithin(storeLimit(timeout), 'close', closing) : closing)
    } catch (err) {
      log.error({ err }, 'A service failed to close.')
    }
  }
}
