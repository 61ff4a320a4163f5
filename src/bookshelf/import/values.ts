/** Reads the optional cells. Each gives undefined for a value that is doubtful. */
import { LIMITS } from '../book.js'
import { isIsbn, plainIsbn } from '../isbn.js'

/** Not inside, where `9€99` would become 999, and not the sign for cents. */
const CURRENCY = String.raw`(?:[A-Z]{0,2}(?![¢￠])\p{Sc}|USD|EUR|GBP|CHF|CAD|AUD|MXN)`
const CURRENCY_AT_AN_END = new RegExp(`^${CURRENCY}|${CURRENCY}$`, 'giu')

export function readPrice(cell: string): number | undefined {
  const text = cell.replace(CURRENCY_AT_AN_END, '').trim()
  // Three digits after a lone separator may be thousands or decimals, so they never match.
  const [, whole, cents = ''] =
    /^(\d*)(?:[.,](\d\d?|\d\d0{2,}))?$/.exec(text) ??
    /^(\d{1,3}(?:[,\s'’]\d{3})+)\.(\d\d?)$/.exec(text) ??
    /^(\d{1,3}(?:[.\s]\d{3})+),(\d\d?)$/.exec(text) ??
    []
  if (whole === undefined || whole + cents === '') return undefined
  const price = Number(`${whole.replace(/\D/g, '')}.${cents}0`)
  return price <= LIMITS.price ? price : undefined
}

export function readYear(cell: string): number | undefined {
  const year = Number(/^([-−]?\d{1,4})([.,]0{1,2})?$/.exec(cell)?.[1]?.replace('−', '-'))
  return year >= LIMITS.firstYear && year <= LIMITS.lastYear ? year : undefined
}

/** A spreadsheet drops leading zeros. They are put back only where the check digit then agrees. */
export function readIsbn(cell: string): { isbn: string; wasPadded: boolean } | undefined {
  const text = plainIsbn(cell.replace(/^'|\.0$/g, ''))
  const isbn = text.length >= 7 ? text.padStart(10, '0') : text
  return isIsbn(isbn) ? { isbn, wasPadded: isbn !== text } : undefined
}
