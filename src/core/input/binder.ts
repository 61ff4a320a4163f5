import { z } from 'zod'
import type { Awaitable } from '../context.js'
import type { Exchange } from '../dispatch/exchange.js'
import type { FieldError } from '../http-error.js'
import { type Conversion, convert, toObject } from './convert.js'
import { joinName } from './field-names.js'
import type { FieldNode } from './field-tree.js'
import { type Shape, shapeOf } from './shape.js'

export type Bound = { value: unknown; errors?: undefined } | { errors: FieldError[] }

/** One of a command's schemas, ready to take a request's fields. */
export class Binder {
  readonly shape: Shape
  /** The top-level fields that the schema names. */
  readonly names: ReadonlySet<string>

  constructor(schema: z.core.$ZodType) {
    this.shape = shapeOf(schema)
    this.names = new Set(this.shape.fields.keys())
  }

  convert(root: FieldNode, conversion: Conversion): unknown {
    root.children ??= new Map()
    return this.shape.kind === 'object'
      ? toObject(root, this.shape, '', conversion)
      : convert(root, this.shape, '', conversion)
  }

  validate(value: unknown, exchange: Exchange, hints?: Conversion['hints']): Awaitable<Bound> {
    return validate(this.shape, value, exchange, hints)
  }
}

export function conversionFor(exchange: Exchange, isForm: boolean): Conversion {
  return {
    isForm,
    maxItems: exchange.running.limits.fields,
    hasDecimalComma: () => exchange.language.hasDecimalComma,
    hints: undefined,
  }
}

/** Zod's asynchronous parser is several times slower, so it runs only where it may be needed. */
export function validate(
  shape: Shape,
  value: unknown,
  exchange: Exchange,
  hints?: Conversion['hints'],
): Awaitable<Bound> {
  const { schema, runsCode } = shape
  // Options slow every parse down, and only a failed one needs its messages.
  const quick = runsCode ? undefined : z.safeParse(shape.compiled, value)
  if (quick?.success) return { value: quick.data }
  const context = { error: (issue: z.core.$ZodRawIssue) => exchange.language.describeIssue(issue) }
  if (!runsCode) return boundFrom(z.safeParse(schema, value, context), exchange, hints)
  return exchange.inTime(
    z.safeParseAsync(schema, value, context).then((result) => boundFrom(result, exchange, hints)),
  )
}

function boundFrom(
  result: z.ZodSafeParseResult<unknown>,
  { language }: Exchange,
  hints: Conversion['hints'],
): Bound {
  if (result.success) return { value: result.data }
  const errors = result.error.issues.flatMap((issue) => {
    const paths =
      issue.code === 'unrecognized_keys' ? issue.keys.map((key) => [...issue.path, key]) : [issue.path]
    return paths.map(joinName).map((field) => {
      const hint =
        issue.code === 'unrecognized_keys' && issue.keys.length > 1 ? 'front.unknownField' : hints?.get(field)
      return { field, message: language.translate(hint ?? issue.message) }
    })
  })
  return { errors }
}
