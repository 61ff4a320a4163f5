import type { FrontRequest } from '../api/context.js'
import type { Cors } from '../api/policies.js'
import { toList } from '../base/values.js'

/** Whether a browser sent the request from an origin that may not. Other clients send neither header. */
export function isCrossSite(
  request: FrontRequest,
  trustedOrigins: readonly string[],
  cors: Cors | undefined,
): boolean {
  const { origin, cookie, 'sec-fetch-site': site } = request.headers
  if (site === 'same-origin' || site === 'none') return false
  if (site === undefined && (origin === undefined || URL.parse(origin)?.host === request.host)) return false
  if (origin && [...trustedOrigins, ...toList(cors?.origin)].includes(origin)) return false
  // With `cors: '*'`, any origin may send a request without cookies. One with cookies would be CSRF.
  return !(cors?.origin === '*' && !cookie)
}
