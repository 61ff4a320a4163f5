import type { Interceptor } from '../api/config.js'
import { expectOutcome, type Outcome } from '../api/outcomes.js'
import { andThen, type Awaitable } from '../base/awaitable.js'
import type { Exchange } from '../exchange/exchange.js'

export const nameOf = (interceptor: Interceptor) => interceptor.name ?? 'interceptor'

/** After a `forwardTo`, only those run that have not yet seen this request. */
export function preHandle(exchange: Exchange): Awaitable<Outcome | undefined> {
  exchange.stage('preHandle')
  return enterFrom(0, exchange)
}

function enterFrom(index: number, exchange: Exchange): Awaitable<Outcome | undefined> {
  const interceptor = exchange.running.interceptors[index]
  if (!interceptor) return undefined
  if (exchange.entered.includes(interceptor)) return enterFrom(index + 1, exchange)
  return andThen(exchange.inTime(interceptor.preHandle?.(exchange)), (stop) => {
    if (stop !== undefined) return expectOutcome(stop, nameOf(interceptor), 'preHandle')
    exchange.entered.push(interceptor)
    return enterFrom(index + 1, exchange)
  })
}

/** Interceptors see the last command's outcome, not each `forwardTo` on the way to it. */
export function postHandle(exchange: Exchange, outcome: Outcome): Awaitable<Outcome> {
  if (outcome.kind === 'command') return outcome
  exchange.stage('postHandle')
  return leaveFrom(exchange.entered.length - 1, exchange, outcome)
}

function leaveFrom(index: number, exchange: Exchange, outcome: Outcome): Awaitable<Outcome> {
  const interceptor = index < 0 ? undefined : exchange.entered[index]
  if (!interceptor) return outcome
  if (!interceptor.postHandle) return leaveFrom(index - 1, exchange, outcome)
  return andThen(exchange.inTime(interceptor.postHandle(exchange, outcome)), (other) => {
    const next = other === undefined ? outcome : expectOutcome(other, nameOf(interceptor), 'postHandle')
    return leaveFrom(index - 1, exchange, next)
  })
}

export function afterCompletion(exchange: Exchange, error: Error | undefined): Promise<void> | undefined {
  exchange.stage('afterCompletion')
  const { entered } = exchange
  while (entered.length > 0 && !entered.at(-1)?.afterCompletion) entered.pop()
  return entered.length > 0 ? completeEach(exchange, error) : undefined
}

async function completeEach(exchange: Exchange, error: Error | undefined): Promise<void> {
  for (let interceptor; (interceptor = exchange.entered.pop());) {
    exchange.restartClock()
    try {
      await exchange.inTime(interceptor.afterCompletion?.(exchange, error))
    } catch (err) {
      exchange.log.error({ err }, `${nameOf(interceptor)}.afterCompletion() failed`)
    }
  }
}
