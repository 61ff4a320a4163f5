import { STATUS_CODES } from 'node:http'
import type { FrontResponse } from '../api/host.js'
import type { FieldError } from '../base/http-error.js'
import { toJson } from '../base/json.js'
import { Body } from '../body/request-body.js'
import { type Choices, loadChoicesToShow, loadedChoices } from '../forms/choices/index.js'
import { Submission } from '../forms/sent/index.js'
import type { Exchange } from '../exchange/exchange.js'
import { draftTextFor } from '../forms/page/index.js'
import { isOwnForm, type Snapshot, snapshotOf, type TypedLine, visibleText } from '../forms/drafts/index.js'
import { checkedHeaders } from '../http/headers.js'
import { askedFragment, isFromHtmx, isHistoryRestore } from '../http/htmx.js'
import { wantsProblemDetails } from '../http/negotiation.js'
import { escapeHtml } from '../base/escape.js'
import { renderPage } from './page.js'
import { respond } from './respond.js'

/** What a visitor may know of an error. */
export interface Problem {
  status: number
  message?: string
  errors?: FieldError[]
  view?: string
  headers?: Record<string, string>
  /** What the visitor had typed into a form, which would else be lost. */
  typed?: TypedLine[]
}

const HTML = 'text/html; charset=utf-8'

/** Renders problem details, the application's error view, or the built-in page. It never rejects. */
export async function renderProblem(
  exchange: Exchange,
  problem: Problem,
  error?: Error,
): Promise<FrontResponse> {
  if (problem.errors) exchange.host.onFieldErrors?.(problem.errors)
  try {
    let response = await ownErrorBody(exchange, problem, error)
    if (!response && showsTyped(exchange)) problem = await withTyped(exchange, problem)
    else if (!response && exchange.user && !wantsProblemDetails(exchange)) {
      problem = await withDraft(exchange, problem)
    }
    response ??= wantsProblemDetails(exchange)
      ? problemDetails(exchange, problem, error)
      : await errorPage(exchange, problem, error)
    checkedHeaders(problem.headers ?? {}, response.headers)
    return response
  } catch (err) {
    exchange.log.error({ err }, 'The error page failed, so the built-in one was sent.')
    return respond(exchange, problem.status, HTML, builtInPage(modelOf(exchange, problem), exchange))
  }
}

/** An unread body is read for the error page only if the request has `Origin`, as every browser's form has. */
function showsTyped(exchange: Exchange): boolean {
  const isWorthReading =
    exchange.usedBody?.parsed !== undefined || exchange.request.headers.origin !== undefined
  return isWorthReading && isOwnForm(exchange) && !wantsProblemDetails(exchange)
}

async function withTyped(exchange: Exchange, problem: Problem): Promise<Problem> {
  const sent = await snapshotOf(exchange).catch(() => undefined)
  if (!sent) {
    // The body is past a limit or broken, so only the browser still has the text.
    const reason = problem.message && exchange.t(problem.message)
    return { ...problem, message: [reason, exchange.t('front.typedLost')].filter(Boolean).join(' ') }
  }
  const typed = visibleText(sent, exchange.language, await choicesFor(exchange, sent, problem))
  return typed.length > 0 ? { ...problem, typed } : problem
}

/** For their labels. Only a visitor whom the command has admitted may have its functions run. */
async function choicesFor(
  exchange: Exchange,
  { command, fields }: Snapshot,
  { status }: Problem,
): Promise<Choices | undefined> {
  const isAdmitted = command === exchange.running && exchange.usedInstance && status !== 401 && status !== 403
  if (isAdmitted && command.options.choices && !loadedChoices(exchange, command)) {
    const resent = { manifest: undefined, rows: new Map<string, number>(), files: [] }
    const load = async () => {
      const values = new Submission(exchange, new Body(fields)).typed()
      await loadChoicesToShow(exchange, command, { state: { values, errors: {} }, resent })
    }
    // What has failed the request may fail them too, and the values then show as they were sent.
    await load().catch(() => undefined)
  }
  return loadedChoices(exchange, command)
}

