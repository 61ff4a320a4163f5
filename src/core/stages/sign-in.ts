import type { Outcome } from '../api/outcomes.js'
import type { Exchange } from '../exchange/exchange.js'
import { isOwnForm, keepTyped } from '../forms/drafts/index.js'
import { isFromHtmx, isHistoryRestore } from '../http/htmx.js'
import { DRAFT_FIELD, RETURN_FIELD } from '../forms/hidden-fields.js'
import type { IncomingRequest } from '../http/request.js'

/** Sends a person to the sign-in page, and keeps what they have typed for their return. */
export async function sendToSignIn(exchange: Exchange, login: string): Promise<Outcome> {
  const { request } = exchange
  const page = withoutLanguage(exchange, wayBack(request))
  const isLost = isOwnForm(exchange) && !(await keepTyped(exchange, page))
  // The way back travels in the address, so an anonymous visitor at a guarded page costs no session.
  const input = {
    [RETURN_FIELD]: page,
    [DRAFT_FIELD]: isLost ? 'lost' : undefined,
  }
  if (!isFromHtmx(request) || isHistoryRestore(request)) return exchange.redirect(login, input)
  // htmx would follow a redirect itself, and put the sign-in page into its target.
  return exchange.text('', {
    status: 401,
    headers: { 'hx-redirect': exchange.urlFor(login, input), 'www-authenticate': 'Bearer' },
  })
}

/**
 * Where to return after the sign-in. A form's action may not answer GET, and an htmx fragment is no page, so those use the
 * referring page.
 */
function wayBack(request: IncomingRequest): string | undefined {
  const isWholePage =
    !isFromHtmx(request) || isHistoryRestore(request) || request.headers['hx-boosted'] === 'true'
  if (request.isSafe && isWholePage) return request.url
  const page = URL.parse(String(request.headers['hx-current-url'] ?? request.headers.referer))
  return page?.host === request.host ? page.pathname + page.search : undefined
}

/** Removes `?lang=`, which the cookie holds by now. It would else undo a change of language on the sign-in page. */
function withoutLanguage({ registry, running }: Exchange, address: string | undefined): string | undefined {
  const [path = '', query] = address?.split(/\?(.*)/s) ?? []
  if (!query || running.input?.fields.has('lang') || !registry.locales.hasChoice) return address
  const kept = query.split('&').filter((pair) => !pair.startsWith('lang='))
  return kept.length > 0 ? `${path}?${kept.join('&')}` : path
}
