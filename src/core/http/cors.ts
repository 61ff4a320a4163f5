import type { Outcome } from '../commands/outcomes.js'
import type { FrontRequest } from '../context.js'
import type { Exchange } from '../dispatch/exchange.js'
import type { Lookup } from '../dispatch/lookup.js'
import type { ResponseHeaders } from '../host.js'
import { HttpError } from '../http-error.js'
import type { Cors } from '../policies.js'
import { toList } from '../values.js'

export function isPreflight({ method, headers }: FrontRequest): boolean {
  return (
    method === 'OPTIONS' &&
    headers.origin !== undefined &&
    headers['access-control-request-method'] !== undefined
  )
}

function allows(cors: Cors | undefined, origin = ''): boolean {
  return cors?.origin === '*' || toList(cors?.origin).includes(origin)
}

/** A preflight carries no credentials, so it passes no guard, and runs no command. */
export function preflight(exchange: Exchange, lookup: Lookup): Outcome {
  const {
    origin,
    'access-control-request-method': method = '',
    'access-control-request-headers': asked,
  } = exchange.request.headers
  const commands = lookup(method === 'HEAD' ? 'GET' : method)?.candidates.map(({ command }) => command)
  const cors = (commands ?? [exchange.registry.unknown]).find((command) => allows(command.cors, origin))?.cors
  exchange.varyBy('Origin')
  if (!cors) throw new HttpError(403, 'This origin may not call this address.')
  exchange.cors = cors
  exchange.varyBy('Access-Control-Request-Headers')
  const headers = {
    'access-control-allow-methods': method,
    'access-control-allow-headers': cors.headers?.join(', ') ?? asked,
    'access-control-max-age': String(cors.maxAge ?? 600),
  }
  return exchange.text('', { status: 204, headers })
}

export function applyCors(exchange: Exchange, cors: Cors, headers: ResponseHeaders): void {
  const { origin } = exchange.request.headers
  if (cors.origin !== '*') exchange.varyBy('Origin')
  if (!allows(cors, origin)) return
  headers['access-control-allow-origin'] = cors.origin === '*' ? '*' : origin
  if (cors.credentials) headers['access-control-allow-credentials'] = 'true'
  if (cors.expose) headers['access-control-expose-headers'] = cors.expose.join(', ')
}
