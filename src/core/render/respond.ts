import { Readable } from 'node:stream'
import type { FrontResponse } from '../api/host.js'
import type { ResponseHeaders } from '../api/outcomes.js'
import type { Application } from '../exchange/application.js'
import type { Conversation } from '../http/response-notes.js'

export interface ResponseContext extends Conversation {
  readonly application: Pick<Application, 'securityHeaders' | 'settings'>
}

/** Every response starts here, so every one has the security headers, and filters can still change them. */
export function respond(
  { application, request, notes }: ResponseContext,
  status: number,
  type: string | undefined,
  body: FrontResponse['body'],
): FrontResponse {
  const { http, https } = application.securityHeaders
  const headers: ResponseHeaders = Object.assign({}, request.secure ? https : http)
  if (type) headers['content-type'] = type
  if (body instanceof Readable) notes.hold(body)
  return { status, headers, body }
}
