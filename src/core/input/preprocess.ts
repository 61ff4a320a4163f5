/**
 * The function of a `z.preprocess()` gets the text as it was sent. What it returns may still be text, where the next
 * schema wants a number, so a copy of the schema converts it at that point.
 */
import { z } from 'zod'
import { isRecord } from '../base/values.js'
import { type Conversion, convert } from './convert.js'
import { afterPreprocess, BRANCHES, type Definition, definitionOf, type Schema } from './definitions.js'
import { FieldNode } from './field-tree.js'
import { type Shape, shapeOf } from './shape.js'

const copies = new WeakMap<Schema, Map<string, Schema>>()

export function withConversion(schema: Schema, conversion: Conversion): Schema {
  if (!shapeOf(schema).holdsPreprocess) return schema
  const hasDecimalComma = conversion.hasDecimalComma()
  const key = `${conversion.isForm} ${hasDecimalComma} ${conversion.maxItems}`
  const known = copies.get(schema) ?? new Map<string, Schema>()
  // The copy outlives this request, so it must hold nothing of it.
  const made =
    known.get(key) ??
    copyOf(schema, { ...conversion, hasDecimalComma: () => hasDecimalComma, hints: undefined })
  copies.set(schema, known.set(key, made))
  return made
}

function copyOf(schema: Schema, conversion: Conversion): Schema {
  const copy = (part: Schema) => withConversion(part, conversion)
  const definition = definitionOf(schema)
  // Schemas may recurse at these two, so they are copied on first use.
  if (definition.type === 'lazy') {
    return z
      .lazy(() => copy(definition.getter()))
      .check(...((definition.checks ?? []) as z.core.$ZodCheck<unknown>[]))
  }
  const changes: Record<string, unknown> = {}
  if (definition.type === 'object') {
    const getters = Object.entries(definition.shape).map(([name, field]) => [
      name,
      { enumerable: true, get: () => copy(field) },
    ])
    changes.shape = Object.defineProperties({}, Object.fromEntries(getters) as PropertyDescriptorMap)
  }
  for (const key of ['innerType', 'in', ...BRANCHES.filter((branch) => branch !== 'checks')]) {
    const part = (definition as unknown as Record<string, Schema | Schema[] | null>)[key]
    if (part) changes[key] = Array.isArray(part) ? part.map(copy) : copy(part)
  }
  const next = afterPreprocess(schema)
  if (next) {
    changes.out = z.preprocess(
      (value) => convertLeftovers(value, shapeOf(next), { ...conversion }),
      copy(next),
    )
  }
  return z.core.clone(schema, z.core.util.mergeDefs(definition, changes) as Definition)
}

/** It leaves alone all that the function has already made right. */
function convertLeftovers(value: unknown, shape: Shape | undefined, conversion: Conversion): unknown {
  if (!shape) return value
  if (value === undefined) return convert(undefined, shape, '', conversion)
  if (typeof value === 'string') {
    return shape.accepts(value) ? value : convert(new FieldNode([value]), shape, '', conversion)
  }
  if (shape.kind === 'any') return value
  if (Array.isArray(value) && shape.kind === 'list') {
    const isText = value.every((item) => typeof item === 'string')
    if (isText) return shape.accepts(value) ? value : convert(new FieldNode(value), shape, '', conversion)
    return value.map((item, index) => convertLeftovers(item, shape.child(String(index)), conversion))
  }
  if (Array.isArray(value)) return shape.isYesOrNo ? convertLeftovers(value.at(-1), shape, conversion) : value
  if (!isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype) return value
  // A form's numbered rows arrive as an object.
  if (shape.kind === 'list') return convertLeftovers(Object.values(value), shape, conversion)
  const names = new Set([...Object.keys(value), ...shape.fields.keys()])
  const converted = [...names].map((name) => [
    name,
    convertLeftovers(value[name], shape.child(name), conversion),
  ])
  return Object.fromEntries(converted.filter(([, item]) => item !== undefined))
}

/**
 * What a form should show for a schema. It looks past a `z.preprocess()` where a text input would be wrong. The
 * function may fill in a blank, so the control is never required, and it may tidy a number, so that stays text.
 */
export function shownShape(shape: Shape | undefined): Shape | undefined {
  if (!shape?.preprocessed) return shape
  const next = shownShape(shapeOf(z.optional(shape.preprocessed)))
  if (!next || ['string', 'number', 'bigint'].includes(next.kind)) return shape
  return next.kind === 'list' && splitsText(shape) ? shape : next
}

/** Whether the function makes a list out of one text, such as `a, b`. Only a trial can tell. */
function splitsText({ definition }: Shape): boolean {
  const trial = 'a,b;c d\ne'
  try {
    const result: unknown =
      definition.type === 'transform' && definition.transform(trial, { value: trial, issues: [] })
    if (result instanceof Promise) result.catch(() => {})
    return result !== trial && !(Array.isArray(result) && result.length === 1 && result[0] === trial)
  } catch {
    return true
  }
}
