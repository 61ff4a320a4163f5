import parseRange, { type Range } from 'range-parser'
import type { FrontRequest } from '../api/context.js'
import { HttpError } from '../base/http-error.js'
import { parseHttpDate } from './http-date.js'
import { tagsIn, type Validators, wholeSeconds } from './preconditions.js'

/** What range-parser answers when no range lies within the size. */
const UNSATISFIABLE = -1
/** The 500 of `bytes=-500`, which asks for the last 500 bytes. */
const SUFFIX_LENGTH = /(?<=[=,]\s*-)0*[1-9]\d*/g

/**
 * Undefined means the whole content: no range, a malformed one, several, or one of other bytes than the client has.
 * Ranges are of the plain bytes. Where a compressed form shares their date, the date is no proof of having them.
 */
export function askedRange(
  request: FrontRequest,
  size: number,
  validators: Validators,
  hasCompressedForm: boolean,
): Range | undefined {
  const header = request.headers.range
  if (request.method !== 'GET' || !header || !/^bytes=/i.test(header)) return undefined
  if (!hasSameBytes(request, validators, hasCompressedForm)) return undefined
  // It is satisfiable, but no Content-Range can say "nothing".
  if (size === 0 && header.match(SUFFIX_LENGTH)) return undefined

  // range-parser refuses a suffix that is longer than the content, where RFC 9110 takes all of it.
  const fitted = header.replace(SUFFIX_LENGTH, (length) => String(Math.min(Number(length), size)))
  const ranges = parseRange(size, fitted, { combine: true })
  if (ranges === UNSATISFIABLE) {
    throw new HttpError(416, undefined, { headers: { 'content-range': `bytes */${size}` } })
  }
  return Array.isArray(ranges) && ranges.length === 1 ? ranges[0] : undefined
}

function hasSameBytes(
  { headers }: FrontRequest,
  { etag = '', modifiedAt }: Validators,
  hasCompressedForm: boolean,
): boolean {
  const { 'if-match': ifMatch = '*', 'if-range': ifRange } = headers
  if (ifMatch !== '*' && !tagsIn(ifMatch, 'strong').includes(etag)) return false
  if (typeof ifRange !== 'string') return true
  if (ifRange.includes('"')) return ifRange === etag && !etag.startsWith('W/')
  return !hasCompressedForm && modifiedAt !== undefined && parseHttpDate(ifRange) === wholeSeconds(modifiedAt)
}
