import type { Outcome } from '../commands/outcomes.js'
import type { Interceptor } from '../config.js'
import type { Exchange } from './exchange.js'
import { expectOutcome } from './process.js'

const nameOf = (interceptor: Interceptor) => interceptor.name ?? 'interceptor'

/** After a `forwardTo`, only those run that have not yet seen this request. */
export async function preHandle(exchange: Exchange): Promise<Outcome | undefined> {
  exchange.stage('preHandle')
  for (const interceptor of exchange.running.interceptors) {
    if (exchange.entered.includes(interceptor)) continue
    const stop = await exchange.inTime(interceptor.preHandle?.(exchange))
    if (stop !== undefined) return expectOutcome(stop, nameOf(interceptor), 'preHandle')
    exchange.entered.push(interceptor)
  }
  return undefined
}

export async function postHandle(exchange: Exchange, outcome: Outcome): Promise<Outcome> {
  exchange.stage('postHandle')
  for (const interceptor of exchange.entered.toReversed()) {
    const replacement = await exchange.inTime(interceptor.postHandle?.(exchange, outcome))
    if (replacement !== undefined) outcome = expectOutcome(replacement, nameOf(interceptor), 'postHandle')
  }
  return outcome
}

export async function afterCompletion(exchange: Exchange, error: Error | undefined): Promise<void> {
  exchange.stage('afterCompletion')
  for (let interceptor; (interceptor = exchange.entered.pop());) {
    try {
      await interceptor.afterCompletion?.(exchange, error)
    } catch (err) {
      exchange.log.error({ err }, `${nameOf(interceptor)}.afterCompletion() failed`)
    }
  }
}
