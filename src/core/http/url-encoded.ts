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

const [PLUS, SPACE, PERCENT] = [0x2b, 0x20, 0x25]
/** Beyond this length, replacing within a text is several times slower than going through its bytes. */
const SHORT = 200

function decode(encoded: string, charset = 'utf-8'): string {
  if (charset === 'utf-8') {
    if (!/[%+\x80-\xff]/.test(encoded)) return encoded
    try {
      const isPlain = encoded.length <= SHORT && !/[\x80-\xff]/.test(encoded)
      if (isPlain) return decodeURIComponent(encoded.replaceAll('+', ' '))
    } catch {
      // A lone `%`, as typed into an address bar, is a plain character. `decodeURIComponent` throws on it, and the byte-wise
      // decoder below does not.
    }
  }
  return decodeText(unescapeBytes(encoded), charset)
}

function unescapeBytes(encoded: string): Buffer {
  const bytes = Buffer.allocUnsafe(encoded.length)
  let length = 0
  for (let at = 0; at < encoded.length; at++) {
    const code = encoded.charCodeAt(at)
    const escaped = code === PERCENT ? 16 * hexDigit(encoded, at + 1) + hexDigit(encoded, at + 2) : NaN
    if (Number.isNaN(escaped)) bytes[length++] = code === PLUS ? SPACE : code
    else {
      bytes[length++] = escaped
      at += 2
    }
  }
  return bytes.subarray(0, length)
}

/** NaN for any other character. */
const hexDigit = (text: string, at: number) => HEX_DIGITS[text.charCodeAt(at)] ?? NaN
const HEX_DIGITS = Array.from({ length: 128 }, (_, code) => parseInt(String.fromCharCode(code), 16))
