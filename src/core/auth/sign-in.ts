import type { Outcome } from '../api/outcomes.js'
import type { Exchange } from '../exchange/exchange.js'
import { isLocalPath } from '../http/headers.js'
import { RETURN_FIELD } from '../input/field-names.js'
import { loadUser } from './authenticate.js'

/** The way back travels in the address, so a stranger at a guarded page costs no session. */
export function signInRedirect(exchange: Exchange, login: string): Outcome {
  const { request } = exchange
  // A form's own address may not answer GET, but the page that held the form does.
  const referrer = URL.parse(request.headers.referer ?? '')
  const formPage = referrer?.host === request.host ? referrer.pathname + referrer.search : undefined
  return exchange.redirect(login, { [RETURN_FIELD]: request.isSafe ? request.url : formPage })
}

export async function signIn(exchange: Exchange, id: string): Promise<Outcome> {
  await exchange.session.signIn(id)
  await loadUser(exchange, id)
  exchange.host.onSignInOrOut?.()
  const body = await exchange.body
  const address = exchange.request.query[RETURN_FIELD] ?? body?.text(RETURN_FIELD)
  return exchange.redirect(typeof address === 'string' && isLocalPath(address) ? address : '/')
}

export async function signOut(exchange: Exchange): Promise<void> {
  await exchange.session.destroy()
  exchange.user = undefined
  exchange.host.onSignInOrOut?.()
}
