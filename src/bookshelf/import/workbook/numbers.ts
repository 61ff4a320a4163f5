/** A workbook stores a date as a number, and a price with more digits than it shows. The cell's format tells which. */
import type { Part } from './archive.js'
import { Budget, LIMITS } from './limits.js'
import { type Reading, readXml } from './xml.js'

/** A date, or so many decimals. Undefined where a number shows as it is. */
export type NumberFormat = 'date' | number | undefined

const DAY_MS = 86_400_000
/** A price that shows no cents still has them. */
const MIN_DECIMALS = 2

/** The formats that a workbook names by number alone. */
function builtInFormat(id: number): NumberFormat {
  const isWithin = (from: number, to: number) => id >= from && id <= to
  if (isWithin(14, 17) || id === 22 || isWithin(27, 31) || id === 36 || isWithin(50, 58)) return 'date'
  return isWithin(1, 8) || isWithin(37, 44) ? MIN_DECIMALS : undefined
}

/** From a code such as `#,##0.00 "€"` or `[$-409]mmm yyyy`. */
function formatOf(code: string): NumberFormat {
  const [signs = ''] = code
    .slice(0, 255)
    .replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|general/gi, '')
    .split(';')
  if (/[yd]|mmm/i.test(signs)) return 'date'
  if (!/[0#]/.test(signs) || /[%/e]/i.test(signs)) return undefined
  return Math.max(MIN_DECIMALS, /\.([0#?]{1,15})/.exec(signs)?.[1]?.length ?? 0)
}

/** By the number that a cell gives as its style. */
export async function readNumberFormats(part: Part | undefined, reading: Reading): Promise<NumberFormat[]> {
  const own = new Map<number, NumberFormat>()
  const formats: NumberFormat[] = []
  const styles = new Budget(LIMITS.styles)
  if (!part) return formats
  await readXml(part, reading, {
    open(name, attribute, parent) {
      if (parent !== 'numFmts' && parent !== 'cellXfs') return
      styles.spend()
      const id = Number(attribute('numFmtId'))
      if (name === 'numFmt') own.set(id, formatOf(attribute('formatCode') ?? ''))
      if (name === 'xf') formats.push(own.has(id) ? own.get(id) : builtInFormat(id))
    },
  })
  return formats
}

/** Workbooks from old Macs count their days from 1904. */
export function numberText(number: number, format: NumberFormat, countsFrom1904: boolean): string {
  if (format === 'date') {
    const dayZero = countsFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30)
    const date = new Date(dayZero + Math.round(number * DAY_MS))
    return Number.isNaN(date.getTime()) ? '?' : date.toISOString().slice(0, 10)
  }
  if (format === undefined || Number.isInteger(number)) return String(shown(number))
  return String(shown(Math.round(shown(number * 10 ** format)) / 10 ** format))
}

/** A spreadsheet shows 15 digits, which hides the error of a sum and keeps an ISBN whole. */
const shown = (number: number) => Number(number.toPrecision(15))
