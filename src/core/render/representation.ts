import type { FrontResponse } from '../api/host.js'
import { type FileOutcome, isOutcome, type ViewOutcome } from '../api/outcomes.js'
import type { Awaitable } from '../base/awaitable.js'
import { describeIssues, FrontError } from '../base/front-error.js'
import { toJson } from '../base/json.js'
import type { Exchange } from '../exchange/exchange.js'
import { withCharset } from '../http/headers.js'
import { askedFragment } from '../http/htmx.js'
import { chooseOffer, notAcceptable, type Offer, wantsProblemDetails } from '../http/negotiation.js'
import { kindOf, ownTypeOf } from '../views/view-kinds.js'
import { renderFile } from './file.js'
import { renderPage } from './page.js'
import { renderProblem } from './problem.js'
import { respond } from './respond.js'

/** Answers a `forward()` in the representation that the client asked for. */
export function renderView(
  exchange: Exchange,
  outcome: ViewOutcome,
  status: number,
): Awaitable<FrontResponse> {
  if (status >= 400) {
    return wantsProblemDetails(exchange)
      ? renderProblem(exchange, { status })
      : renderPart(exchange, outcome, status)
  }
  const { offers } = exchange.running
  const offer = chooseOffer(exchange, offers)
  if (offer && offer.format !== 'html') return renderData(exchange, outcome, offer, status)
  // A feed has many types, and its readers ask for any of them.
  if (!offer && kindOf(outcome.view) === 'html' && !ownTypeOf(outcome.headers)) {
    throw notAcceptable(offers.types)
  }
  return renderPart(exchange, outcome, status)
}

/** The whole page, or the command's `fragment` of it. One that `forward()` names itself wins. */
function renderPart(exchange: Exchange, outcome: ViewOutcome, status: number): Awaitable<FrontResponse> {
  const fragment = outcome.fragment ?? askedFragment(exchange, exchange.running.options.fragment)
  return renderPage(exchange, fragment === outcome.fragment ? outcome : { ...outcome, fragment }, status)
}

async function renderData(
  exchange: Exchange,
  outcome: ViewOutcome,
  { format, type }: Offer,
  status: number,
): Promise<FrontResponse> {
  const model = await publicModel(exchange, outcome)
  exchange.host.onRender?.(outcome.view, outcome.model)
  const renderer = exchange.settings.formats[format]
  const body = renderer ? await exchange.inTime(renderer.render(model as never, exchange)) : toJson(model)
  if (typeof body === 'string') return respond(exchange, status, withCharset(type), body)
  const file: FileOutcome = isOutcome(body) ? body : exchange.file(body, { inline: true })
  return renderFile(exchange, { type, ...file }, status)
}

/** Only what `output` names leaves the server. */
async function publicModel({ running }: Exchange, { model, view }: ViewOutcome): Promise<unknown> {
  if (!running.options.output) return model
  const { data, error } = await running.options.output.safeParseAsync(model)
  if (!error) return data
  throw new FrontError(
    'FC_OUTPUT_INVALID',
    `The model that ${running.label} forwards to "${view}" does not fit its "output". ${describeIssues(error)}`,
  )
}
