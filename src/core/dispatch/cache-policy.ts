import type { FrontResponse } from '../api/host.js'
import type { Exchange } from '../exchange/exchange.js'
import { isNavigation, madePrivate } from '../http/caching.js'

/** Applies the command's `cache`, and keeps what is one visitor's out of shared caches. */
export function applyCachePolicy(exchange: Exchange, response: FrontResponse): void {
  const { command, notes } = exchange
  const { headers } = response
  const own = command?.options.cache
  if (own && isCommandsAnswer(exchange, response)) headers['cache-control'] ??= own
  const policy = headers['cache-control']?.toString()

  if (exchange.user || notes.isPersonal || headers['set-cookie']) {
    const byDefault =
      headers.etag && !isGuardedPage(exchange, response) ? 'private, no-cache' : 'private, no-store'
    headers['cache-control'] = policy === undefined ? byDefault : madePrivate(policy)
    // Back shows a stored page without asking the server, but not one that was stored for another cookie.
    if (headers.etag && exchange.user) varyByCredentials(exchange)
  } else if (!policy && (notes.validators || (notes.ownTag && headers.etag && !headers.expires))) {
    // Left without a policy, a cache would guess a lifetime from Last-Modified.
    headers['cache-control'] = 'no-cache'
  }
  if (policy && command) varyByCredentials(exchange)
}

/** Only `no-store` takes a page out of the back/forward cache when its visitor signs out. */
function isGuardedPage({ request, running, user }: Exchange, { status, headers }: FrontResponse): boolean {
  const isPage = status === 304 || String(headers['content-type']).startsWith('text/html')
  const isGuarded = running.access.length + running.scopes.length > 0 || running.options.allow !== undefined
  return user !== undefined && isGuarded && isNavigation(request) && isPage
}

/** The command's `cache` is for its own successful GET. A redirect by a guard or an interceptor must not be cached. */
function isCommandsAnswer(
  { request, notes, usedInstance }: Exchange,
  { status, headers }: FrontResponse,
): boolean {
  const isDetour = !usedInstance && (headers.location ?? headers['hx-redirect']) !== undefined
  return status < 400 && request.isSafe && !notes.error && !isDetour
}

/** An anonymous visitor's copy must not be shown to the same visitor after signing in. */
function varyByCredentials(exchange: Exchange): void {
  const { auth, session } = exchange.settings
  if (auth.login ?? auth.loadUser) exchange.notes.varyBy(session.header ?? 'Cookie')
  if (auth.bearer ?? auth.authenticate) exchange.notes.varyBy('Authorization')
}
