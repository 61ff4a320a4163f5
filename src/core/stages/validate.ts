import type { Outcome } from '../api/outcomes.js'
import { andThen, type Awaitable } from '../base/awaitable.js'
import { type FieldError, notFound } from '../base/http-error.js'
import type { Body } from '../body/request-body.js'
import type { Exchange } from '../exchange/exchange.js'
import { SentForm } from '../forms/sent/sent-form.js'
import { errorsByField } from '../input/field-errors.js'
import { canonicalName } from '../input/field-names.js'
import { fieldsThatPassed, validate, type Result } from '../input/validate.js'
import { conversionFor } from './conversion.js'

/** Asks the schema, and then the command's `validate`. The command gets its `input`, or the answer is a refusal. */
export function validateInput(
  exchange: Exchange,
  forwarded: object | undefined,
  body?: Body,
): Awaitable<Outcome | undefined> {
  const { input: shape, options } = exchange.running
  if (!shape) return options.validate && validateFurther(exchange, { value: undefined }, {}, body)
  const conversion = forwarded ? undefined : conversionFor(exchange, body?.fields !== undefined)
  const value = conversion ? exchange.submission?.value(shape, conversion) : forwarded
  return andThen(validate(shape, value, exchange, conversion), (parsed) => {
    const result = parsed.errors || !body ? parsed : { value: sentFormOf(exchange)?.exactly(parsed.value) }
    if (!options.validate) return conclude(exchange, result, body)
    if (!result.errors) return validateFurther(exchange, result, result.value, body)
    refuseBadVariables(exchange, result.errors)
    const passed = fieldsThatPassed(shape, value, result.errors, exchange, conversion)
    return passed.then((input) => validateFurther(exchange, result, input, body))
  })
}

async function validateFurther(
  exchange: Exchange,
  result: Result,
  input: unknown,
  body: Body | undefined,
): Promise<Outcome | undefined> {
  exchange.input = input
  const found = Object.entries((await exchange.inTime(exchange.running.options.validate?.(exchange))) || {})
  const errors = found.flatMap(([field, message]) =>
    message ? { field: canonicalName(field), message: exchange.t(message) } : [],
  )
  return conclude(exchange, result, body, errors)
}

function conclude(
  exchange: Exchange,
  result: Result,
  body: Body | undefined,
  further?: FieldError[],
): Outcome | undefined {
  const conflicts = body && sentFormOf(exchange)?.conflicts
  if (result.errors || further?.length || body?.oversized.length || conflicts?.size) {
    refuseBadVariables(exchange, result.errors)
    const ofConflicts = [...(conflicts ?? [])].map((field) => ({
      field,
      message: exchange.t('front.conflict'),
    }))
    const all = [...(result.errors ?? []), ...(further ?? []), ...ofConflicts]
    const errors = errorsByField(exchange.running, exchange.language, all, body?.oversized ?? [], conflicts)
    if (result.errors || errors.size > 0) {
      return exchange.reject(Object.fromEntries(errors), conflicts?.size ? { status: 409 } : undefined)
    }
  }
  exchange.useInput(result.value)
}

const sentFormOf = ({ submission }: Exchange) => (submission instanceof SentForm ? submission : undefined)

function refuseBadVariables({ request }: Exchange, errors: FieldError[] | undefined): void {
  if (errors?.some(({ field }) => Object.hasOwn(request.params, field))) throw notFound()
}
