/** Reads numbers, booleans and dates from text. Each gives undefined for what it cannot be sure of. */
import { instantOf, startOfDay } from '../base/time-zones.js'

const TRUTH = new Map([
  ...['true', 'on', 'yes', '1'].map((word) => [word, true] as const),
  ...['false', 'off', 'no', '0'].map((word) => [word, false] as const),
])

export function parseBoolean(text: string): boolean | undefined {
  return TRUTH.get(text.trim().toLowerCase())
}

/** `1,234` and `1.234` are a thousand and more to one person, and little over one to another. */
export function looksGrouped(text: string): boolean {
  return /^\s*[+-]?[1-9]\d{0,2}[.,]\d{3}\s*$/.test(text)
}

const DIGIT = /\p{Nd}/u
const MARKS: Record<string, string | undefined> = {
  '٫': '.',
  '．': '.',
  '٬': ' ',
  '’': ' ',
  '，': ',',
  '−': '-',
  '－': '-',
}
/** No number that a person types is longer, and the digits of other scripts are slow to look up. */
const MAX_FOREIGN_LENGTH = 100

/** The digits and marks of any script as ASCII, without the invisible marks that set the direction of writing. */
export function inAscii(text: string): string {
  if (text.length > MAX_FOREIGN_LENGTH) return text
  return text.replace(/\P{ASCII}/gu, (character) => {
    const digit = valueOfDigit(character)
    if (digit !== undefined) return digit
    if (/\p{Cf}/u.test(character)) return ''
    return /\s/.test(character) ? ' ' : (MARKS[character] ?? character)
  })
}

/** Of the few hundred that there are, those that have been seen. */
const digits = new Map<string, string>()

/** Unicode keeps the digits of each script in a run from 0 to 9. */
function valueOfDigit(character: string): string | undefined {
  if (!digits.has(character) && DIGIT.test(character)) {
    const code = character.codePointAt(0) ?? 0
    let first = code
    while (DIGIT.test(String.fromCodePoint(first - 1))) first--
    digits.set(character, String((code - first) % 10))
  }
  return digits.get(character)
}

export function parseNumber(given: string, hasDecimalComma: () => boolean): number | undefined {
  if (/^-?\d{1,15}(\.\d{1,15})?$/.test(given)) return Number(given)
  let text = inAscii(given).trim()
  // Spaces and apostrophes can only stand between thousands.
  if (/^[+-]?\d{1,3}([ ']\d{3})+([.,]\d+)?$/.test(text)) text = text.replace(/[ ']/g, '')
  // In India, all groups but the last have two digits.
  if (/^[+-]?(\d{1,3}(,\d{3})+(\.\d+|,\d{3})|\d\d?(,\d\d)+,\d{3}(\.\d+)?)$/.test(text)) {
    text = text.replaceAll(',', '')
  } else if (
    /^[+-]?(\d*,\d+|\d{1,3}(\.\d{3})+(,\d+|\.\d{3}))$/.test(text) &&
    !looksGrouped(text) &&
    hasDecimalComma()
  ) {
    text = text.replaceAll('.', '').replace(',', '.')
  }
  if (!/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text)) return undefined
  const number = Number(text)
  if (!Number.isFinite(number)) return undefined
  const isRounded = /^[+-]?\d{16,}$/.test(text) && BigInt(text) !== BigInt(number) && String(number) !== text
  return isRounded ? undefined : number
}

export function parseBigInt(given: string): bigint | undefined {
  const text = inAscii(given).trim()
  return /^[+-]?(\d{1,1000}|\d{1,3}([ ']\d{3}){1,300})$/.test(text)
    ? BigInt(text.replace(/[ ']/g, ''))
    : undefined
}

const DATE = /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/i

/**
 * A time without an offset is in `timeZone`, and none if its clocks skip it. A day alone is its midnight in UTC, or with
 * the config's `dates` its first instant in `timeZone`.
 */
export function parseDate(text: string, timeZone = 'UTC', dates?: 'instants'): Date | undefined {
  const [, year, month = '', day = '', time, offset] = DATE.exec(inAscii(text).trim()) ?? []
  if (!year) return undefined
  const calendarDay = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`
  const date = new Date(`${calendarDay}T${time ?? '00:00'}${offset?.toUpperCase() ?? 'Z'}`)
  // JavaScript would read 30 February as a day in March.
  if (Number.isNaN(date.getTime()) || new Date(calendarDay).getUTCDate() !== Number(day)) return undefined
  if (!time) return dates ? startOfDay(date, timeZone) : date
  return offset ? date : instantOf(date, timeZone)
}
