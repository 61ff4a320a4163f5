/** A path names a field in all rows at once: `lines.productId`. Labels and choices are declared by it. */
import { splitName } from './field-names.js'
import { shownShape } from './preprocess.js'
import type { Shape } from './shape.js'

export const pathOf = (name: string) =>
  splitName(name)
    .filter((key) => !/^\d+$/.test(key))
    .join('.')

/** Undefined where the schema has no such field. */
export function shapeAtPath(path: string, input: Shape | undefined): Shape | undefined {
  return keysOfPath(path, input).reduce((parent, key) => itemOf(parent)?.child(key), input)
}

/** A field that the schema names is one key, whatever dots it holds. */
export function keysOfPath(path: string, input: Shape | undefined): string[] {
  return input?.fields.has(path) ? [path] : path.split('.')
}

function itemOf(given: Shape | undefined, depth = 0): Shape | undefined {
  const shape = shownShape(given)
  // A schema may be a list of itself.
  return shape?.kind === 'list' && depth < 10 ? itemOf(shape.child('0'), depth + 1) : shape
}
