/** A form names nested values as `user.name`, `items[0].name` or `map['one'].name`. */

const SEGMENT = /\.([^.[\]]+)|\['((?:[^'\\]|\\[^])*)'\]|\["([^"]*)"\]|\[([^[\]]*)\]/y

/** The keys in a name. `list[]` ends in an empty key. A name that breaks the syntax is one key. */
export function splitName(name: string): string[] {
  // A control's name is asked about several times in a row.
  if (name !== last.name) last = { name, keys: keysIn(name) }
  return last.keys.slice()
}

let last = { name: '', keys: [''] }

function keysIn(name: string): string[] {
  const start = name.search(/[.[]/)
  if (start <= 0) return [name]
  const keys = [name.slice(0, start)]
  for (SEGMENT.lastIndex = start; SEGMENT.lastIndex < name.length;) {
    const match = SEGMENT.exec(name)
    if (!match) return [name]
    keys.push(match[1] ?? match[2]?.replace(/\\([^])/g, '$1') ?? match[3] ?? match[4] ?? '')
  }
  return keys
}

export function childName(parent: string, child: PropertyKey): string {
  const key = String(child)
  if (parent === '') return key
  if (/^\d+$/.test(key)) return `${parent}[${key}]`
  return /^[^.[\]]+$/.test(key) ? `${parent}.${key}` : `${parent}['${key.replace(/['\\]/g, '\\$&')}']`
}

export function joinName(keys: readonly PropertyKey[]): string {
  return keys.reduce<string>(childName, '')
}

/** One spelling for each field, so that an error finds its input. */
export function canonicalName(name: string): string {
  return joinName(splitName(name.replace(/\[\]$/, '')))
}
