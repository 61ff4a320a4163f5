import { andThen } from '../and-then.js'
import { type Outcome, outcome } from '../commands/outcomes.js'
import type { Awaitable } from '../context.js'
import type { Exchange } from '../dispatch/exchange.js'
import { instanceOf } from '../dispatch/process.js'
import { type FieldError, HttpError } from '../http-error.js'
import { claimToken, TOKEN_FIELD } from '../session/form-tokens.js'
import { type Bound, conversionFor, validate } from './binder.js'
import { convert } from './convert.js'
import { canonicalName, splitName } from './field-names.js'
import { FieldNode } from './field-tree.js'
import { type Body, parseBody } from './parse-body.js'
import { Submission } from './submission.js'

const notFound = () => new HttpError(404, 'front.notFound')

/** Gives the command its `input`, `headers` and `cookies`, or answers in its place with the form or a refusal. */
export function bind(exchange: Exchange, forwarded?: object): Awaitable<Outcome | undefined> {
  const { input, headers, cookies, options } = exchange.running
  exchange.stage('bind')
  if (headers || cookies || options.form || (input && !exchange.request.isSafe))
    return bindAll(exchange, forwarded)
  return bindInput(exchange, forwarded)
}

async function bindAll(exchange: Exchange, forwarded: object | undefined): Promise<Outcome | undefined> {
  const { request, running } = exchange
  const { form, once } = running.options
  if (running.headers) await bindNamed(exchange, 'headers')
  if (running.cookies) await bindNamed(exchange, 'cookies')
  if (form && request.isSafe) {
    exchange.submission = new Submission(exchange, running.input)
    await bindAddress(exchange, forwarded)
    return outcome({ kind: 'form' as const, values: forwarded })
  }

  const body = request.isSafe || forwarded || !(form ?? running.input) ? undefined : await parseBody(exchange)
  const override = body?.fields && body.text('_method')?.toUpperCase()
  if (override && override !== request.method && request.contentType === 'multipart/form-data') {
    throw new HttpError(400, "A multipart form must carry _method in its action's query.")
  }
  // A program has no form to take a token from, and no double click.
  const needsToken =
    once && !forwarded && !exchange.claim && exchange.authenticatedBy !== 'bearer' && !request.hasJsonBody
  const repeated = needsToken ? await claimToken(exchange, body?.text(TOKEN_FIELD)) : undefined
  if (repeated || !running.input) exchange.submission = new Submission(exchange, running.input, body)
  const answer = repeated ?? (await bindInput(exchange, forwarded, body))
  if (answer?.kind === 'form' && form) await bindAddress(exchange, forwarded)
  return answer
}

function bindInput(
  exchange: Exchange,
  forwarded: object | undefined,
  body?: Body,
): Awaitable<Outcome | undefined> {
  const binder = exchange.running.input
  if (!binder) return undefined
  if (forwarded) exchange.submission = undefined
  // A browser sends a form of unticked boxes as an empty body.
  const conversion = conversionFor(exchange, body?.fields !== undefined)
  const value =
    forwarded ?? (exchange.submission = new Submission(exchange, binder, body)).value(binder, conversion)
  return andThen(binder.validate(value, exchange, conversion.hints), (bound) =>
    conclude(exchange, bound, body),
  )
}

function conclude(exchange: Exchange, bound: Bound, body: Body | undefined): Outcome | undefined {
  const oversized = body?.oversized.length ? oversizedErrors(exchange, body.oversized) : undefined
  if (!bound.errors && !oversized?.length) return void setInput(exchange, bound.value)
  const errors = new Map<string, string>()
  for (const { field, message } of [...(oversized ?? []), ...(bound.errors ?? [])]) {
    if (Object.hasOwn(exchange.request.params, field)) throw notFound()
    const earlier = errors.get(field)
    if (earlier === undefined) errors.set(field, message)
    else if (!earlier.includes(message) && !isLastWord(exchange, earlier, oversized))
      errors.set(field, `${earlier.replace(/[^.!?]$/, '$&.')} ${message}`)
  }
  return exchange.reject(Object.fromEntries(errors))
}

/** Once a value is missing, all else that is wrong with it is noise. */
function isLastWord(exchange: Exchange, message: string, oversized: FieldError[] | undefined): boolean {
  return message === exchange.t('front.required') || message === oversized?.[0]?.message
}

function oversizedErrors(exchange: Exchange, fields: readonly string[]): FieldError[] {
  const { input, limits } = exchange.running
  const message = exchange.t('front.fileTooLarge', { limit: exchange.language.formatBytes(limits.fileSize) })
  return fields
    .filter((name) => input?.shape.child(splitName(name)[0] ?? ''))
    .map((name) => ({ field: canonicalName(name), message }))
}

function setInput(exchange: Exchange, input: unknown): void {
  ;(instanceOf(exchange) as { input: unknown }).input = exchange.input = input
}

/** While a form is only shown, `input` holds the valid fields of the address: enough for `defaults()` to find its record. */
async function bindAddress(exchange: Exchange, forwarded: object | undefined): Promise<void> {
  const { running } = exchange
  const { children } = new Submission(exchange, running.input).root
  const input: Record<string, unknown> = { ...forwarded }
  for (const [name, shape] of running.input?.shape.fields ?? []) {
    const isNeeded =
      Object.hasOwn(exchange.request.params, name) ||
      running.routes.every(({ variables }) => variables.includes(name))
    // Under `?command=`, a form may carry its record's id in the body.
    const node = children?.get(name) ?? (isNeeded ? exchange.submission?.root.children?.get(name) : undefined)
    if (Object.hasOwn(input, name) || !(node || isNeeded)) continue
    const bound = await validate(shape, convert(node, shape, name, conversionFor(exchange, false)), exchange)
    if (!bound.errors) input[name] = bound.value
    else if (isNeeded) throw notFound()
  }
  setInput(exchange, input)
}

/** Takes only what the schema names: a request has many headers and cookies that are not the command's. */
async function bindNamed(exchange: Exchange, source: 'headers' | 'cookies'): Promise<void> {
  const binder = exchange.running[source]
  if (!binder) return
  const root = new FieldNode()
  for (const name of binder.names) {
    const value =
      source === 'headers' ? exchange.request.headers[name.toLowerCase()] : exchange.request.cookies[name]
    const isList = source === 'headers' && binder.shape.child(name)?.kind === 'list'
    if (value !== undefined) root.add(name, isList ? String(value).split(/\s*,\s*/) : value, 1, true)
    exchange.varyBy(source === 'headers' ? name : 'Cookie')
  }
  const conversion = conversionFor(exchange, false)
  const bound = await binder.validate(binder.convert(root, conversion), exchange, conversion.hints)
  if (bound.errors)
    throw new HttpError(422, `The request's ${source} are not valid.`, { errors: bound.errors })
  Object.assign(instanceOf(exchange), { [source]: bound.value })
}
