import type { FrontResponse } from '../api/host.js'
import type { Exchange } from '../exchange/exchange.js'
import { madePrivate } from '../http/caching.js'

/** Applies the command's `cache`, and keeps what is one visitor's out of shared caches. */
export function applyCachePolicy(exchange: Exchange, { status, headers }: FrontResponse): void {
  const { command, request } = exchange
  const own = command?.options.cache
  if (own && status < 400 && request.isSafe && !exchange.notes.error) headers['cache-control'] ??= own
  const policy = headers['cache-control']?.toString()

  if (exchange.user || exchange.notes.isPersonal || headers['set-cookie']) {
    const byDefault = headers.etag ? 'private, no-cache' : 'private, no-store'
    headers['cache-control'] = policy === undefined ? byDefault : madePrivate(policy)
  } else if (!policy && exchange.notes.validators) {
    headers['cache-control'] = 'no-cache'
  }
  if (policy && command) varyByCredentials(exchange)
}

/** A stranger's copy must not be shown to the same visitor after signing in. */
function varyByCredentials(exchange: Exchange): void {
  const { auth, session } = exchange.settings
  if (auth.login ?? auth.loadUser) exchange.notes.varyBy(session.header ?? 'Cookie')
  if (auth.bearer) exchange.notes.varyBy('Authorization')
}
