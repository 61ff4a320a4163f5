import type { State, User } from '../core/api/context.js'
import type { FrontResponse, HostRequest } from '../core/api/host.js'
import type { Awaitable } from '../core/base/awaitable.js'
import { FrontError } from '../core/base/front-error.js'
import { HttpError } from '../core/base/http-error.js'
import type { Controller } from '../core/controller.js'
import { hasDirective } from '../core/http/caching.js'
import { withVary } from '../core/http/headers.js'

/** What the host's hooks or middleware found out. */
export type Findings = Awaitable<
  { user?: User | null | undefined; state?: Partial<State> | undefined } | undefined
>

/** A request that can be told of the findings. */
export interface GuestRequest extends HostRequest {
  user: User | undefined
  state: State | undefined
  refusal: Error | undefined
}

export function checkFromHost(fromHost: unknown): void {
  if (fromHost === undefined || typeof fromHost === 'function') return
  throw new FrontError('FC_CONFIG_INVALID', 'The config is not valid. fromHost: expected a function')
}

/** Asks the application's `fromHost`, and then the controller. */
export async function handleAfterAsking(
  controller: Controller,
  host: GuestRequest,
  ask: () => Findings,
): Promise<FrontResponse> {
  if (!host.refusal) await noteFindings(host, ask)
  const response = await controller.handle(host)
  const { headers } = response
  const policy = headers['cache-control']?.toString()
  // An anonymous visitor's copy must not be shown to a user, however the host tells them apart.
  // What is immutable is the same for all, and a browser would fetch it again with each new cookie.
  if (policy !== undefined && !hasDirective(policy, 'no-store') && !hasDirective(policy, 'immutable')) {
    headers.vary = withVary(headers.vary, 'Cookie, Authorization')
  }
  return response
}

/** It never rejects: an error becomes the request's refusal, which the controller answers and logs. */
async function noteFindings(host: GuestRequest, ask: () => Findings): Promise<void> {
  try {
    const { user, state } = (await ask()) ?? {}
    // Rate limits and tags go by the id, so users without one would all count as the same.
    if (user && typeof user.id !== 'string' && typeof user.id !== 'number') {
      throw new FrontError(
        'FC_CONFIG_INVALID',
        'fromHost() gave a user without an id. Return { user: { id, roles } }, with a text or a number as the id.',
      )
    }
    host.user = user || undefined
    // A copy, since filters add to it, and the host may give each request the same object.
    host.state = { ...state }
  } catch (error) {
    host.refusal = refusalOf(error)
  }
}

/** Plugins and middleware refuse with a `statusCode`, as `request.jwtVerify()` does with 401. */
function refusalOf(cause: unknown): Error {
  if (!(cause instanceof Error)) return new Error('fromHost() failed.', { cause })
  const { statusCode = 500 } = cause as { statusCode?: number }
  const isRefusal = Number.isInteger(statusCode) && statusCode >= 400 && statusCode < 500
  return isRefusal ? new HttpError(statusCode, cause.message, { cause }) : cause
}
