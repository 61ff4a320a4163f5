import type { Outcome } from '../api/outcomes.js'
import type { Awaitable } from '../base/awaitable.js'
import { isAllowed } from '../commands/permissions.js'
import type { Exchange } from '../exchange/exchange.js'
import { refuse } from './guard.js'

/** Asks the command's `allow` about the record that `load` has found. */
export function allow(exchange: Exchange): Awaitable<Outcome | undefined> {
  const { running } = exchange
  if (!running.options.allow) return undefined
  exchange.stage('allow')
  exchange.notes.markPersonal()
  let mayGoOn = false
  try {
    mayGoOn = isAllowed(running, exchange, exchange.record)
  } finally {
    // Neither the command's `onError` nor an error page may show the record now.
    if (!mayGoOn) {
      exchange.leave()
      exchange.record = undefined
    }
  }
  return mayGoOn ? undefined : refuse(exchange)
}
