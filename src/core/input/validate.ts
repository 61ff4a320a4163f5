import { z } from 'zod'
import type { Awaitable } from '../base/awaitable.js'
import type { FieldError } from '../base/http-error.js'
import { isRecord } from '../base/values.js'
import type { Zoned } from '../i18n/dates.js'
import type { Locale } from '../i18n/locale.js'
import type { Conversion } from './convert.js'
import { joinName, splitName } from './field-names.js'
import { withConversion } from './preprocess.js'
import type { Shape } from './shape.js'

export type Result = { value: unknown; errors?: undefined } | { errors: FieldError[] }

export interface ValidationContext extends Zoned {
  readonly language: Locale
  inTime<Value>(value: Awaitable<Value>): Awaitable<Value>
}

/** Zod's asynchronous parser is several times slower, so it runs only where it may be needed. */
export function validate(
  shape: Shape,
  value: unknown,
  context: ValidationContext,
  conversion?: Conversion,
): Awaitable<Result> {
  const { runsCode } = shape
  const convertsLate = shape.holdsPreprocess && conversion && !conversion.isAllJson
  const schema = convertsLate ? withConversion(shape.schema, conversion) : shape.schema
  const hints = conversion?.hints
  // Options slow every parse down, and only a failed one needs its messages.
  const quick = runsCode ? undefined : z.safeParse(shape.compiled, value)
  if (quick?.success) return { value: quick.data }
  const options = { error: (issue: z.core.$ZodRawIssue) => context.language.describeIssue(issue, context) }
  if (!runsCode) return resultOf(z.safeParse(schema, value, options), context, hints)
  return context.inTime(
    z.safeParseAsync(schema, value, options).then((result) => resultOf(result, context, hints)),
  )
}

/**
 * Zod gives no value once any field has failed, so each of the others is validated by itself.
 * Where the whole object is transformed, no field has its final type, and there are none.
 */
export async function fieldsThatPassed(
  shape: Shape,
  value: unknown,
  errors: readonly FieldError[],
  context: ValidationContext,
  conversion: Conversion | undefined,
): Promise<object> {
  const passed: Record<string, unknown> = {}
  if (shape.isPiped || !isRecord(value)) return passed
  const failed = new Set(errors.flatMap(({ field }) => [field, splitName(field)[0]]))
  for (const [name, field] of shape.fields) {
    if (failed.has(name)) continue
    const result = await validate(
      field,
      Object.hasOwn(value, name) ? value[name] : undefined,
      context,
      conversion,
    )
    if (!result.errors && result.value !== undefined) passed[name] = result.value
  }
  return passed
}

function resultOf(
  result: z.ZodSafeParseResult<unknown>,
  { language }: ValidationContext,
  hints: Conversion['hints'],
): Result {
  if (result.success) return { value: result.data }
  const errors = result.error.issues.flatMap((issue) => {
    const paths =
      issue.code === 'unrecognized_keys' ? issue.keys.map((key) => [...issue.path, key]) : [issue.path]
    return paths.map(joinName).map((field) => {
      const hint = paths.length > 1 ? 'front.unknownField' : hints?.get(field)
      return { field, message: hint ? language.describeHint(hint) : language.translate(issue.message) }
    })
  })
  return { errors }
}
