/** Reads numbers, booleans and dates from text. Each gives undefined for what it cannot be sure of. */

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

export function parseNumber(given: string, hasDecimalComma: () => boolean): number | undefined {
  let text = given.trim()
  if (/^[+-]?\d{1,3}(,\d{3})+(\.\d+|,\d{3})$/.test(text)) {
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

const DATE = /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/i

/** A date or time without an offset is in UTC, so it means the same on every server. */
export function parseDate(text: string): Date | undefined {
  const [, year, month = '', day = '', time = '00:00', zone = 'Z'] = DATE.exec(text.trim()) ?? []
  if (!year) return undefined
  const calendarDay = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`
  const date = new Date(`${calendarDay}T${time}${zone.toUpperCase()}`)
  // JavaScript would read 30 February as a day in March.
  return Number.isNaN(date.getTime()) || new Date(calendarDay).getUTCDate() !== Number(day) ? undefined : date
}
