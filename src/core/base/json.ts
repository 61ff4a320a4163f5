/**
 * `JSON.stringify`, but no value turns into `{}`. A bigint becomes decimal text, a Set an array, and a Map an
 * object. Anything else that would lose its content throws a TypeError.
 */
export function toJson(value: unknown): string {
  try {
    // A replacer makes it several times slower, and most values need none.
    const text = JSON.stringify(value) as string | undefined
    if (text !== undefined && !text.includes('{}')) return text
  } catch {
    // It may be a bigint. Any other cause throws again below.
  }
  const text = JSON.stringify(value, replace) as string | undefined
  if (text === undefined) throw refusal(`A ${typeof value}`, '')
  return text
}

function replace(key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value)
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value
  if (value instanceof Set) return [...value]
  if (value instanceof Map) {
    if ([...value.keys()].some((name) => typeof name === 'object')) {
      throw refusal('A Map with objects as keys', key)
    }
    return Object.fromEntries(value)
  }
  if (hidesItsContent(value)) throw refusal(`An instance of ${value.constructor.name || 'a class'}`, key)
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

function refusal(what: string, key: string): TypeError {
  const where = key === '' ? '' : ` at "${key}"`
  return new TypeError(`${what}${where} cannot be written as JSON. Pass plain data, or give it a toJSON().`)
}
