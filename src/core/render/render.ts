import { Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { FrontResponse } from '../api/host.js'
import type { Outcome } from '../api/outcomes.js'
import { isHeld } from '../assets/asset-set.js'
import { andThen, type Awaitable } from '../base/awaitable.js'
import { toJson } from '../base/json.js'
import type { Exchange } from '../exchange/exchange.js'
import { checkedHeaders, isStatus, setCookie } from '../http/headers.js'
import { renderEvents } from './events.js'
import { renderFile, renderHeldFile } from './file.js'
import { renderForm } from './form.js'
import { renderRedirect } from './redirect.js'
import { renderView } from './representation.js'
import { respond } from './respond.js'

type Final = Exclude<Outcome, { kind: 'command' }>

/** Turns an outcome into a response. */
export function render(exchange: Exchange, outcome: Final): Awaitable<FrontResponse> {
  exchange.stage('render')
  const status = outcome.status ?? (exchange.command?.name === exchange.commands.unknown.name ? 404 : 200)
  if (!isStatus(status)) throw new RangeError(`${status} is not a response status.`)
  return andThen(renderKind(exchange, outcome, status), (response) => decorate(exchange, outcome, response))
}

function renderKind(exchange: Exchange, outcome: Final, status: number): Awaitable<FrontResponse> {
  switch (outcome.kind) {
    case 'view':
      return renderView(exchange, outcome, status)
    case 'json':
      return respond(exchange, status, exchange.running.offers.jsonType, toJson(outcome.data ?? null))
    case 'text':
      return respond(exchange, status, 'text/plain; charset=utf-8', String(outcome.text))
    case 'redirect':
      return renderRedirect(exchange, outcome)
    case 'form':
      return renderForm(exchange, outcome)
    case 'file':
      return isHeld(outcome) ? renderHeldFile(exchange, outcome) : renderFile(exchange, outcome, status)
    case 'events':
      return renderEvents(exchange, outcome, status)
    case 'response':
      return renderFetchResponse(exchange, outcome.response, status)
  }
}

function decorate(exchange: Exchange, { headers, cookies }: Outcome, response: FrontResponse): FrontResponse {
  const { validators } = exchange.notes
  if (validators && response.status < 400) Object.assign(response.headers, validators)
  if (validators && response.status === 304) {
    // A 304's headers replace those of the cached page, and `process()` may have changed its security headers. The ETag
    // covers the config's.
    for (const name in exchange.application.securityHeaders.https) delete response.headers[name]
  }
  checkedHeaders(headers, response.headers)
  for (const name in cookies) setCookie(exchange.request, response.headers, name, cookies[name] ?? null)
  return response
}

async function renderFetchResponse(
  exchange: Exchange,
  { body, headers, type }: Response,
  status: number,
): Promise<FrontResponse> {
  const response = respond(exchange, status, undefined, body ? Readable.fromWeb(body) : undefined)
  // A body that fails at once can still become an error page.
  if (body) await nextTurn()
  if (exchange.notes.stream?.errored) throw exchange.notes.stream.errored
  // What fetch() received is decoded already, and came over another connection.
  const stale = type === 'default' ? [] : ['content-encoding', 'content-length', 'connection', 'keep-alive']
  for (const [name, value] of headers) {
    if (!stale.includes(name)) checkedHeaders({ [name]: value }, response.headers)
  }
  return response
}
