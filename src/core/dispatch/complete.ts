/** What happens to every response after the filters: last headers, clean-up and the log line. */
import { finished, Readable } from 'node:stream'
import type { FrontResponse } from '../api/host.js'
import type { Awaitable } from '../base/awaitable.js'
import { removeUploads } from '../body/uploads.js'
import { breakOff, type Exchange } from '../exchange/exchange.js'
import { compress } from '../http/compression.js'
import { applyCors } from '../http/cors.js'
import { rememberLanguage } from '../i18n/locales.js'
import { saveFlash } from '../session/flash.js'
import { applyCachePolicy } from './cache-policy.js'
import { logRequest } from './log-line.js'

export function complete(exchange: Exchange, response: FrontResponse): Awaitable<FrontResponse> {
  const hasWork = exchange.newFlash ?? exchange.uploadFolder ?? exchange.settings.compression
  return hasWork ? completeSlowly(exchange, response) : finish(exchange, response)
}

async function completeSlowly(exchange: Exchange, response: FrontResponse): Promise<FrontResponse> {
  // The command's work is done by now. A lost message must not turn its success into an error.
  await saveFlash(exchange).catch((err: unknown) => exchange.log.warn({ err }, 'A flash message was lost.'))
  if (exchange.settings.compression) await compress(exchange, response)
  // A stream may be reading from an upload.
  if (response.body instanceof Readable) finished(response.body, () => void removeUploads(exchange))
  else await removeUploads(exchange)
  return finish(exchange, response)
}

function finish(exchange: Exchange, response: FrontResponse): FrontResponse {
  const { headers, status, body } = response
  headers['x-request-id'] = exchange.request.id
  if (exchange.cors) applyCors(exchange, exchange.cors, headers)
  rememberLanguage(exchange, headers)
  exchange.usedSession?.sendId(headers)
  applyCachePolicy(exchange, response)
  if (exchange.vary) headers.vary = headers.vary ? `${String(headers.vary)}, ${exchange.vary}` : exchange.vary

  const hasNoContent = status === 204 || status === 304
  if (hasNoContent) delete headers['content-type']
  else if (!(body instanceof Readable)) headers['content-length'] = String(body ? Buffer.byteLength(body) : 0)
  if (hasNoContent || exchange.host.method === 'HEAD') response.body = undefined

  if (body instanceof Readable) {
    finished(body, () => {
      if (body.errored) breakOff(exchange, body.errored)
      end(exchange, status)
    })
    if (!response.body || exchange.host.hungUp) body.destroy()
  } else {
    end(exchange, status)
  }
  return response
}

function end(exchange: Exchange, status: number): void {
  // A filter or an error may have put another response in its place.
  exchange.stream?.destroy()
  exchange.source?.destroy()
  logRequest(exchange, status)
}
