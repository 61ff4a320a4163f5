import { isRecord } from '../../base/values.js'
import { partOf } from '../../input/as-text.js'
import type { FieldNode } from '../../input/field-tree.js'
import { type Shape, shapeOf } from '../../input/shape.js'

/** A schema may trim or round a value that passes through it. This puts the record's own back into what the schema gave. */
export class ExactValues {
  readonly #corrections = new Map<FieldNode, (parsed: unknown, shape: Shape | undefined) => unknown>()
  readonly #cleared = new Set<FieldNode>()

  keep(node: FieldNode, own: unknown): void {
    this.#corrections.set(node, (parsed, shape) => asInRecord(parsed, own, shape))
  }

  /** For a value that the schema has not seen. */
  force(node: FieldNode, own: unknown): void {
    this.#corrections.set(node, () => own)
  }

  /** The field's key will be there, so that `Object.assign()` clears it. */
  clear(node: FieldNode): void {
    this.#cleared.add(node)
  }

  restore(parsed: unknown, node: FieldNode, shape: Shape | undefined): unknown {
    const correct = this.#corrections.get(node)
    if (correct) return correct(parsed, shape)
    if (!node.children || !shape || isRebuilt(shape)) return parsed
    if (Array.isArray(parsed)) {
      const rows = node.numbered()
      if (rows?.length !== parsed.length) return parsed
      return rows.map(([, row], index) => this.restore(parsed[index], row, shape.child(String(index))))
    }
    if (!isPlainObject(parsed)) return parsed
    const restored = { ...parsed }
    for (const [key, child] of node.children) {
      const isOfOtherMember =
        shape.kind === 'union' && !Object.hasOwn(parsed, key) && !this.#cleared.has(child)
      const value = isOfOtherMember ? undefined : this.restore(partOf(parsed, key), child, shape.child(key))
      if (value !== undefined || this.#cleared.has(child)) restored[key] = value
      else if (restored[key] !== undefined) delete restored[key]
    }
    return restored
  }
}

/** A transform may compute one field from the others, so nothing is restored in its result. */
const isRebuilt = ({ isPiped, checks }: Shape) => isPiped || checks.some(({ check }) => check === 'overwrite')

const isPlainObject = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && Object.getPrototypeOf(value) === Object.prototype

/** The type of `this.input` must stay true, so a record's value of another type is left as the schema made it. */
function asInRecord(parsed: unknown, own: unknown, shape: Shape | undefined): unknown {
  if (own === undefined || own === null) return allows(shape, own) ? own : parsed
  // As text, an empty list is nothing at all.
  if (shape?.preprocessed && (parsed ?? null) === null && Array.isArray(own) && own.length === 0) return own
  if (shape && !shape.isPiped) {
    if (Array.isArray(parsed) && Array.isArray(own) && parsed.length === own.length) {
      return parsed.map((item, index) => asInRecord(item, own[index], shape.child(String(index))))
    }
    // The keys that the schema does not name stay out.
    if (isPlainObject(parsed) && shape.kind !== 'any') {
      const entries = Object.keys(parsed).map((key) => [
        key,
        asInRecord(parsed[key], partOf(own, key), shape.child(key)),
      ])
      return Object.fromEntries(entries)
    }
  }
  return parsed !== undefined &&
    parsed !== null &&
    Object.getPrototypeOf(parsed) === Object.getPrototypeOf(own)
    ? own
    : parsed
}

/** Only a `z.preprocess()` needs this. Any other schema was handed null or undefined as it is. */
function allows(shape: Shape | undefined, nothing: undefined | null): boolean {
  if (!shape?.preprocessed) return false
  const next = shapeOf(shape.preprocessed)
  return nothing === null ? next.isNullable : next.schema._zod.def.type === 'optional'
}
