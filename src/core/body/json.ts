import type { Limits } from '../api/policies.js'
import { messageOf } from '../base/front-error.js'
import { HttpError } from '../base/http-error.js'
import { refuseForbiddenKey, tooDeep, tooManyFields } from '../http/refusals.js'

export function parseJson(text: string, limits: Limits): unknown {
  checkLimits(text, limits)
  try {
    const json: unknown = JSON.parse(text.replace(/^\ufeff/, ''))
    // `\u005f_proto__` is `__proto__` too, so a text with escapes is always checked.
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
