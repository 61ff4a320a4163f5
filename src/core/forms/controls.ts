import type { FormField } from './form-field.js'

/**
 * All that the server must know of a control to read what it sent.
 *
 * - `text` sends its value, and `day` only the day of it.
 * - `checkbox` sends what is ticked, in its own order, and else nothing. A `markedCheckbox` has a hidden field that speaks for it.
 * - `hidden` counts as it is sent. A named button is one too.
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

/** `type` is that of an input, or `select` or `textarea`. */
export function kindOf(field: FormField, type: string, isMultiple: boolean): ControlKind {
  if (type === 'password' || type === 'file' || field.isSecret) return 'secret'
  if (type === 'checkbox' || (type === 'select' && isMultiple)) return 'checkbox'
  if (type === 'hidden') return 'hidden'
  return type === 'date' ? 'day' : 'text'
}

/** The kinds of a form's controls, by the patterns of their fields. */
export class Controls {
  readonly kinds = new Map<string, ControlKind>()
  /** For each object and list, the keys that lead to a control. */
  readonly #keys = new Map<string, Set<string>>()

  add(field: FormField, kind: ControlKind): void {
    const known = this.kinds.get(field.pattern)
    this.kinds.set(field.pattern, known ? together(known, kind) : kind)
    if (known) return
    for (let part = field; part.parent; part = part.parent) {
      const { pattern } = part.parent
      this.#keys.set(pattern, (this.#keys.get(pattern) ?? new Set<string>()).add(part.key))
    }
  }

  /** A copy that has these as well. */
  with(root: FormField, added: Iterable<[pattern: string, kind: ControlKind]>): Controls {
    const all = new Controls()
    for (const kinds of [this.kinds, added]) {
      for (const [pattern, kind] of kinds) all.add(root.at(pattern), kind)
    }
    return all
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
export function together(first: ControlKind, second: ControlKind): ControlKind {
  if (first === second || second === 'rows') return first
  if (first === 'rows') return second
  const both = [first, second]
  if (both.includes('secret')) return 'secret'
  return both.includes('checkbox') || both.includes('markedCheckbox') ? 'markedCheckbox' : 'text'
}
