/**
 * The function of a `z.preprocess()` gets the text as it was sent. What it returns may still be text, where the next
 * schema wants a number, so a copy of the schema converts it at that point.
 */
import { z } from 'zod'
import { andThen } from '../base/awaitable.js'
import { isRecord } from '../base/values.js'
import { type Conversion, convert } from './convert.js'
import { afterPreprocess, BRANCHES, type Definition, definitionOf, type Schema } from './definitions.js'
import { FieldNode } from './field-tree.js'
import { type Shape, shapeOf } from './shape.js'

/** A schema has a copy for each language and time zone, and visitors choose those, so the cache is bounded. */
const MAX_COPIES = 100
const copies = new WeakMap<Schema, Map<string, Schema>>()

export function withConversion(schema: Schema, conversion: Conversion): Schema {
  if (!shapeOf(schema).holdsPreprocess) return schema
  const hasDecimalComma = conversion.hasDecimalComma()
  const timeZone = conversion.timeZone?.() ?? 'UTC'
  const key = `${conversion.isForm} ${hasDecimalComma} ${conversion.maxItems} ${timeZone} ${conversion.dates}`
  const known = copies.get(schema) ?? new Map<string, Schema>()
  if (known.size >= MAX_COPIES) known.clear()
  // The copy outlives this request, so it must hold nothing of it.
  const made =
    known.get(key) ??
    copyOf(schema, {
      ...conversion,
      hasDecimalComma: () => hasDecimalComma,
      timeZone: () => timeZone,
      hints: undefined,
    })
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
  if (next && definition.type === 'pipe') {
    changes.in = thenConverting(definition.in, shapeOf(next), conversion)
  }
  return z.core.clone(schema, z.core.util.mergeDefs(definition, changes) as Definition)
}

function thenConverting(step: Schema, next: Shape, conversion: Conversion): Schema {
  const definition = definitionOf(step) as z.core.$ZodTransformDef
  const transform: typeof definition.transform = (sent, payload) =>
    andThen(definition.transform(sent, payload), (result) => {
      // An object that was parsed from one text, such as JSON, has no checkboxes that could be unticked.
      const wasParsed = typeof sent === 'string' && typeof result === 'object'
      return convertLeftovers(result, next, { ...conversion, isForm: conversion.isForm && !wasParsed })
    })
  return z.core.clone(step, z.core.util.mergeDefs(definition, { transform }) as Definition)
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
  let shown = shownShapes.get(shape)
  if (!shown) shownShapes.set(shape, (shown = pastPreprocess(shape, shape.preprocessed)))
  return shown
}

const shownShapes = new WeakMap<Shape, Shape>()

function pastPreprocess(shape: Shape, preprocessed: Schema): Shape {
  const next = shownShape(shapeOf(z.optional(preprocessed)))
  if (!next || ['string', 'number', 'bigint'].includes(next.kind)) return shape
  return next.kind === 'list' && splitsText(shape) ? shape : next
}

/**
 * Guess: a function whose source speaks of splitting, matching or parsing makes a list out of one text, such as `a, b`. It is
 * wrong for one that does so to each item, or leaves it to a function of another name. A trial could have effects.
 */
function splitsText({ definition }: Shape): boolean {
  const source = definition.type === 'transform' ? String(definition.transform) : ''
  return /split|parse|match/i.test(source.replace(/parseInt|parseFloat|Date\.parse/g, ''))
}
