/** Reads the optional cells. Each gives undefined for a value that is doubtful. */
import { LIMITS } from '../book.js'
import { isIsbn, plainIsbn, withLostZeros } from '../isbn.js'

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

/** 2008-09-14, with or without a time, and then 14/09/2008, 14 Sept. 2008 and September 14, 2008. */
const YEAR_FIRST = /^(\d{4})[-/.][01]?\d(?:[-/.]\d\d?(?:[T ].*)?)?$/
const YEAR_LAST = /^(?:(?:\d\d?[-/.]){1,2}|(?:\d\d?\.? (?:de )?)?\p{L}{3,}\.? (?:de |\d\d?,? )?)(\d{4})$/u
/** These look like a month, but say that the year is uncertain. */
const VAGUE = /^(circa|about|around|before|after|vers|hacia|cerca)\b/i

export function readYear(cell: string): number | undefined {
  if (VAGUE.test(cell)) return undefined
  const [, digits] =
    /^([-−]?\d{1,4})([.,]0{1,2})?$/.exec(cell) ?? YEAR_FIRST.exec(cell) ?? YEAR_LAST.exec(cell) ?? []
  const year = Number(digits?.replace('−', '-'))
  return year >= LIMITS.firstYear && year <= LIMITS.lastYear ? year : undefined
}

/** The first right one. A cell may list several, in brackets or among Calibre's other identifiers. */
export function readIsbn(cell: string): string | undefined {
  return [...new Set([cell, ...cell.split(/[\s,;|/]+/)])]
    .map((piece) => plainIsbn(piece.replace(/^isbn(-?1[03]\b)?:?|^'|\.0$|[[\]]/gi, '')))
    .find(isIsbn)
}

export const readShortIsbn = (cell: string) => withLostZeros(plainIsbn(cell.replace(/^'|\.0$/g, '')))

/** How programs say "none": LibraryThing's [], Calibre's year 101, and its identifiers without an ISBN. */
export const isNoValue = (cell: string) => /^(\[\]$|010[01]-\d\d-\d\d|(?!.*isbn:)[a-z][\w-]*:\S)/.test(cell)
