import type { FrontRequest } from '../api/context.js'
import type { Conversation } from './response-notes.js'

/** What the headers of htmx 2 and htmx 4 say about a request. */

const HEADERS = ['HX-Request', 'HX-Request-Type', 'HX-Boosted', 'HX-History-Restore-Request']

export const isFromHtmx = ({ headers }: FrontRequest) => headers['hx-request'] === 'true'

export const isHistoryRestore = ({ headers }: FrontRequest) =>
  headers['hx-history-restore-request'] === 'true'

/** A boosted link and a history restore replace the whole page, and htmx 4 says so of other requests too. */
export function asksForPart(request: FrontRequest): boolean {
  const { 'hx-boosted': boosted, 'hx-request-type': type } = request.headers
  return isFromHtmx(request) && boosted !== 'true' && type !== 'full' && !isHistoryRestore(request)
}

/** The command's `fragment`, if this request is to get it. */
export function askedFragment(
  { request, notes }: Conversation,
  fragment: string | undefined,
): string | undefined {
  if (fragment === undefined) return undefined
  for (const header of HEADERS) notes.varyBy(header)
  return asksForPart(request) ? fragment : undefined
}

export const isFromHtmx2 = (request: FrontRequest) =>
  isFromHtmx(request) && request.headers['hx-request-type'] === undefined

/** htmx 2 drops an answer with an error's status, unless it is configured otherwise. htmx 4 shows it. */
export function dropsErrors(request: FrontRequest): boolean {
  return isFromHtmx2(request)
}
