import type { FrontResponse } from '../api/host.js'
import type { FormOutcome } from '../api/outcomes.js'
import type { Exchange } from '../exchange/exchange.js'
import type { Form } from '../forms/context.js'
import { initialValuesOf } from '../forms/edit/initial-values.js'
import { SentForm } from '../forms/sent/sent-form.js'
import { askedFragment, dropsErrors } from '../http/htmx.js'
import { chooseOffer, HTML_ONLY, notAcceptable, wantsProblemDetails } from '../http/negotiation.js'
import { canonicalName } from '../input/field-names.js'
import { renderPage } from './page.js'
import { renderProblem } from './problem.js'

/** Shows the command's form: fresh, or again with its errors and what was typed. */
export async function renderForm(exchange: Exchange, outcome: FormOutcome): Promise<FrontResponse> {
  const { running, language, request } = exchange
  const { form, options } = running
  const status = outcome.status ?? (outcome.errors ? 422 : 200)
  const errors = Object.entries(outcome.errors ?? {}).map(([field, message]) => ({
    field: canonicalName(field),
    message: language.translate(message),
  }))
  exchange.host.onFieldErrors?.(errors)
  if (form === undefined || (outcome.errors && wantsProblemDetails(exchange))) {
    return renderProblem(exchange, { status, message: 'front.invalid', errors })
  }
  if (!outcome.errors && !chooseOffer(exchange, HTML_ONLY)) throw notAcceptable(HTML_ONLY.types)

  const shown = await formToShow(
    exchange,
    outcome,
    Object.fromEntries(errors.map(({ field, message }) => [field, message])),
  )
  const model = await exchange.inTime(exchange.instance.formModel?.())
  const fragment = askedFragment(exchange, options.fragment)
  const wouldBeDropped = options.fragment !== undefined && status >= 400 && dropsErrors(request)
  return renderPage(
    exchange,
    exchange.forward(form.view, outcome.model ? { ...model, ...outcome.model } : model, {
      layout: form.layout,
      fragment,
    }),
    wouldBeDropped ? 200 : status,
    shown,
  )
}

async function formToShow(
  exchange: Exchange,
  outcome: FormOutcome,
  errors: Record<string, string>,
): Promise<Form> {
  const { submission, record, running } = exchange
  const typed = submission?.typed()
  if (!outcome.errors) {
    const first = await initialValuesOf(exchange)
    return { state: { values: { ...typed, ...first.values, ...outcome.values }, errors }, first }
  }
  const state = { values: { ...typed, ...outcome.values }, errors }
  if (!(submission instanceof SentForm)) return { state }
  // A form of an earlier release has no manifest, and gets one now.
  const editsRecord = !exchange.request.isSafe && (record !== undefined || running.form?.merge)
  const first = submission.first ?? (editsRecord ? await initialValuesOf(exchange) : undefined)
  const wasNotClaimed = submission.hasRowButton || submission.isDamaged
  return {
    state,
    first,
    resent: submission.resent(wasNotClaimed ? submission.token : exchange.usedFormToken?.unused),
  }
}
