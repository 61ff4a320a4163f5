import { childName, splitName } from '../input/field-names.js'
import { shownShape } from '../input/preprocess.js'
import type { Shape } from '../input/shape.js'

/**
 * All that the server must know of a control to read what it sent.
 *
 * - `text` sends its value, and `day` only the day of it.
 * - `checkbox` sends what is ticked, in its own order, and else nothing. A `markedCheckbox` has a hidden field that speaks for it.
 * - `secret` never shows its value: a password or a file.
 * - `rows` is a list that may have no row, and so no control, just now.
 */
export const CONTROL_KINDS = [
  'text',
  'day',
  'checkbox',
  'markedCheckbox',
  'hidden',
  'secret',
  'rows',
] as const
export type ControlKind = (typeof CONTROL_KINDS)[number]

/** A field that the schema names is one key, whatever dots or brackets it holds. */
export function keysOf(name: string, input: Shape | undefined): string[] {
  return input?.fields.has(name) ? [name] : splitName(name.endsWith('[]') ? name.slice(0, -2) : name)
}

export function shapeAt(keys: readonly string[], input: Shape | undefined): Shape | undefined {
  return keys.reduce((shape, key) => shownShape(shape?.child(key)), shownShape(input))
}

/** The rows of a list are alike, so `guests[0].name` stands for the name in each. The items of a tuple are not. */
export function childPattern(pattern: string, shape: Shape | undefined, key: string): string {
  const isRow = shape?.kind === 'list' && shape.definition.type !== 'tuple'
  return childName(pattern, isRow ? 0 : key)
}

/** The controls of one form, by the patterns of their fields. */
export class Controls {
  readonly kinds = new Map<string, ControlKind>()
  /** For each object and list, the keys that lead to a control. */
  readonly #keys = new Map<string, Set<string>>()

  constructor(private readonly input: Shape | undefined) {}

  /** The patterns from the form as a whole, which is `''`, down to the field. */
  patternsTo(name: string): string[] {
    const patterns = ['']
    let shape = shownShape(this.input)
    for (const key of keysOf(name, this.input)) {
      patterns.push(childPattern(patterns.at(-1) ?? '', shape, key))
      shape = shownShape(shape?.child(key))
    }
    return patterns
  }

  patternOf(name: string): string {
    return this.patternsTo(name).at(-1) ?? ''
  }

  add(name: string, kind: ControlKind): void {
    const patterns = this.patternsTo(name)
    const pattern = patterns.pop() ?? ''
    const known = this.kinds.get(pattern)
    this.kinds.set(pattern, known ? together(known, kind) : kind)
    if (known) return
    for (const [depth, key] of keysOf(name, this.input).entries()) {
      const parent = patterns[depth] ?? ''
      this.#keys.set(parent, (this.#keys.get(parent) ?? new Set<string>()).add(key))
    }
  }

  /** Whether the field, or any part of it, has a control. */
  covers(pattern: string): boolean {
    return this.kinds.has(pattern) || this.#keys.has(pattern)
  }

  keysBelow(pattern: string): Iterable<string> {
    return this.#keys.get(pattern) ?? []
  }
}

/** What two controls of one name are to the server. */
function together(first: ControlKind, second: ControlKind): ControlKind {
  if (first === second || second === 'rows') return first
  if (first === 'rows') return second
  const both = [first, second]
  if (both.includes('secret')) return 'secret'
  return both.includes('checkbox') || both.includes('markedCheckbox') ? 'markedCheckbox' : 'text'
}
