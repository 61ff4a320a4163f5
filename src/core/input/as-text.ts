import { isRecord } from '../base/values.js'
import { splitName } from './field-names.js'
import { looksGrouped } from './scalars.js'
import type { Shape } from './shape.js'

/** The way back: from a value to what a form holds. */

/** A value as text that binds back to the same value, in any language. */
export function textOf(value: unknown, type?: unknown): string {
  if (value instanceof Date) {
    const iso = value.toISOString()
    if (type === 'date') return iso.slice(0, 10)
    return type === 'datetime-local' ? iso.replace(/(:00)?\.000Z$|Z$/, '') : iso
  }
  if (Array.isArray(value)) return value.map((item) => textOf(item)).join()
  // `name.toString=1` was sent for a text.
  if (isRecord(value) && typeof value.toString !== 'function') return ''
  const text = String((value as string | undefined) ?? '')
  return typeof value === 'number' && looksGrouped(text) ? `${text}0` : text
}

export const textsOf = (value: unknown) =>
  (value instanceof Set ? [...value] : [value ?? []].flat()).map((item) => textOf(item))

/** The texts that bind back to a value. A blank stands for null, and for a list without items. */
export function sentFor(value: unknown, { kind, spelling }: Shape): string[] {
  if (spelling && typeof value === 'boolean') return [value ? spelling.yes : spelling.no]
  return kind === 'list' ? [...textsOf(value), ''] : [textOf(value)]
}

/** A browser would drop the line breaks from a one-line input. */
export const hasLines = (value: unknown) => typeof value === 'string' && /[\r\n]/.test(value)

/** The value of the field `items[0].name` in nested values. Methods are no values. */
export function valueAt(values: unknown, name: string): unknown {
  const at = (parent: unknown, key: string): unknown => {
    if (parent instanceof Map) return parent.get(key)
    const value = typeof parent === 'object' ? (parent as Record<string, unknown> | null)?.[key] : undefined
    return typeof value === 'function' ? undefined : value
  }
  return at(values, name) ?? splitName(name).reduce(at, values)
}
