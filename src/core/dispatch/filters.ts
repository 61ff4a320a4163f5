import { Readable } from 'node:stream'
import type { FrontResponse } from '../api/host.js'
import { isOutcome } from '../api/outcomes.js'
import { FrontError } from '../base/front-error.js'
import type { Exchange } from '../exchange/exchange.js'
import { checkedHeaders, isStatus } from '../http/headers.js'
import { afterCompletion } from '../stages/interceptors.js'
import { answer, dispatch } from './dispatch.js'
import { asError, recover } from './errors.js'

export function runFilters(exchange: Exchange, index = 0): Promise<FrontResponse> {
  return index < exchange.settings.filters.length ? runFilter(exchange, index) : dispatch(exchange)
}

/** A filter's own `forwardTo` may have claimed a form's token. */
async function settled(exchange: Exchange, response: FrontResponse): Promise<FrontResponse> {
  await exchange.usedFormToken?.settle(response)
  return response
}

const isBody = (body: unknown) =>
  !body || typeof body === 'string' || body instanceof Uint8Array || body instanceof Readable

/** An error becomes a response here, so `next()` never rejects and outer filters see every answer. */
async function runFilter(exchange: Exchange, index: number): Promise<FrontResponse> {
  let inner: Promise<FrontResponse> | undefined
  const next = () => (inner ??= runFilters(exchange, index + 1))
  try {
    const result = (await exchange.settings.filters[index]?.(exchange, next)) ?? (await inner)
    if (isOutcome(result)) return await settled(exchange, await answer(exchange, result))
    if (!result?.headers || !isStatus(result.status)) {
      throw new FrontError(
        'FC_BAD_OUTCOME',
        `filters[${index}] must return the response from next(), or an outcome.`,
      )
    }
    if (!isBody(result.body)) {
      throw new FrontError(
        'FC_BAD_OUTCOME',
        `filters[${index}] gave the response a body that cannot be sent. Give it a text, bytes or a Readable.`,
      )
    }
    return { ...result, headers: checkedHeaders(result.headers, {}) }
  } catch (thrown) {
    await inner
    exchange.leave()
    return await settled(exchange, await recover(exchange, asError(thrown, exchange), answer))
  } finally {
    // A filter's own `forwardTo` passes interceptors too.
    await inner
    if (exchange.entered.length > 0) await afterCompletion(exchange, exchange.notes.error)
  }
}
