import { HttpError } from '../base/http-error.js'
import { toList } from '../base/values.js'
import type { Exchange } from '../exchange/exchange.js'

/** Refuses an unsafe request that a browser sent from another origin. Other clients send neither header. */
export function refuseCrossSite({ request, settings, cors }: Exchange): void {
  const { origin, cookie, 'sec-fetch-site': site } = request.headers
  if (site === 'same-origin' || site === 'none') return
  if (site === undefined && (origin === undefined || URL.parse(origin)?.host === request.host)) return
  if (origin && [...settings.trustedOrigins, ...toList(cors?.origin)].includes(origin)) return
  // A command open to all origins may be called by all, as long as no cookie rides along.
  if (cors?.origin === '*' && !cookie) return
  throw new HttpError(403, 'front.crossSite')
}
