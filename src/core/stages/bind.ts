import { outcome, type Outcome } from '../api/outcomes.js'
import { andThen, type Awaitable } from '../base/awaitable.js'
import { HttpError } from '../base/http-error.js'
import type { Body } from '../body/request-body.js'
import type { Exchange } from '../exchange/exchange.js'
import { Submission } from '../exchange/submission.js'
import { convert } from '../input/convert.js'
import { errorsByField } from '../input/field-errors.js'
import { TOKEN_FIELD } from '../input/field-names.js'
import { validate, type Verdict } from '../input/validate.js'
import { bindNamed } from './bind-named.js'
import { conversionFor } from './conversion.js'

/** The input that `forwardTo` gave, which takes the place of the request's. */
type Forwarded = object | undefined

const notFound = () => new HttpError(404, 'front.notFound')

/** Gives the command its `input`, `headers` and `cookies`, or answers in its place with the form or a refusal. */
export function bind(exchange: Exchange, forwarded?: Forwarded): Awaitable<Outcome | undefined> {
  const { input, headers, cookies, options } = exchange.running
  exchange.stage('bind')
  const mayWait = headers || cookies || options.form || (input && !exchange.request.isSafe)
  return mayWait ? bindAll(exchange, forwarded) : bindInput(exchange, forwarded)
}

async function bindAll(exchange: Exchange, forwarded: Forwarded): Promise<Outcome | undefined> {
  const { input, headers, cookies, options } = exchange.running
  if (headers) await bindNamed(exchange, 'headers', headers)
  if (cookies) await bindNamed(exchange, 'cookies', cookies)

  let answer: Outcome | undefined
  if (options.form && exchange.request.isSafe) {
    exchange.submission = new Submission(exchange)
    answer = outcome({ kind: 'form' as const, values: forwarded })
  } else if (forwarded || exchange.request.isSafe || !(options.form ?? input)) {
    answer = await bindInput(exchange, forwarded)
  } else {
    answer = await bindBody(exchange)
  }
  if (answer?.kind === 'form' && options.form) await bindAddress(exchange, forwarded)
  return answer
}

async function bindBody(exchange: Exchange): Promise<Outcome | undefined> {
  const body = await exchange.body.parse(exchange.running.limits)
  refuseLateOverride(exchange, body)
  const refusal = needsToken(exchange) ? await exchange.formToken.claim(body?.text(TOKEN_FIELD)) : undefined
  if (!refusal && exchange.running.input) return bindInput(exchange, undefined, body)
  // The form may still be shown again, with what was typed.
  exchange.submission = new Submission(exchange, body)
  return refusal
}

/** A program has no form to take a token from, and no double click. */
function needsToken({ running, usedFormToken, identity, request }: Exchange): boolean {
  return (
    Boolean(running.options.once) && !usedFormToken?.isClaimed && !identity.isProgram && !request.hasJsonBody
  )
}

/** A multipart body is parsed only after the command has been chosen, so its `_method` comes too late. */
function refuseLateOverride({ request }: Exchange, body: Body | undefined): void {
  const named = request.contentType === 'multipart/form-data' && body?.text('_method')?.toUpperCase()
  if (named && named !== request.method) {
    throw new HttpError(400, "A multipart form must carry _method in its action's query.")
  }
}

function bindInput(exchange: Exchange, forwarded: Forwarded, body?: Body): Awaitable<Outcome | undefined> {
  const shape = exchange.running.input
  exchange.submission = forwarded || !shape ? undefined : new Submission(exchange, body)
  if (!shape) return undefined
  const conversion = conversionFor(exchange, body?.fields !== undefined)
  const value = forwarded ?? exchange.submission?.value(shape, conversion)
  return andThen(validate(shape, value, exchange, conversion.hints), (verdict) =>
    conclude(exchange, verdict, body),
  )
}

function conclude(exchange: Exchange, verdict: Verdict, body: Body | undefined): Outcome | undefined {
  if (verdict.errors || body?.oversized.length) {
    const errors = errorsByField(
      exchange.running,
      exchange.language,
      verdict.errors ?? [],
      body?.oversized ?? [],
    )
    if (Object.keys(exchange.request.params).some((name) => errors.has(name))) throw notFound()
    if (verdict.errors || errors.size > 0) return exchange.reject(Object.fromEntries(errors))
  }
  setInput(exchange, verdict.value)
}

/** While a form is only shown, `input` holds the valid fields of the address: enough for `defaults()` to find its record. */
async function bindAddress(exchange: Exchange, forwarded: Forwarded): Promise<void> {
  const { running, request, submission } = exchange
  const { children } = new Submission(exchange).root
  const input: Record<string, unknown> = { ...forwarded }
  for (const [name, shape] of running.input?.fields ?? []) {
    const isNeeded =
      Object.hasOwn(request.params, name) || running.routes.every(({ variables }) => variables.includes(name))
    // Under `?command=`, a form may carry its record's id in the body.
    const node = children?.get(name) ?? (isNeeded ? submission?.root.children?.get(name) : undefined)
    if (Object.hasOwn(input, name) || !(node || isNeeded)) continue
    const verdict = await validate(
      shape,
      convert(node, shape, name, conversionFor(exchange, false)),
      exchange,
    )
    if (!verdict.errors) input[name] = verdict.value
    else if (isNeeded) throw notFound()
  }
  setInput(exchange, input)
}

function setInput(exchange: Exchange, input: unknown): void {
  const command: { input: unknown } = exchange.instance
  command.input = exchange.input = input
}
