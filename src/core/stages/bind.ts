import { type Outcome, outcome } from '../api/outcomes.js'
import type { Awaitable } from '../base/awaitable.js'
import type { Exchange } from '../exchange/exchange.js'
import { ROWS_FIELD } from '../forms/hidden-fields.js'
import { SentForm, Submission } from '../forms/sent/index.js'
import { bindFormAddress } from './bind-address.js'
import { bindBody, showAgain } from './bind-body.js'
import { bindNamed } from './bind-named.js'
import { validateInput } from './validate.js'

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

  const mayHaveButton = form?.method === 'GET' && !forwarded && exchange.request.query[ROWS_FIELD]
  const search = mayHaveButton ? new SentForm(exchange) : undefined
  let answer: Outcome | undefined
  if (form && !search?.rowButton && onlyShowsForm(exchange, forwarded)) {
    exchange.submission = new Submission(exchange)
    answer = outcome({ kind: 'form' as const, values: forwarded })
  } else if (search?.rowButton) {
    answer = showAgain(exchange, (exchange.submission = search), search.rowButton)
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

function bindInput(exchange: Exchange, forwarded: Forwarded): Awaitable<Outcome | undefined> {
  exchange.submission = forwarded || !exchange.running.input ? undefined : new Submission(exchange)
  return validateInput(exchange, forwarded)
}
