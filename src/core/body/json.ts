import { messageOf } from '../front-error.js'
import { HttpError } from '../http-error.js'
import type { Limits } from '../policies.js'
import { isRecord } from '../values.js'
import { refuseForbiddenKey, tooDeep, tooManyFields } from './refusals.js'
import { parseDate } from './scalars.js'
import type { Shape } from './shape.js'

export function parseJson(text: string, limits: Limits): unknown {
  checkLimits(text, limits)
  try {
    const json: unknown = JSON.parse(text.replace(/^\ufeff/, ''))
    // An escape can spell any key.
    if (/proto|\\u/.test(text)) refusePrototypes(json)
    return json
  } catch (error) {
    throw error instanceof HttpError
      ? error
      : new HttpError(400, `The body is not valid JSON. ${messageOf(error)}`)
  }
}

/** Counts on the text, so that a hostile document is refused before it is built. */
function checkLimits(text: string, { depth, fields }: Limits): void {
  for (let at = 0, level = 0, values = 1, inString = false; at < text.length; at++) {
    const character = text[at]
    if (character === '"') inString = !inString
    else if (inString) at += character === '\\' ? 1 : 0
    else if (character === '}' || character === ']') level--
    else if ((character === '{' || character === '[') && ++level > depth) throw tooDeep(depth)
    else if (character === ',' && ++values > fields) throw tooManyFields(fields)
  }
}

function refusePrototypes(value: unknown, parentKey?: string): void {
  if (typeof value !== 'object' || value === null) return
  for (const [key, item] of Object.entries(value)) {
    refuseForbiddenKey(key, parentKey)
    refusePrototypes(item, key)
  }
}

/** JSON is taken as it is typed, but it has no way to write a date. */
export function withDates(value: unknown, shape: Shape | undefined): unknown {
  if (!shape?.holdsDates) return value
  if (shape.kind === 'date') return (typeof value === 'string' && parseDate(value)) || value
  if (shape.kind === 'union') {
    const options = shape.optionsFor((name) => (isRecord(value) ? value[name] : undefined))
    const fitting = options.find((option) => option.accepts(withDates(value, option)))
    return withDates(value, fitting ?? options.find((option) => option.holdsDates))
  }
  if (Array.isArray(value)) return value.map((item, index) => withDates(item, shape.child(String(index))))
  if (!isRecord(value)) return value
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, withDates(item, shape.child(key))]),
  )
}
