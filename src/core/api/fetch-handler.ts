import type { Awaitable } from '../base/awaitable.js'
import { FrontError } from '../base/front-error.js'
import { HttpError } from '../base/http-error.js'
import { toList } from '../base/values.js'
import { readBytes } from '../body/read-body.js'
import type { Exchange } from '../exchange/exchange.js'
import type { Context } from './context.js'
import { outcome, type Outcome } from './outcomes.js'

export type FetchHandler = (request: Request, context: Context) => Awaitable<Response>

export async function runFetchHandler(handler: FetchHandler, exchange: Exchange): Promise<Outcome> {
  const { request, signal, running } = exchange
  const url = `${request.secure ? 'https' : 'http'}://${request.host || 'localhost'}${request.url}`
  if (!URL.canParse(url)) throw new HttpError(400, 'The Host header is not valid.')

  const headers = new Headers()
  for (const [name, values] of Object.entries(request.headers)) {
    // HTTP/2 pseudo-headers are not valid in Fetch.
    if (!name.startsWith(':')) for (const value of toList(values)) headers.append(name, value)
  }
  const body = request.isSafe ? undefined : await readBytes(exchange, running.limits)
  const response = await handler(
    new Request(url, { method: request.method, headers, body, signal }),
    exchange,
  )
  if (!(response instanceof Response)) {
    throw new FrontError('FC_BAD_OUTCOME', `The handler of ${running.label} must return a Response.`)
  }
  return outcome({ kind: 'response' as const, response }, { status: response.status })
}
