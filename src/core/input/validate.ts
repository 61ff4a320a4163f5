import { z } from 'zod'
import type { Awaitable } from '../base/awaitable.js'
import type { FieldError } from '../base/http-error.js'
import { isRecord } from '../base/values.js'
import type { Zoned } from '../i18n/dates.js'
import type { Locale } from '../i18n/locale.js'
import type { Conversion } from './convert.js'
import { childName, joinName, splitName } from './field-names.js'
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

export interface Passed {
  input: object
  /** For each list that lacks some of its rows, the indexes that the others had. */
  indexes: Map<string, number[]>
}

/**
 * Zod gives no value once any field has failed, so each of the others is validated by itself, and so is each other row of a
 * list. Where the whole object is transformed, no field has its final type, and there are none.
 */
export async function fieldsThatPassed(
  shape: Shape,
  value: unknown,
  failedNames: readonly string[],
  context: ValidationContext,
  conversion: Conversion | undefined,
): Promise<Passed> {
  const input: Record<string, unknown> = {}
  const passed: Passed = { input, indexes: new Map() }
  if (shape.isPiped || !isRecord(value)) return passed
  const failed = new Set(failedNames)
  const failedParts = new Set(
    failedNames.flatMap((name) => [1, 2].map((depth) => joinName(splitName(name).slice(0, depth)))),
  )
  const valueOf = async (part: Shape, sent: unknown) => {
    const result = await validate(part, sent, context, conversion)
    return result.errors ? undefined : result.value
  }

  for (const [name, field] of shape.fields) {
    const sent = Object.hasOwn(value, name) ? value[name] : undefined
    if (failed.has(name)) continue
    if (!failedParts.has(name)) input[name] = await valueOf(field, sent)
    else if (field.definition.type === 'array' && !field.isPiped && Array.isArray(sent)) {
      const rows = new Map<number, unknown>()
      for (const [index, item] of sent.entries()) {
        const row = failedParts.has(childName(name, index))
          ? undefined
          : await valueOf(field.child('0') as Shape, item)
        if (row !== undefined) rows.set(index, row)
      }
      // What the schema promises of a list's length holds for what is left of it.
      if (rows.size >= (field.bound('minimum') || 1)) input[name] = [...rows.values()]
      passed.indexes.set(name, [...rows.keys()])
    }
    if (input[name] === undefined) delete input[name]
  }
  return passed
}

/** The name of a field of `passed.input`, with the index that its row was sent with. */
export function nameAsSent(name: string, { indexes }: Passed): string {
  const [list = '', index, ...deeper] = splitName(name)
  const sentIndex = indexes.get(list)?.[Number(index)]
  return sentIndex === undefined ? name : joinName([list, sentIndex, ...deeper])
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
