import type { Outcome } from '../api/outcomes.js'
import { andThen, type Awaitable } from '../base/awaitable.js'
import { type FieldError, HttpError, notFound } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'
import { loadChoices } from '../forms/choices/index.js'
import { conversionFor, type SentForm } from '../forms/sent/index.js'
import { partOf } from '../input/as-text.js'
import type { Conversion } from '../input/convert.js'
import { errorsByField } from '../input/field-errors.js'
import { canonicalName } from '../input/field-names.js'
import { fieldsThatPassed, nameAsSent, type Passed, type Result, validate } from '../input/validate.js'

/** What the schema was given, and what it said. */
interface Parsed {
  sent: unknown
  conversion: Conversion | undefined
  result: Result
}

/** Asks the schema, then the `choices`, and then `validate`. The command gets its `input`, or the answer is a refusal. */
export function validateInput(
  exchange: Exchange,
  forwarded: object | undefined,
  form?: SentForm,
): Awaitable<Outcome | undefined> {
  const { input: shape, options } = exchange.running
  if (!shape) {
    return (
      options.validate &&
      validateFurther(
        exchange,
        { sent: undefined, conversion: undefined, result: { value: undefined } },
        form,
      )
    )
  }
  const conversion = forwarded
    ? undefined
    : conversionFor(exchange, form?.body?.fields !== undefined, form?.limits)
  const sent = conversion ? exchange.submission?.value(shape, conversion) : forwarded
  return andThen(validate(shape, sent, exchange, conversion), (parsed) => {
    const result = parsed.errors || !form?.edit ? parsed : { value: form.edit.exactly(parsed.value) }
    if (result.errors) refuseBadVariables(exchange, result.errors)
    if (!options.validate && !options.choices) return conclude(exchange, result, form)
    return validateFurther(exchange, { sent, conversion, result }, form)
  })
}

async function validateFurther(
  exchange: Exchange,
  parsed: Parsed,
  form: SentForm | undefined,
): Promise<Outcome | undefined> {
  const { input: shape, options } = exchange.running
  const { sent, conversion, result } = parsed
  const errors = [...(result.errors ?? [])]
  const passedOf = async (): Promise<Passed> =>
    shape && errors.length > 0
      ? fieldsThatPassed(
          shape,
          sent,
          errors.map(({ field }) => field),
          exchange,
          conversion,
        )
      : { input: (result.errors || !shape ? {} : result.value) as object, indexes: new Map() }
  let passed = await passedOf()

  const strays = options.choices ? await checkChoices(exchange, passed.input, sent, form) : []
  refuseBadVariables(exchange, strays)
  const failed = new Set(errors.map(({ field }) => field))
  const further = strays.filter(({ field }) => !failed.has(field))
  if (options.validate) {
    errors.push(...further)
    if (further.length > 0) passed = await passedOf()
    exchange.input = passed.input
    for (const [field, message] of Object.entries(
      (await exchange.inTime(options.validate(exchange))) || {},
    )) {
      if (message) {
        further.push({ field: nameAsSent(canonicalName(field), passed), message: exchange.t(message) })
      }
    }
  }
  return conclude(exchange, result, form, further)
}

async function checkChoices(
  exchange: Exchange,
  input: object,
  sent: unknown,
  form: SentForm | undefined,
): Promise<readonly FieldError[]> {
  const { running, record, request } = exchange
  const { edit } = form ?? {}
  // Where the form started from the record, its initial values are the record's as the schema takes them.
  const storedOf = (name: string) => partOf(edit?.initial.own.has(name) ? edit.initial.values : record, name)
  const names = request.isSafe ? [] : [...(running.input?.fields.keys() ?? [])]
  const stored = Object.fromEntries(names.map((name) => [name, storedOf(name)]))
  return (await loadChoices(exchange, running, { input, sent, stored, placeOf: edit?.placeOf.bind(edit) }))
    .errors
}

function conclude(
  exchange: Exchange,
  result: Result,
  form: SentForm | undefined,
  further?: FieldError[],
): Outcome | undefined {
  const oversized = form?.body?.oversized ?? []
  const lost = form?.keptFiles?.lost ?? []
  const hasConflicts = Boolean(form?.edit?.plan.conflicts.size)
  if (
    result.errors ||
    further?.length ||
    oversized.length + lost.length > 0 ||
    hasConflicts ||
    form?.isUnverified
  ) {
    const errors = errorsByField(
      exchange.running,
      exchange.language,
      [...(result.errors ?? []), ...(further ?? [])],
      oversized,
    )
    for (const name of lost) errors.set(canonicalName(name), exchange.t('front.chooseFileAgain'))
    if (form?.isUnverified) {
      // The form may be gone from its page, so the error page has what was typed.
      throw new HttpError(errors.size > 0 ? 422 : 409, 'front.formExpired', {
        errors: [...errors].map(([field, message]) => ({ field, message })),
      })
    }
    if (form) form.invalid = new Set(Object.keys(form.inForm(Object.fromEntries(errors))))
    if (result.errors || errors.size > 0 || hasConflicts) {
      return exchange.reject(Object.fromEntries(errors), hasConflicts ? { status: 409 } : undefined)
    }
  }
  exchange.useInput(result.value)
}

function refuseBadVariables({ request }: Exchange, errors: readonly FieldError[]): void {
  if (errors.some(({ field }) => Object.hasOwn(request.params, field))) throw notFound()
}
