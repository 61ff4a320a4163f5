import { clockTimeOf } from '../base/time-zones.js'
import { isRecord } from '../base/values.js'
import { isDayAlone, type Zoned } from '../i18n/dates.js'
import { splitName } from './field-names.js'
import { looksGrouped } from './scalars.js'
import type { Shape } from './shape.js'

/** The way back: from a value to what a form holds. */

/** A value as text that binds back to the same value, in any language. */
export function textOf(value: unknown): string {
  if (typeof value === 'string') return value
  if (value instanceof Date) return value.toJSON() ?? ''
  if (Array.isArray(value)) return value.map((item) => textOf(item)).join()
  // A client may send `name.toString=1`, and `String()` would throw on that object.
  if (isRecord(value) && typeof value.toString !== 'function') return ''
  const text = String((value as string | undefined) ?? '')
  return typeof value === 'number' && looksGrouped(text) ? `${text}0` : text
}

/** For a date control. A day without a time is the same day in every zone. */
export function dayOf(date: Date, visitor: Zoned): string {
  return textOf(isDayAlone(date, visitor) ? date : clockTimeOf(date, visitor.timeZone)).replace(/T.*/, '')
}

/** For a `datetime-local` control. */
export function clockTextOf(date: Date, timeZone: string): string {
  return textOf(clockTimeOf(date, timeZone)).replace(/(:00)?\.000Z$|Z$/, '')
}

export function textsOf(value: unknown): string[] {
  if (value instanceof Set || Array.isArray(value)) return Array.from(value, (item) => textOf(item))
  return value === undefined || value === null ? [] : [textOf(value)]
}

/** The texts that bind back to a value. A blank stands for null, and for a list without items. */
export function sentFor(value: unknown, { kind, spelling }: Shape): string[] {
  if (spelling && typeof value === 'boolean') return [value ? spelling.yes : spelling.no]
  // A database may give a decimal as text.
  if (kind === 'number' && typeof value === 'string' && /^-?\d+\.\d+$/.test(value)) {
    return [textOf(Number(value))]
  }
  return kind === 'list' ? [...textsOf(value), ''] : [textOf(value)]
}

/** A browser would drop the line breaks from a one-line input. */
export const hasLines = (value: unknown) => typeof value === 'string' && /[\r\n]/.test(value)

/** One key's value in an object, a list or a Map. Methods are no values. */
export function partOf(parent: unknown, key: string): unknown {
  if (parent instanceof Map) return parent.get(key)
  const value = typeof parent === 'object' ? (parent as Record<string, unknown> | null)?.[key] : undefined
  return typeof value === 'function' ? undefined : value
}

export function keysIn(value: unknown): string[] {
  if (value instanceof Map) return [...value.keys()].map(String)
  return isRecord(value) ? Object.keys(value) : []
}

/** The value of the field `items[0].name` in nested values. */
export function valueAt(values: unknown, name: string): unknown {
  return partOf(values, name) ?? splitName(name).reduce(partOf, values)
}
