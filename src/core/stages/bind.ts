import { type Outcome, outcome } from '../api/outcomes.js'
import type { Awaitable } from '../base/awaitable.js'
import { HttpError, notFound } from '../base/http-error.js'
import type { Body } from '../body/request-body.js'
import type { Exchange } from '../exchange/exchange.js'
import { initialValuesOf, withoutFields } from '../forms/edit/initial-values.js'
import { SentForm } from '../forms/sent/sent-form.js'
import { Submission } from '../forms/sent/submission.js'
import { DRAFT_FIELD, ROWS_FIELD } from '../forms/hidden-fields.js'
import { forgetDraft } from '../forms/drafts/draft-store.js'
import { blankFieldsOf } from '../views/blank-controls.js'
import { bindAddress } from './bind-address.js'
import { bindNamed } from './bind-named.js'
import { validateInput } from './validate.js'
import { needsToken } from '../forms/once/needs-token.js'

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
  } else if (
    form?.method === 'GET' &&
    !forwarded &&
    exchange.request.query[ROWS_FIELD] &&
    !input?.fields.has(ROWS_FIELD)
  ) {
    answer = changeRows(exchange, (exchange.submission = new SentForm(exchange)))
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
    : exchange.request.isSafe && !exchange.request.query[ROWS_FIELD] && !new Submission(exchange).hasFields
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
  const form = (exchange.submission = new SentForm(exchange, body))
  if (form.needsInitialValues) {
    // Without `load`, nothing has given `defaults()` its `input` yet.
    if (exchange.instance.defaults) await bindFormAddress(exchange, undefined)
    const { running, registry } = exchange
    form.startFrom(
      withoutFields(await initialValuesOf(exchange), blankFieldsOf(running, registry.views), running),
    )
  }
  if (form.isDamaged) return exchange.reject({ '': 'front.formDamaged' })
  if (form.hasRowButton) return changeRows(exchange, form)
  const refusal = needsToken(exchange) ? await exchange.formToken.claim(form.token, body) : undefined
  return refusal ?? validateInput(exchange, undefined, body)
}

/** The form comes back with a row more or less. Nothing is validated, and its token stays unused. */
function changeRows(exchange: Exchange, form: SentForm): Outcome {
  const errors = form.pressRowButton()
  // Turbo shows the answer to a form only if it is a redirect or a refusal.
  const isTurbo =
    !exchange.request.isSafe && exchange.request.headers.accept?.includes('text/vnd.turbo-stream.html')
  return exchange.reject(errors, { status: isTurbo || Object.keys(errors).length > 0 ? 422 : 200 })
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
  return validateInput(exchange, forwarded)
}
