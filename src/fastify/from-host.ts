import type { FastifyError, FastifyRequest } from 'fastify'
import type { State, User } from '../core/api/context.js'
import type { Awaitable } from '../core/base/awaitable.js'
import { FrontError } from '../core/base/front-error.js'
import { HttpError } from '../core/base/http-error.js'
import type { FastifyHostRequest } from './host-request.js'

/** Tells the controller what the host's hooks found out. */
export type FromHost = (
  request: FastifyRequest,
) => Awaitable<{ user?: User | null | undefined; state?: Partial<State> | undefined } | undefined>

/** It never rejects: an error becomes the request's refusal, which the controller answers and logs. */
export async function askHost(fromHost: FromHost, host: FastifyHostRequest): Promise<void> {
  try {
    const { user, state } = (await fromHost(host.request)) ?? {}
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

/** Fastify's plugins refuse with a `statusCode`, as `request.jwtVerify()` does with 401. */
function refusalOf(cause: unknown): Error {
  if (!(cause instanceof Error)) return new Error('fromHost() failed.', { cause })
  const { statusCode = 500 } = cause as Partial<FastifyError>
  const isRefusal = Number.isInteger(statusCode) && statusCode >= 400 && statusCode < 500
  return isRefusal ? new HttpError(statusCode, cause.message, { cause }) : cause
}