async function withDraft(exchange: Exchange, problem: Problem): Promise<Problem> {
  const typed = await draftTextFor(exchange).catch(() => [])
  return typed.length > 0 ? { ...problem, typed } : problem
}

function modelOf(exchange: Exchange, { status, message, errors, typed }: Problem) {
  const title = STATUS_CODES[status] ?? 'Error'
  return {
    status,
    title,
    message: message && exchange.language.translate(message),
    errors,
    typed,
    requestId: exchange.request.id,
  }
}

/** The config's `errorBody`. An API's client often sends no Accept, so it answers all but those who ask for a page. */
async function ownErrorBody(
  exchange: Exchange,
  problem: Problem,
  error: Error | undefined,
): Promise<FrontResponse | undefined> {
  const { settings, request } = exchange
  if (!settings.errorBody) return undefined
  const isPerson = request.isFromBrowser || isFromHtmx(request) || isHistoryRestore(request)
  if (!wantsProblemDetails(exchange) && isPerson) return undefined
  try {
    const data = await exchange.inTime(settings.errorBody(detailsOf(exchange, problem, error), exchange))
    if (data === undefined) return undefined
    return respond(exchange, problem.status, 'application/json; charset=utf-8', toJson(data))
  } catch (err) {
    exchange.log.error({ err }, 'The config\'s "errorBody" failed, so problem details were sent.')
    return problemDetails(exchange, problem, error)
  }
}

/** RFC 9457. */
function detailsOf(exchange: Exchange, problem: Problem, error: Error | undefined) {
  const { status, title, message, errors, requestId } = modelOf(exchange, problem)
  const stack = exchange.application.dev && status === 500 ? error?.stack : undefined
  return { type: 'about:blank', title, status, detail: message, errors, requestId, ...(stack && { stack }) }
}

function problemDetails(exchange: Exchange, problem: Problem, error: Error | undefined): FrontResponse {
  const details = JSON.stringify(detailsOf(exchange, problem, error))
  return respond(exchange, problem.status, 'application/problem+json; charset=utf-8', details)
}

async function errorPage(
  exchange: Exchange,
  problem: Problem,
  error: Error | undefined,
): Promise<FrontResponse> {
  const { dev } = exchange.application
  const { status, view = exchange.registry.views.base.templates.has('error') ? 'error' : undefined } = problem
  if (dev && error && status === 500) {
    return respond(exchange, status, HTML, await dev.errorPage(exchange, error))
  }
  const model = modelOf(exchange, problem)
  if (!view) return respond(exchange, status, HTML, builtInPage(model, exchange))
  // Only a view that was written for this kind of error gets the error itself.
  const shown = problem.view ? { ...model, error } : model
  // htmx puts this where the fragment would have gone, in a page that has the layout already.
  const isPart = askedFragment(exchange, exchange.command?.options.fragment) !== undefined
  return renderPage(exchange, exchange.forward(view, shown, isPart ? { layout: false } : {}), status)
}

function builtInPage(
  { status, title, message, errors, typed, requestId }: ReturnType<typeof modelOf>,
  { locale, language }: Exchange,
): string {
  const items = errors
    ?.map((error) => `<li>${escapeHtml(error.field)}: ${escapeHtml(error.message)}</li>`)
    .join('')
  const texts = typed?.map(
    ({ name, text }) => `<dt>${escapeHtml(name)}</dt><dd><pre>${escapeHtml(text)}</pre></dd>`,
  )
  const copy = texts
    ? `<p>${escapeHtml(language.translate('front.typed'))}</p><dl>${texts.join('')}</dl>`
    : ''
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8"><meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<title>${status} ${title}</title>
</head>
<body>
<main>
<h1>${status} ${title}</h1>
<div lang="${locale}">${message ? `<p>${escapeHtml(message)}</p>` : ''}${items ? `<ul>${items}</ul>` : ''}${copy}</div>
<p><small>Request ${escapeHtml(requestId)}</small></p>
</main>
</body>
</html>
`
}
