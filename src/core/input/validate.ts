import { z } from 'zod'
import type { Awaitable } from '../base/awaitable.js'
import type { FieldError } from '../base/http-error.js'
import { isRecord } from '../base/values.js'
import type { Locale } from '../i18n/locale.js'
import type { Conversion } from './convert.js'
import { joinName, splitName } from './field-names.js'
import { withConversion } from './preprocess.js'
import type { Shape } from './shape.js'

export type Verdict = { value: unknown; errors?: undefined } | { errors: FieldError[] }

export interface Judge {
  readonly language: Locale
  inTime<Value>(value: Awaitable<Value>): Awaitable<Value>
}

/** Zod's asynchronous parser is several times slower, so it runs only where it may be needed. */
export function validate(
  shape: Shape,
  value: unknown,
  judge: Judge,
  conversion?: Conversion,
): Awaitable<Verdict> {
  const { runsCode } = shape
  const convertsLate = shape.holdsPreprocess && conversion && !conversion.isAllJson
  const schema = convertsLate ? withConversion(shape.schema, conversion) : shape.schema
  const hints = conversion?.hints
  // Options slow every parse down, and only a failed one needs its messages.
  const quick = runsCode ? undefined : z.safeParse(shape.compiled, value)
  if (quick?.success) return { value: quick.data }
  const context = { error: (issue: z.core.$ZodRawIssue) => judge.language.describeIssue(issue) }
  if (!runsCode) return verdictOf(z.safeParse(schema, value, context), judge, hints)
  return judge.inTime(
    z.safeParseAsync(schema, value, context).then((result) => verdictOf(result, judge, hints)),
  )
}

/**
 * Zod gives no value once any field has failed, so each of the others is judged by itself.
 * Where the whole object is transformed, no field has its final type, and there are none.
 */
export async function fieldsThatPassed(
  shape: Shape,
  value: unknown,
  errors: readonly FieldError[],
  judge: Judge,
  conversion: Conversion | undefined,
): Promise<object> {
  const passed: Record<string, unknown> = {}
  if (shape.isPiped || !isRecord(value)) return passed
  const failed = errors.flatMap(({ field }) => [field, splitName(field)[0]])
  for (const [name, field] of shape.fields) {
    if (failed.includes(name)) continue
    const verdict = await validate(
      field,
      Object.hasOwn(value, name) ? value[name] : undefined,
      judge,
      conversion,
    )
    if (!verdict.errors && verdict.value !== undefined) passed[name] = verdict.value
  }
  return passed
}

function verdictOf(
  result: z.ZodSafeParseResult<unknown>,
  { language }: Judge,
  hints: Conversion['hints'],
): Verdict {
  if (result.success) return { value: result.data }
  const errors = result.error.issues.flatMap((issue) => {
    const paths =
      issue.code === 'unrecognized_keys' ? issue.keys.map((key) => [...issue.path, key]) : [issue.path]
    return paths.map(joinName).map((field) => {
      const hint = paths.length > 1 ? 'front.unknownField' : hints?.get(field)
      return { field, message: language.translate(hint ?? issue.message) }
    })
  })
  return { errors }
}
