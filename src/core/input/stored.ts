import { keysIn, partOf, sentFor, textOf, textsOf } from './as-text.js'
import type { FieldNode } from './field-tree.js'
import { shownShape } from './preprocess.js'
import type { Shape } from './shape.js'

/** Deeper than any form goes. A record may lead back to itself. */
const MAX_DEPTH = 32

/**
 * Makes a field stand for a value that the server holds. A schema that takes the value gets it as it is. Any other, such as
 * a `z.preprocess()`, gets the texts that a form would send for it.
 */
export function storeIn(node: FieldNode, value: unknown, schema: Shape | undefined, depth = 0): void {
  const shape = shownShape(schema)
  if (!shape || shape.kind === 'file' || depth > MAX_DEPTH) return
  if (value === undefined || value === null) return storeNothing(node, value, schema ?? shape)

  node.stored = { value }
  node.isFilled = true
  node.children = undefined
  const items: unknown[] | undefined = value instanceof Set || Array.isArray(value) ? [...value] : undefined
  const isText = (item: unknown) => typeof item !== 'object' || item instanceof Date
  const takesRows = shape.kind === 'list' || shape.kind === 'union'
  if (items && takesRows && !(schema?.preprocessed && items.every(isText))) {
    node.values = []
    items.forEach((item, index) =>
      storeIn(node.child(String(index)), item, shape.child(String(index)), depth + 1),
    )
  } else if (!items && !isText(value) && (shape.kind === 'object' || shape.fields.size > 0)) {
    node.values = []
    node.children = new Map()
    for (const key of new Set([...shape.fields.keys(), ...keysIn(value)])) {
      if (key !== '__proto__' && shape.child(key)) {
        storeIn(node.child(key), partOf(value, key), shape.child(key), depth + 1)
      }
    }
  } else {
    const texts = items?.length && takesRows ? textsOf(items) : undefined
    node.values = texts ?? (items ? [textOf(items)] : sentFor(value, shape))
  }
}

/** Where the schema takes neither, what was sent stands. */
function storeNothing(node: FieldNode, value: undefined | null, schema: Shape): void {
  // A database says null for a field that is only optional.
  const isAbsent = value === null && !schema.isNullable && schema.defaultValue === undefined
  node.stored = { value: isAbsent ? undefined : value }
  if (!node.values.length && !node.children) node.isFilled = false
}
