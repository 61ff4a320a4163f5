import type { Outcome } from '../api/outcomes.js'
import { HttpError } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'
import { allows } from '../http/cors.js'
import type { Lookup } from './lookup.js'

/** A preflight carries no credentials, so it passes no guard, and runs no command. */
export function preflight(exchange: Exchange, lookup: Lookup): Outcome {
  const {
    origin,
    'access-control-request-method': method = '',
    'access-control-request-headers': asked,
  } = exchange.request.headers
  const commands = lookup(method === 'HEAD' ? 'GET' : method)?.candidates.map(({ command }) => command)
  const cors = (commands ?? [exchange.commands.unknown]).find((command) => allows(command.cors, origin))?.cors
  exchange.notes.varyBy('Origin')
  if (!cors) throw new HttpError(403, 'This origin may not call this address.')
  exchange.notes.useCors(cors)
  exchange.notes.varyBy('Access-Control-Request-Headers')
  const headers = {
    'access-control-allow-methods': method,
    'access-control-allow-headers': cors.headers?.join(', ') ?? asked,
    'access-control-max-age': String(cors.maxAge ?? 600),
  }
  return exchange.text('', { status: 204, headers })
}
