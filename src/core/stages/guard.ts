/** All that can refuse a request before its body is read. */
import type { Outcome } from '../api/outcomes.js'
import type { BucketedLimit } from '../api/policies.js'
import { isCrossSite } from '../auth/cross-site.js'
import { hasNoCredentials } from '../auth/identity.js'
import { countRequest, isCounted } from '../auth/rate-limit.js'
import type { Awaitable } from '../base/awaitable.js'
import { HttpError } from '../base/http-error.js'
import type { Command } from '../commands/command.js'
import { fits } from '../commands/permissions.js'
import type { Exchange } from '../exchange/exchange.js'
import { isFromHtmx, isHistoryRestore } from '../http/htmx.js'
import { sendToSignIn } from './sign-in.js'
import { checkSignature } from './signature.js'

/** Throws a refusal, or answers with the way to the sign-in page, or lets the request through. */
export function guard(exchange: Exchange, forwarded?: object): Awaitable<Outcome | undefined> {
  const { request, running: command } = exchange
  exchange.stage('guard')
  const mustBeSameSite = !request.isSafe && !command.options.crossSite
  if (mustBeSameSite && isCrossSite(request, exchange.settings.trustedOrigins, command.cors)) {
    logCrossSite(exchange)
    throw new HttpError(403, 'front.crossSite')
  }
  const hasRules = command.rateLimit || command.access.length > 0 || command.options.signed
  return hasRules || !hasNoCredentials(exchange) ? admit(exchange, forwarded) : undefined
}

/** A proxy that changes `Host` makes the site's own forms look foreign, and only the two origins show that. */
function logCrossSite({ request, log }: Exchange): void {
  const ownOrigin = `${request.secure ? 'https' : 'http'}://${request.host}`
  log.warn(
    { origin: request.headers.origin, ownOrigin, fetchSite: request.headers['sec-fetch-site'] },
    'A cross-site request was refused. If it came from this site, let the proxy pass Host on unchanged, or set the config\'s "origin".',
  )
}

async function admit(exchange: Exchange, forwarded: object | undefined): Promise<Outcome | undefined> {
  const { request, running: command } = exchange
  // By address comes first, so that guessing tokens is limited too.
  if (command.rateLimit && command.rateLimit.by !== 'user') await limitRate(exchange, command.rateLimit)
  try {
    await exchange.identity.authenticate()
  } catch (err) {
    // If the session store or `loadUser` fails, a public GET goes on as for an anonymous visitor.
    const isRefusal = exchange.settings.auth.authenticate && err instanceof HttpError && err.status < 500
    const needsUser = command.access.length > 0 || command.options.allow || command.scopes.length > 0
    if (needsUser || !request.isSafe || request.headers.authorization || isRefusal) throw err
    exchange.identity.treatAsAnonymous()
    exchange.log.warn(
      { err },
      'The user could not be loaded, so the page is shown as to an anonymous visitor.',
    )
  }
  if (command.rateLimit?.by === 'user') await limitRate(exchange, command.rateLimit)
  if (command.options.signed) checkSignature(exchange, forwarded)
  return (await mayUse(exchange, command.accessBeforeScopes)) ? undefined : refuse(exchange)
}

export async function guardNearMiss(
  exchange: Exchange,
  near: readonly Command[],
): Promise<Outcome | undefined> {
  const rateLimit = near[0]?.rateLimit
  if (rateLimit && rateLimit.by !== 'user') await limitRate(exchange, rateLimit)
  await exchange.identity.authenticate()
  for (const command of near) {
    exchange.consider(command)
    if (await mayUse(exchange, command.accessBeforeScopes)) return undefined
  }
  return refuse(exchange)
}

async function limitRate(exchange: Exchange, limit: BucketedLimit): Promise<void> {
  // A `forwardTo` within one bucket is still one request.
  if (!isCounted(limit, exchange.request) || exchange.countedIn?.includes(limit.bucket)) return
  exchange.countedIn = [...(exchange.countedIn ?? []), limit.bucket]
  const wait = await countRequest(exchange.store, limit, exchange)
  if (wait === undefined) return
  const seconds = String(wait)
  throw new HttpError(429, exchange.t('front.tooManyRequests', { seconds, minutes: Math.ceil(wait / 60) }), {
    headers: { 'retry-after': seconds },
  })
}

export async function mayUse(
  exchange: Exchange,
  access: Command['access'],
  scopeRoles?: readonly string[],
): Promise<boolean> {
  if (access.length === 0) return true
  const { user } = exchange
  exchange.notes.markPersonal()
  for (const rule of access) {
    const isMet =
      typeof rule === 'function'
        ? await exchange.inTime(rule(exchange))
        : user && fits(user, rule, scopeRoles)
    if (!isMet) return false
  }
  return true
}

export function refuse(exchange: Exchange): Promise<Outcome> {
  const { user, request, settings, identity } = exchange
  if (user) throw new HttpError(403, 'front.forbidden')
  exchange.notes.varyBy('Accept')
  const isPerson =
    (request.isFromBrowser || isFromHtmx(request) || isHistoryRestore(request)) && !identity.isProgram
  if (settings.auth.login && isPerson) return sendToSignIn(exchange, settings.auth.login)
  // Only the application knows its scheme, so its `authenticate` throws the 401 that names one.
  if (settings.auth.authenticate && !settings.auth.bearer) {
    throw new HttpError(401, 'The credentials are missing or not valid.')
  }
  const [message, challenge] = identity.isProgram
    ? ['The bearer token is not valid.', 'Bearer error="invalid_token"']
    : ['Sign in, or send a bearer token.', 'Bearer']
  throw new HttpError(401, message, { headers: { 'www-authenticate': challenge } })
}
