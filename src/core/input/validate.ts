import { z } from 'zod'
import type { Awaitable } from '../base/awaitable.js'
import type { FieldError } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'
import type { Conversion } from './convert.js'
import { joinName } from './field-names.js'
import type { Shape } from './shape.js'

export type Verdict = { value: unknown; errors?: undefined } | { errors: FieldError[] }

/** Zod's asynchronous parser is several times slower, so it runs only where it may be needed. */
export function validate(
  shape: Shape,
  value: unknown,
  exchange: Exchange,
  hints?: Conversion['hints'],
): Awaitable<Verdict> {
  const { schema, runsCode } = shape
  // Options slow every parse down, and only a failed one needs its messages.
  const quick = runsCode ? undefined : z.safeParse(shape.compiled, value)
  if (quick?.success) return { value: quick.data }
  const context = { error: (issue: z.core.$ZodRawIssue) => exchange.language.describeIssue(issue) }
  if (!runsCode) return verdictOf(z.safeParse(schema, value, context), exchange, hints)
  return exchange.inTime(
    z.safeParseAsync(schema, value, context).then((result) => verdictOf(result, exchange, hints)),
  )
}

function verdictOf(
  result: z.ZodSafeParseResult<unknown>,
  { language }: Exchange,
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
