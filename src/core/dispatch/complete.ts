/** What happens to every response after the filters: last headers, clean-up and the log line. */
import { rm } from 'node:fs/promises'
import { finished, Readable } from 'node:stream'
import type { Awaitable } from '../context.js'
import type { FrontResponse } from '../host.js'
import { HttpError } from '../http-error.js'
import { applyCachePolicy } from '../http/caching.js'
import { compress } from '../http/compression.js'
import { applyCors } from '../http/cors.js'
import { rememberLanguage } from '../i18n/locales.js'
import { saveFlash } from '../session/flash.js'
import { breakOff, type Exchange } from './exchange.js'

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

async function removeUploads(exchange: Exchange): Promise<void> {
  try {
    if (exchange.uploadFolder)
      await rm(await exchange.uploadFolder, { recursive: true, force: true, maxRetries: 3 })
  } catch (err) {
    exchange.log.error({ err }, 'Temporary files could not be removed.')
  }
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

/** One line a request. The query is left out, since it may hold credentials. */
function end(exchange: Exchange, sent: number): void {
  const { request, host, error } = exchange
  const status = host.hungUp && !exchange.stream ? 499 : sent
  // A filter or an error may have put another response in its place.
  exchange.stream?.destroy()
  exchange.source?.destroy()
  const isFault =
    error !== undefined &&
    (error instanceof HttpError ? error.status >= 500 : sent >= 500 || exchange.hasBrokenOff)
  if (!isFault && !host.logsRequests) return

  const mark = request.url.indexOf('?')
  const line = {
    id: request.id,
    method: request.method,
    path: mark < 0 ? request.url : request.url.slice(0, mark),
    command: exchange.trail[0]?.name,
    forwardedTo: exchange.trail.length > 1 ? exchange.command?.name : undefined,
    status,
    duration: Math.round((performance.now() - exchange.startedAt) * 100) / 100,
    user: exchange.user?.id,
    // A deliberate refusal has no stack worth reading.
    err: error instanceof HttpError && !isFault ? undefined : error,
  }
  host.log[isFault ? 'error' : 'info'](line, 'request')
}
