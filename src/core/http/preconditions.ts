/** Conditional requests, in the order of RFC 9110, section 13.2.2. */
import type { FrontRequest } from '../api/context.js'
import type { ResponseHeaders } from '../api/outcomes.js'
import { HttpError } from '../base/http-error.js'
import { parseHttpDate } from './http-date.js'

/** With neither, there is no such resource. */
export interface Validators {
  /** With its quotes. */
  etag: string | undefined
  /** In milliseconds. */
  modifiedAt: number | undefined
  /** As `etag()` gave it. A client that knows it from a record may send it as `If-Match`, in quotes or bare. */
  version?: string | undefined
}

/** Whether a tag that the client sent, in quotes and without `W/`, stands for what the server has now. */
type IsCurrent = (tag: string) => boolean

export function hasPreconditions({ headers }: FrontRequest): boolean {
  return (headers['if-match'] ?? headers['if-none-match'] ?? headers['if-unmodified-since']) !== undefined
}

/** Whether the answer is 304. It throws a 412 where the method must not be performed. */
export function isNotModified(request: FrontRequest, validators: Validators, isCurrent: IsCurrent): boolean {
  const { headers, method } = request
  const { etag, modifiedAt, version } = validators
  const isRead = method === 'GET' || method === 'HEAD'
  const isListed = (header: string, comparison: 'strong' | 'weak') =>
    etag !== undefined && (header === '*' || tagsIn(header, comparison).some(isCurrent))
  /** Undefined where either date is missing or not valid. */
  const isNewerThan = (header: string | undefined) => {
    const date = parseHttpDate(header)
    return date === undefined || modifiedAt === undefined ? undefined : wholeSeconds(modifiedAt) > date
  }

  const { 'if-match': ifMatch, 'if-none-match': ifNoneMatch } = headers
  const hasChanged =
    ifMatch === undefined
      ? isNewerThan(headers['if-unmodified-since'])
      : !isListed(ifMatch, 'strong') && !namesVersion(ifMatch, version)
  if (hasChanged) throw new HttpError(412, 'This has changed since you last read it.')

  if (ifNoneMatch === undefined) return isRead && isNewerThan(headers['if-modified-since']) === false
  if (!isListed(ifNoneMatch, 'weak')) return false
  if (isRead) return true
  throw new HttpError(412, 'This exists already.')
}

function namesVersion(header: string, version: string | undefined): boolean {
  if (!version) return false
  return [header, ...header.split(',')].some((item) => [version, `"${version}"`].includes(item.trim()))
}

/** A strong comparison leaves the weak tags out. A tag may hold a comma, so the list is not split. */
export function tagsIn(header: string | undefined, comparison: 'strong' | 'weak'): string[] {
  const tags = header?.match(/(W\/)?"[^"]*"/g) ?? []
  return comparison === 'weak' ? tags.map(withoutWeakness) : tags.filter((tag) => !tag.startsWith('W/'))
}

export const withoutWeakness = (tag: string) => tag.replace(/^W\//, '')
export const weakened = (tag: string) => tag.replace(/^"/, 'W/"')

export function validatorHeaders({ etag, modifiedAt }: Validators): ResponseHeaders {
  const headers: ResponseHeaders = {}
  if (etag !== undefined) headers.etag = etag
  // A date in the future would hide every change until then.
  if (modifiedAt !== undefined) {
    headers['last-modified'] = new Date(Math.min(modifiedAt, Date.now())).toUTCString()
  }
  return headers
}

export const wholeSeconds = (time: number) => Math.floor(time / 1000) * 1000
