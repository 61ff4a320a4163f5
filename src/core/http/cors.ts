import type { FrontRequest } from '../api/context.js'
import type { ResponseHeaders } from '../api/outcomes.js'
import type { Cors } from '../api/policies.js'
import { toList } from '../base/values.js'
import type { Conversation } from './response-notes.js'

export function isPreflight({ method, headers }: FrontRequest): boolean {
  return (
    method === 'OPTIONS' &&
    headers.origin !== undefined &&
    headers['access-control-request-method'] !== undefined
  )
}

export function allows(cors: Cors | undefined, origin = ''): boolean {
  return cors?.origin === '*' || toList(cors?.origin).includes(origin)
}

export function applyCors({ request, notes }: Conversation, cors: Cors, headers: ResponseHeaders): void {
  const { origin } = request.headers
  if (cors.origin !== '*') notes.varyBy('Origin')
  if (!allows(cors, origin)) return
  headers['access-control-allow-origin'] = cors.origin === '*' ? '*' : origin
  if (cors.credentials) headers['access-control-allow-credentials'] = 'true'
  if (cors.expose) headers['access-control-expose-headers'] = cors.expose.join(', ')
}
