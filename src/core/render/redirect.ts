import type { FrontResponse } from '../api/host.js'
import type { RedirectOutcome } from '../api/outcomes.js'
import { FrontError } from '../base/front-error.js'
import { queryString } from '../commands/url-for.js'
import type { Exchange } from '../exchange/exchange.js'
import { isLocalPath } from '../http/headers.js'
import { askedFragment, isFromHtmx, isFromHtmx2 } from '../http/htmx.js'
import { respond } from './respond.js'

export function renderRedirect(exchange: Exchange, outcome: RedirectOutcome): FrontResponse {
  const address = addressOf(exchange, outcome)
  // htmx cannot follow a redirect to another tenant's host, which is another origin.
  const leavesHost = !outcome.external && !address.startsWith('/') && isFromHtmx(exchange.request)
  const movesWindow = leavesHost || leavesFragment(exchange, outcome) || leavesHistory(exchange)
  const response = respond(exchange, movesWindow ? 204 : (outcome.status ?? 303), undefined, undefined)
  response.headers[movesWindow ? 'hx-redirect' : 'location'] = toAscii(address)
  return response
}

/** htmx would follow a redirect itself, and put a whole page where a part belongs. */
function leavesFragment(exchange: Exchange, { target }: RedirectOutcome): boolean {
  const asksForPart = askedFragment(exchange, exchange.command?.options.fragment) !== undefined
  return asksForPart && exchange.commands.find(target)?.options.fragment === undefined
}

/** htmx 2 keeps copies of the pages that it has shown, and Back restores them for as long as the document lives. */
function leavesHistory({ usedSession, request }: Exchange): boolean {
  return usedSession?.hasSignedOut === true && isFromHtmx2(request)
}

function addressOf(exchange: Exchange, { target, input, external }: RedirectOutcome): string {
  const { basePath } = exchange.request
  if (isLocalPath(target)) {
    // What came from urlFor() or request.url has the base path already.
    const hasBase = target.startsWith(basePath) && /^($|[/?#])/.test(target.slice(basePath.length))
    return withQuery(hasBase ? target : basePath + target, input)
  }
  if (!/^([/\\]|[a-z][a-z\d+.-]*:)/i.test(target)) return exchange.urlFor(target, input)
  if (external) {
    return withQuery(URL.canParse(target) && !/[\r\n]/.test(target) ? new URL(target).href : target, input)
  }
  throw new FrontError(
    'FC_EXTERNAL_REDIRECT',
    `${exchange.running.label} redirects to another site. If that is meant, write redirect(url, undefined, { external: true }).`,
  )
}

function withQuery(address: string, input: object | undefined): string {
  const query = queryString(input ?? {})
  return address.replace(/^[^#]*/, (start) => start + (start.includes('?') ? query.replace('?', '&') : query))
}

/** Escapes what a header cannot hold, and leaves escapes that are already there. */
function toAscii(address: string): string {
  if (/^[\w./?=&-]*$/.test(address)) return address
  return address.replace(/[^!#-;=?-[\]_a-~]+|%(?![\da-f]{2})/gi, (text) =>
    encodeURIComponent(text.toWellFormed()),
  )
}
