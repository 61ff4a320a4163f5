import type { FrontRequest } from '../api/context.js'
import type { Cors } from '../api/policies.js'
import { HttpError } from '../base/http-error.js'
import { toList } from '../base/values.js'

/** Refuses an unsafe request that a browser sent from another origin. Other clients send neither header. */
export function refuseCrossSite(
  request: FrontRequest,
  trustedOrigins: readonly string[],
  cors: Cors | undefined,
): void {
  const { origin, cookie, 'sec-fetch-site': site } = request.headers
  if (site === 'same-origin' || site === 'none') return
  if (site === undefined && (origin === undefined || URL.parse(origin)?.host === request.host)) return
  if (origin && [...trustedOrigins, ...toList(cors?.origin)].includes(origin)) return
  // A command open to all origins may be called by all, as long as no cookie rides along.
  if (cors?.origin === '*' && !cookie) return
  throw new HttpError(403, 'front.crossSite')
}
