import type { Awaitable } from '../base/awaitable.js'
import { FrontError } from '../base/front-error.js'
import { HttpError } from '../base/http-error.js'
import { toList } from '../base/values.js'
import type { CommandContext, Context } from './context.js'
import { outcome, type Outcome } from './outcomes.js'

export type FetchHandler = (request: Request, context: Context) => Awaitable<Response>

/** What `URL` would resolve, so that the handler saw another path than the one whose guards were passed. */
const DETOUR = /^[^?]*(\\|\/(\.|%2e){1,2}($|[/?#]))/i

export async function runFetchHandler(handler: FetchHandler, context: CommandContext): Promise<Outcome> {
  const { request, signal, command } = context
  const url = `${request.secure ? 'https' : 'http'}://${request.host || 'localhost'}${request.url}`
  if (!URL.canParse(url) || /[/\\?#@]/.test(request.host)) {
    throw new HttpError(400, 'The Host header is not valid.')
  }
  if (DETOUR.test(request.url)) throw new HttpError(400, 'The path cannot hold ".", ".." or a backslash.')

  const headers = new Headers()
  for (const [name, values] of Object.entries(request.headers)) {
    // HTTP/2 pseudo-headers are not valid in Fetch.
    if (!name.startsWith(':')) for (const value of toList(values)) headers.append(name, value)
  }
  const body = await context.readBody()
  const response = await handler(new Request(url, { method: request.method, headers, body, signal }), context)
  if (!(response instanceof Response)) {
    throw new FrontError('FC_BAD_OUTCOME', `The handler of ${command?.name}Command must return a Response.`)
  }
  return outcome({ kind: 'response' as const, response }, { status: response.status })
}
