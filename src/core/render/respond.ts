import { Readable } from 'node:stream'
import type { FrontResponse } from '../api/host.js'
import type { ResponseHeaders } from '../api/outcomes.js'
import type { Exchange } from '../exchange/exchange.js'

/** Every response starts here, so every one has the security headers, and filters can still change them. */
export function respond(
  exchange: Exchange,
  status: number,
  type: string | undefined,
  body: FrontResponse['body'],
): FrontResponse {
  const { http, https } = exchange.application.securityHeaders
  const headers: ResponseHeaders = Object.assign({}, exchange.request.secure ? https : http)
  if (type) headers['content-type'] = type
  if (body instanceof Readable) exchange.notes.hold(body)
  return { status, headers, body }
}
