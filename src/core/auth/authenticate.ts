import type { Awaitable } from '../base/awaitable.js'
import type { Exchange } from '../exchange/exchange.js'
import { mayBeSignedIn } from '../session/session.js'

/** Whether the request has no credentials at all, so that there is nobody to look up. */
export function isStranger(exchange: Exchange): boolean {
  return !exchange.request.headers.authorization && !exchange.host.user && !mayBeSignedIn(exchange)
}

/** Finds out who is asking, once a request. Wrong credentials count as none. */
export function authenticate(exchange: Exchange): Awaitable<void> {
  if (exchange.authenticatedBy) return
  const { request, host, settings } = exchange
  const token = settings.auth.bearer && /^bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1]
  if (token) return byToken(exchange, token)
  if (!host.user && mayBeSignedIn(exchange)) return bySession(exchange)
  exchange.user = host.user
  exchange.authenticatedBy = host.user ? 'session' : 'nobody'
}

async function byToken(exchange: Exchange, token: string): Promise<void> {
  exchange.user =
    (await exchange.inTime(exchange.settings.auth.bearer?.(token, exchange.services))) || undefined
  exchange.authenticatedBy = 'bearer'
}

async function bySession(exchange: Exchange): Promise<void> {
  const id = await exchange.session.userId()
  if (id !== undefined) await loadUser(exchange, id)
  exchange.authenticatedBy = 'session'
}

export async function loadUser(exchange: Exchange, id: string): Promise<void> {
  const load = exchange.settings.auth.loadUser
  exchange.user = load ? (await exchange.inTime(load(id, exchange.services))) || undefined : { id }
}
