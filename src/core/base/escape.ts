import Handlebars from 'handlebars'

const SPECIAL = /["&'<=>`]/g
/** By character code. */
const ENTITIES = Array.from({ length: 128 }, (_, code) =>
  Handlebars.escapeExpression(String.fromCharCode(code)),
)

/** A text that is joined from a million pieces keeps the garbage collector busy for a second. */
const LONG = 10_000

/** For a text of any length. `characters` begins with `&`. */
export function escapeLong(text: string, characters: string): string {
  return [...characters].reduce((all, one) => all.split(one).join(ENTITIES[one.charCodeAt(0)]), text)
}

/** The same bytes as Handlebars' `escapeExpression`, in one pass and without a callback for each match. */
export function escapeHtml(value: unknown): string {
  if (typeof value !== 'string') {
    return typeof value === 'number' ? `${value}` : Handlebars.escapeExpression(value as string)
  }
  SPECIAL.lastIndex = 0
  if (!SPECIAL.test(value)) return value
  if (value.length > LONG) return escapeLong(value, '&"\'<=>`')
  let escaped = ''
  let copied = 0
  do {
    const at = SPECIAL.lastIndex - 1
    escaped += value.slice(copied, at) + ENTITIES[value.charCodeAt(at)]
    copied = at + 1
  } while (SPECIAL.test(value))
  return escaped + value.slice(copied)
}
