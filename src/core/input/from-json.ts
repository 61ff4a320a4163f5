import { isRecord } from '../base/values.js'
import type { Conversion } from './convert.js'
import { parseDate } from './scalars.js'
import type { Shape } from './shape.js'

/**
 * JSON is taken as it is typed, but it has no way to write a date, a bigint, a Set or a Map. They are read as
 * `toJson` writes them. A value that does not fit stays as it is, for zod to refuse.
 */
export function fromJson(value: unknown, shape: Shape | undefined, conversion: Conversion): unknown {
  if (!shape?.holdsMoreThanJson) return value
  if (shape.kind === 'date') {
    const { dates, timeZone } = conversion
    return (typeof value === 'string' && parseDate(value, dates && timeZone?.(), dates)) || value
  }
  if (shape.kind === 'bigint') return isExactInteger(value) ? BigInt(value) : value
  if (shape.kind === 'union') return fromJson(value, memberFor(value, shape, conversion), conversion)

  const { type } = shape.definition
  if (Array.isArray(value)) {
    const items = value.map((item, index) => fromJson(item, shape.child(String(index)), conversion))
    return type === 'set' ? new Set(items) : items
  }
  if (!isRecord(value)) return value
  const entries = Object.entries(value).map(
    ([key, item]) => [key, fromJson(item, shape.child(key), conversion)] as const,
  )
  return type === 'map' ? new Map(entries) : Object.fromEntries(entries)
}

/** A larger number has been rounded by the parser. */
function isExactInteger(value: unknown): value is string | number {
  return typeof value === 'string' ? /^-?\d{1,1000}$/.test(value) : Number.isSafeInteger(value)
}

function memberFor(value: unknown, union: Shape, conversion: Conversion): Shape | undefined {
  const members = union.optionsFor((name) => (isRecord(value) ? value[name] : undefined))
  // Digits stay a number or a text where a member takes them as they are.
  const isPlain = members.some(
    (member) => !member.holdsMoreThanJson && (member.accepts(value) ?? member.kind === typeof value),
  )
  const candidates = isPlain ? members.filter(({ kind }) => kind !== 'bigint') : members
  const fitting = candidates.find((member) => member.accepts(fromJson(value, member, conversion)))
  return fitting ?? candidates.find((member) => member.holdsMoreThanJson)
}
