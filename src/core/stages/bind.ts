import { type Outcome, outcome } from '../api/outcomes.js'
import type { Awaitable } from '../base/awaitable.js'
import { HttpError, notFound } from '../base/http-error.js'
import type { Body } from '../body/request-body.js'
import type { Exchange } from '../exchange/exchange.js'
import { startingValues } from '../forms/first-values.js'
import { Submission } from '../forms/submission.js'
import { DRAFT_FIELD } from '../forms/hidden-fields.js'
import { forgetDraft } from '../forms/drafts.js'
import { bindAddress } from './bind-address.js'
import { bindNamed } from './bind-named.js'
import { judge } from './validate.js'
import { needsToken } from '../forms/needs-token.js'

/** The input that `forwardTo` gave, which takes the place of the request's. */
type Forwarded = object | undefined

/** Gives the command its `input`, `headers` and `cookies`, or answers in its place with the form or a refusal. */
export function bind(exchange: Exchange, forwarded?: Forwarded): Awaitable<Outcome | undefined> {
  const { input, headers, cookies, form } = exchange.running
  exchange.stage('bind')
  const mayWait = headers || cookies || form || (input && !exchange.request.isSafe)
  return mayWait ? bindAll(exchange, forwarded) : bindInput(exchange, forwarded)
}

async function bindAll(exchange: Exchange, forwarded: Forwarded): Promise<Outcome | undefined> {
  const { input, headers, cookies, form } = exchange.running
  if (headers) await bindNamed(exchange, 'headers', headers)
  if (cookies) await bindNamed(exchange, 'cookies', cookies)

  let answer: Outcome | undefined
  if (form && onlyShowsForm(exchange, forwarded)) {
    exchange.submission = new Submission(exchange)
    answer = outcome({ kind: 'form' as const, values: forwarded })
  } else if (forwarded || exchange.request.isSafe || !(form ?? input)) {
    answer = await bindInput(exchange, forwarded)
  } else {
    answer = await bindBody(exchange)
  }
  if (answer?.kind === 'form' && form) await bindFormAddress(exchange, forwarded)
  return answer
}

/** A search form is sent with GET too, so only its fields tell that it was. */
function onlyShowsForm(exchange: Exchange, forwarded: Forwarded): boolean {
  if (exchange.running.form?.method !== 'GET') return exchange.request.isSafe
  return forwarded
    ? Object.keys(forwarded).length === 0
    : exchange.request.isSafe && !new Submission(exchange).hasFields
}

/** While a form is only shown, `input` holds enough for `defaults()` to find its record. */
async function bindFormAddress(exchange: Exchange, forwarded: Forwarded): Promise<void> {
  const { routes, variables, needsOfLoad } = exchange.running
  const inEveryPath = variables.filter((name) => routes.every((route) => route.variables.includes(name)))
  const errors = await bindAddress(exchange, forwarded, exchange.submission, [...inEveryPath, ...needsOfLoad])
  if (errors.length > 0) throw notFound()
}

async function bindBody(exchange: Exchange): Promise<Outcome | undefined> {
  const body = await exchange.body.parse(exchange.running.limits)
  refuseLateOverride(exchange, body)
  const draft = body?.text(DRAFT_FIELD)
  if (draft) await forgetDraft(exchange, draft)
  const submission = (exchange.submission = new Submission(exchange, body))
  if (submission.hasDisabled) {
    await bindFormAddress(exchange, undefined)
    submission.keepDisabled(await startingValues(exchange))
  }
  const refusal = needsToken(exchange) ? await exchange.formToken.claim(body) : undefined
  return refusal ?? judge(exchange, undefined, body)
}

/** A multipart body is parsed only after the command has been chosen, so its `_method` comes too late. */
function refuseLateOverride({ request }: Exchange, body: Body | undefined): void {
  const named = request.contentType === 'multipart/form-data' && body?.text('_method')?.toUpperCase()
  if (named && named !== request.method) {
    throw new HttpError(400, "A multipart form must carry _method in its action's query.")
  }
}

function bindInput(exchange: Exchange, forwarded: Forwarded): Awaitable<Outcome | undefined> {
  exchange.submission = forwarded || !exchange.running.input ? undefined : new Submission(exchange)
  return judge(exchange, forwarded)
}
