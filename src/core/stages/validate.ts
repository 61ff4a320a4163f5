import type { Outcome } from '../api/outcomes.js'
import { andThen, type Awaitable } from '../base/awaitable.js'
import { type FieldError, notFound } from '../base/http-error.js'
import type { Body } from '../body/request-body.js'
import type { Exchange } from '../exchange/exchange.js'
import { errorsByField } from '../input/field-errors.js'
import { canonicalName } from '../input/field-names.js'
import { fieldsThatPassed, validate, type Verdict } from '../input/validate.js'
import { conversionFor } from './conversion.js'

/** Asks the schema, and then the command's `validate`. The command gets its `input`, or the answer is a refusal. */
export function judge(
  exchange: Exchange,
  forwarded: object | undefined,
  body?: Body,
): Awaitable<Outcome | undefined> {
  const { input: shape, options } = exchange.running
  if (!shape) return options.validate && validateFurther(exchange, { value: undefined }, {}, body)
  const conversion = forwarded ? undefined : conversionFor(exchange, body?.fields !== undefined)
  const value = conversion ? exchange.submission?.value(shape, conversion) : forwarded
  return andThen(validate(shape, value, exchange, conversion), (verdict) => {
    if (!options.validate) return conclude(exchange, verdict, body)
    if (!verdict.errors) return validateFurther(exchange, verdict, verdict.value, body)
    refuseBadVariables(exchange, verdict.errors)
    const passed = fieldsThatPassed(shape, value, verdict.errors, exchange, conversion)
    return passed.then((input) => validateFurther(exchange, verdict, input, body))
  })
}

async function validateFurther(
  exchange: Exchange,
  verdict: Verdict,
  input: unknown,
  body: Body | undefined,
): Promise<Outcome | undefined> {
  exchange.input = input
  const found = Object.entries((await exchange.inTime(exchange.running.options.validate?.(exchange))) || {})
  const errors = found.flatMap(([field, message]) =>
    message ? { field: canonicalName(field), message: exchange.t(message) } : [],
  )
  return conclude(exchange, verdict, body, errors)
}

function conclude(
  exchange: Exchange,
  verdict: Verdict,
  body: Body | undefined,
  further?: FieldError[],
): Outcome | undefined {
  if (verdict.errors || further?.length || body?.oversized.length) {
    refuseBadVariables(exchange, verdict.errors)
    const all = [...(verdict.errors ?? []), ...(further ?? [])]
    const errors = errorsByField(exchange.running, exchange.language, all, body?.oversized ?? [])
    if (verdict.errors || errors.size > 0) return exchange.reject(Object.fromEntries(errors))
  }
  exchange.useInput(verdict.value)
}

function refuseBadVariables({ request }: Exchange, errors: FieldError[] | undefined): void {
  if (errors?.some(({ field }) => Object.hasOwn(request.params, field))) throw notFound()
}
