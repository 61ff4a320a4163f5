/** Reads zod's definitions of schemas. */
import type { z } from 'zod'

export type Schema = z.core.$ZodType
export type Definition = z.core.$ZodTypes['_zod']['def']

export const definitionOf = (schema: Schema) => schema._zod.def as Definition

/** The schema that validates what the function of `z.preprocess()` returns. */
export function afterPreprocess(schema: Schema): Schema | undefined {
  const definition = definitionOf(schema)
  return definition.type === 'pipe' && definitionOf(definition.in).type === 'transform'
    ? definition.out
    : undefined
}

/** Whether it is a `z.stringbool()`, or a codec of that kind. */
export function isBooleanCodec(schema: Schema): boolean {
  const definition = definitionOf(schema)
  return (
    definition.type === 'pipe' &&
    definitionOf(definition.out).type === 'boolean' &&
    Boolean(definition.reverseTransform)
  )
}

/** The texts that such a codec takes for true and for false. None where it only goes one way. */
export function spellingOf(codec: Schema): { yes: string; no: string } | undefined {
  function spell(value: boolean): unknown {
    const text: unknown = codecOf(codec)?.reverseTransform?.(value, { value, issues: [] })
    if (text instanceof Promise) text.catch(() => {})
    return text
  }
  try {
    const [yes, no] = [spell(true), spell(false)]
    return typeof yes === 'string' && typeof no === 'string' ? { yes, no } : undefined
  } catch {
    return undefined
  }
}

/** The `z.codec()` within a schema's wrappers, unless a further step changes what it gives. */
export function codecOf(schema: Schema): z.core.$ZodPipeDef | undefined {
  const definition = definitionOf(schema)
  if (definition.type === 'pipe') return definition.reverseTransform && definition
  const inner = innerOf(schema)
  return inner && codecOf(inner)
}

export function innerOf(schema: Schema): Schema | undefined {
  const definition = definitionOf(schema)
  if (definition.type === 'lazy') return (schema as z.core.$ZodLazy)._zod.innerType
  if (definition.type === 'pipe') return definition.in
  return 'innerType' in definition ? definition.innerType : undefined
}

/** The keys of a definition that hold further schemas or checks. */
export const BRANCHES = [
  'checks',
  'options',
  'items',
  'catchall',
  'element',
  'rest',
  'keyType',
  'valueType',
  'left',
  'right',
  'out',
  'schema',
]

/** The types and checks that occur anywhere in a schema. */
export function traitsWithin(root: Schema): Set<unknown> {
  const traits = new Set<unknown>()
  const found = new Set([root])
  for (const schema of found) {
    const definition = definitionOf(schema) as unknown as Record<string, unknown>
    traits.add(definition.type).add(definition.check)
    if (afterPreprocess(schema)) traits.add('preprocess')
    // A schema that a function builds anew at each level has no end.
    if (definition.transform || found.size > 5000) traits.add('transform')
    if (found.size > 5000) break
    const parts = [
      innerOf(schema),
      Object.values(definition.shape ?? {}),
      ...BRANCHES.map((key) => definition[key]),
    ]
    for (const part of parts.flat()) if (part) found.add(part as Schema)
  }
  return traits
}
