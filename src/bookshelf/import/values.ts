/** Reads single cells. A function that reads a value gives undefined for a value that is doubtful. */
import { LIMITS } from '../book.js'
import { unguarded } from '../export/formula-guard.js'
import { isIsbn, plainIsbn, withLostZeros } from '../isbn.js'
import { fold } from '../keys.js'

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

/** 2008-09-14, with or without a time, and then 14/09/2008, 14 Sept. 2008 and September 14, 2008. Day and month may be xx. */
const YEAR_FIRST = /^(\d{4})[-/.](?:[01]?\d|[xXu?_]{1,2})(?:[-/.][\dxXu?_]{1,2}(?:[T ].*)?)?$/
const YEAR_LAST =
  /^(?:(?:[\dxX?_]{1,2}[-/.] ?){1,2}|(?:\d\d?\.? (?:de )?)?\p{L}{3,}\.? (?:de |\d\d?,? )?)(\d{4})$/u
/** These look like a month, but say that the year is uncertain. */
const VAGUE = /^(circa|about|around|before|after|vers|hacia|cerca)\b/i

export function readYear(cell: string): number | undefined {
  if (VAGUE.test(cell)) return undefined
  // A spreadsheet may format a year like any number, as 1,833.
  if (/^(1[,.' ]\d{3}|2[,.' ]0\d\d)$/.test(cell)) return Number(cell.replace(/\D/, ''))
  const [, digits] =
    /^([-−]?\d{1,4})([.,]0{1,2})?$/.exec(cell) ?? YEAR_FIRST.exec(cell) ?? YEAR_LAST.exec(cell) ?? []
  const year = Number(digits?.replace('−', '-'))
  return year !== 0 && year >= LIMITS.firstYear && year <= LIMITS.lastYear ? year : undefined
}

/** The first right one. A cell may list several, in brackets or among Calibre's other identifiers. */
export function readIsbn(cell: string): string | undefined {
  // A spreadsheet may format it like any number, as 9,780,807,083,697.
  const ungrouped = /^\d([,.']\d{3})+$/.test(cell) ? cell.replace(/\D/g, '') : cell
  return [...new Set([ungrouped, ...cell.split(/[\s,;|/]+/)])]
    .map((piece) => plainIsbn(piece.replace(/^isbn(-?1[03]\b)?:?|^'|\.0$|[[\]]/gi, '')))
    .find(isIsbn)
}

export const readShortIsbn = (cell: string) => withLostZeros(plainIsbn(cell.replace(/^'|\.0$/g, '')))

/** How programs say "none": LibraryThing's [], and Calibre's identifiers without an ISBN. */
const NO_VALUE = /^(\[\]$|(?!.*isbn:)[a-z][\w-]*:\S)/
/** A zero, Calibre's year 101, and the first day of .NET's and of a spreadsheet's calendar. */
const NO_YEAR_OR_ISBN = /^([-0.,/ ]+$|0[01]0[01]-\d\d-\d\d(T| |$)|1899-12-3[01]|1900-01-00)/

export const isNoValue = (cell: string, field: 'price' | 'year' | 'isbn') =>
  NO_VALUE.test(cell) || (field !== 'price' && NO_YEAR_OR_ISBN.test(cell))

/** `="0141301066"` is how Goodreads keeps a spreadsheet from reading a number, and a link's last text is what it shows. */
const TEXT_FORMULA =
  /^=(?:"([^"]*)"|(?:HYPERLINK|HIPERV[IÍ]NCULO|HIPERLINK|LIEN_HYPERTEXTE|COLLEG\.IPERTESTUALE)\(\s*"[^"]*"\s*[,;]\s*"((?:[^"]|"")*)"\s*\))$/i
/** What only a spreadsheet could work out, and what it shows where it could not. */
const FORMULA = /^(=[^\s=]|#(N\/A|NV|REF!|NAME\?|VALUE!|DIV\/0!|NUM!|NULL!|ERROR!|BEZUG!|WERT!|¡\p{L}+!)$)/u

export const isFormula = (cell: string) => FORMULA.test(cell.trim()) && !TEXT_FORMULA.test(cell.trim())

/** Line breaks and NULs are only layout. */
export function textOf(cell: string): string {
  const whole = cell.replaceAll('\0', ' ').trim()
  const [, plain, linked] = TEXT_FORMULA.exec(whole) ?? []
  const text = plain ?? linked?.replaceAll('""', '"') ?? whole
  const line = /[\t\r\n\v]/.test(text)
    ? text.replace(/\s+/g, (gap) => (/[\t\r\n\v]/.test(gap) ? ' ' : gap))
    : text
  return unguarded(line).trim()
}

/** Letters that an earlier program lost: U+FFFD, question marks inside a word, or UTF-8 that it read as Windows-1252. */
export const isGarbled = (text: string) =>
  /\ufffd|\p{L}\?\p{Ll}|(^| )\?{3}|[ÃÅÐ][\xa1-\xbf‚„†‡ˆ‰‹•˜™›€œ]|â€|\p{Ll}Ã/u.test(text)

/** "Les Misérables, Tome 2", in the word of the column's heading, unless the title names its volume already. */
export function withVolume(title: string, heading: string, cell: string): string {
  const [, word, number] =
    /^(\p{L}+\.? ?)??(\d{1,4}(?:[-–/.,]\d{1,4})?[a-z]?|[IVXLC]+)$/u.exec(cell.replace(/\.0$|^#/g, '')) ?? []
  if (!number || /^0+$/.test(number)) return title
  const isNamed = new RegExp(
    `(\\b(vol|volumen?|tom[eo]?|band|bd|part|book|t)\\.? ?|#| (?=0*${number}$))0*${number}\\b`,
    'i',
  )
  return isNamed.test(title)
    ? title
    : `${title}, ${word?.trim() ?? /\p{L}{2,}\.?/u.exec(heading)?.[0]} ${number}`
}

/** "Dune: House Atreides", unless the title ends in its subtitle already. */
export function withSubtitle(title: string, subtitle: string): string {
  const [start, end] = [fold(title), fold(subtitle)]
  const isNamed = start.endsWith(end) && /(^|[:.,;–—-] )$/.test(start.slice(0, start.length - end.length))
  if (!/[\p{L}\p{N}]/u.test(subtitle) || isNamed) return title
  return /[:?!]$/.test(title) ? `${title} ${subtitle}` : `${title}: ${subtitle}`
}

/** "Gogh, Vincent van", "Vincent van Gogh" or "van Gogh", as the name is written. */
export function withParticle(name: string, particle: string): string {
  if (!name || !particle || ` ${fold(name)} `.includes(` ${fold(particle)} `)) return name
  if (name.includes(',')) return `${name} ${particle}`
  const lastWordAt = name.lastIndexOf(' ') + 1
  return `${name.slice(0, lastWordAt)}${particle} ${name.slice(lastWordAt)}`
}
