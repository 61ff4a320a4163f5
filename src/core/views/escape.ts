import Handlebars from 'handlebars'

const SPECIAL = /["&'<=>`]/
const ENTITIES = Array.from({ length: 97 }, (_, code) => {
  const character = String.fromCharCode(code)
  return SPECIAL.test(character) ? Handlebars.escapeExpression(character) : ''
})

/** The same bytes as Handlebars' `escapeExpression`, in one pass and without a callback for each match. */
export function escapeHtml(value: unknown): string {
  if (typeof value !== 'string') {
    return typeof value === 'number' ? `${value}` : Handlebars.escapeExpression(value as string)
  }
  if (!SPECIAL.test(value)) return value
  let escaped = ''
  let copied = 0
  for (let at = 0; at < value.length; at++) {
    const code = value.charCodeAt(at)
    const entity = code < 97 ? ENTITIES[code] : ''
    if (!entity) continue
    escaped += value.slice(copied, at) + entity
    copied = at + 1
  }
  return escaped + value.slice(copied)
}
