import { channel } from 'node:diagnostics_channel'

/** Hears of each value that `toJson` writes as `{}`, with a sentence that names it. `front-command dev` listens. */
export const jsonLosses = channel('front-command:json:loss')

/** `JSON.stringify`, but a bigint becomes decimal text, a Set an array, and a Map an object. */
export function toJson(value: unknown): string {
  try {
    // A replacer makes it several times slower, and most values need none.
    const text = JSON.stringify(value) as string | undefined
    if (text !== undefined && !text.includes('{}')) return text
  } catch {
    // It may be a bigint. Any other cause throws again below.
  }
  return JSON.stringify(value, replace) ?? 'null'
}

function replace(key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value)
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value
  if (value instanceof Set) return [...value]
  if (value instanceof Map && [...value.keys()].every((name) => typeof name !== 'object')) {
    return Object.fromEntries(value)
  }
  if (jsonLosses.hasSubscribers && hidesItsContent(value)) {
    const where = key === '' ? '' : ` at "${key}"`
    jsonLosses.publish(
      `An instance of ${value.constructor.name || 'a class'}${where} was written to JSON as {}. Pass plain data, or give it a toJSON().`,
    )
  }
  return value
}

/** Such as a Promise, an Error, a File, or an object whose class keeps its fields private. */
function hidesItsContent(value: object): boolean {
  const isBoxed = value instanceof String || value instanceof Number || value instanceof Boolean
  if (isBoxed || Object.keys(value).length > 0) return false
  // The last prototype is Object's, or that of a bare dictionary.
  for (let type = prototypeOf(value); type && prototypeOf(type); type = prototypeOf(type)) {
    if (Reflect.ownKeys(type).some((member) => member !== 'constructor')) return true
  }
  return false
}

const prototypeOf = (value: object) => Object.getPrototypeOf(value) as object | null
