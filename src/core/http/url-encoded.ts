import { decodeText } from './charset.js'
import { tooManyFields } from './refusals.js'

export type Fields<Value = string> = Record<string, Value | Value[] | undefined>

/** Inherits nothing, like `Object.create(null)`, but V8 keeps its instances in fast mode. */
class Bare {}
Object.setPrototypeOf(Bare.prototype, null)
Reflect.deleteProperty(Bare.prototype, 'constructor')

export const noFields = <Value>() => new Bare() as Fields<Value>

export function addField<Value>(fields: Fields<Value>, name: string, value: Value): void {
  const earlier = fields[name]
  if (earlier === undefined) fields[name] = value
  else if (Array.isArray(earlier)) earlier.push(value)
  else fields[name] = [earlier, value]
}

/** `text` holds one byte in each character, as Node.js gives a URL. */
export function parseUrlEncoded(text: string, maxFields: number, charset?: string): Fields {
  const fields = noFields<string>()
  for (let start = 0, count = 0, end; start < text.length; start = end + 1) {
    if (++count > maxFields) throw tooManyFields(maxFields)
    end = text.indexOf('&', start)
    if (end < 0) end = text.length
    if (end === start) continue
    const pair = text.slice(start, end)
    const equals = pair.indexOf('=')
    if (equals < 0) addField(fields, decode(pair, charset), '')
    else addField(fields, decode(pair.slice(0, equals), charset), decode(pair.slice(equals + 1), charset))
  }
  return fields
}

function decode(encoded: string, charset = 'utf-8'): string {
  if (charset === 'utf-8' && !/[%+\x80-\xff]/.test(encoded)) return encoded
  const text = encoded.replaceAll('+', ' ')
  try {
    if (charset === 'utf-8' && !/[\x80-\xff]/.test(text)) return decodeURIComponent(text)
  } catch {
    // A lone `%`, as typed into an address bar, is a plain character. Only the slow way knows that.
  }
  const bytes = text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
  return decodeText(Buffer.from(bytes, 'latin1'), charset)
}
