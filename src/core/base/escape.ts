import Handlebars from 'handlebars'

const SPECIAL = /["&'<=>`]/g
/** By character code. */
const ENTITIES = Array.from({ length: 128 }, (_, code) =>
  Handlebars.escapeExpression(String.fromCharCode(code)),
)

/** The same bytes as Handlebars' `escapeExpression`, in one pass and without a callback for each match. */
export function escapeHtml(value: unknown): string {
  if (typeof value !== 'string') {
    return typeof value === 'number' ? `${value}` : Handlebars.escapeExpression(value as string)
  }
  SPECIAL.lastIndex = 0
  if (!SPECIAL.test(value)) return value
  let escaped = ''
  let copied = 0
  do {
    const at = SPECIAL.lastIndex - 1
    escaped += value.slice(copied, at) + ENTITIES[value.charCodeAt(at)]
    copied = at + 1
  } while (SPECIAL.test(value))
  return escaped + value.slice(copied)
}
