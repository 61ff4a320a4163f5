/** What happens to every response after the filters: last headers, clean-up and the log line. */
import { finished, Readable } from 'node:stream'
import type { FrontResponse } from '../api/host.js'
import type { Awaitable } from '../base/awaitable.js'
import { hangUp } from '../base/http-error.js'
import { bytesOf, hearErrors } from '../base/streams.js'
import type { Exchange } from '../exchange/exchange.js'
import { compress } from '../http/compression.js'
import { applyCors } from '../http/cors.js'
import { Delivery, SMALL_BODY } from '../http/delivery.js'
import { hasLatin1, withVary } from '../http/headers.js'
import { allowNonce } from '../http/nonce.js'
import { updateFlashCookie } from '../session/flash-cookie.js'
import { applyCachePolicy } from './cache-policy.js'
import { logRequest } from './log-line.js'

export function complete(exchange: Exchange, response: FrontResponse): Awaitable<FrontResponse> {
  if (response.body instanceof Readable) response.body = prepareStream(exchange, response.body)
  const hasWork =
    exchange.usedFlashes?.hasUnshown || exchange.usedBody?.hasUploads || exchange.settings.compression
  return hasWork ? completeSlowly(exchange, response) : finish(exchange, response)
}

/** A filter may replace the stream. Add an error listener, and convert object chunks to bytes. */
function prepareStream({ notes }: Exchange, body: Readable): Readable {
  if (body === notes.stream) return body
  hearErrors(body)
  return body.readableObjectMode ? bytesOf(body) : body
}

async function completeSlowly(exchange: Exchange, response: FrontResponse): Promise<FrontResponse> {
  // The command's work is done by now. A lost message must not turn its success into an error.
  await saveFlash(exchange).catch((err: unknown) => exchange.log.warn({ err }, 'A flash message was lost.'))
  if (exchange.settings.compression) await compress(exchange, response, exchange.command?.options.cache)
  // A stream may be reading from an upload.
  if (response.body instanceof Readable) {
    finished(response.body, () => void exchange.usedBody?.removeUploads())
  } else await exchange.usedBody?.removeUploads()
  return finish(exchange, response)
}

async function saveFlash({ usedFlashes, identity }: Exchange): Promise<void> {
  // An API client never loads a page that would show a flash, so none is stored for it.
  if (!identity.isProgram) await usedFlashes?.save()
}

function finish(exchange: Exchange, response: FrontResponse): FrontResponse {
  const { request, registry, notes } = exchange
  const { headers, status, body } = response
  headers['x-request-id'] = request.id
  if (notes.cors) applyCors(exchange, notes.cors, headers)
  registry.locales.remember(exchange, headers)
  exchange.usedSession?.sendId(headers)
  updateFlashCookie(exchange, headers, exchange.usedFlashes?.wasShown ?? false)
  if (notes.nonce) allowNonce(headers, notes.nonce)
  applyCachePolicy(exchange, response)
  if (notes.vary) headers.vary = headers.vary ? withVary(headers.vary, notes.vary) : notes.vary

  const isHead = exchange.host.method === 'HEAD'
  const hasNoContent = status === 204 || status === 304
  if (hasNoContent) delete headers['content-type']
  if (hasNoContent || isHead) response.body = undefined
  if (body instanceof Readable) return finishStream(exchange, response, body)

  // A handler that leaves the body out of a HEAD is the only one to know its length.
  const isMeasurable = !hasNoContent && !(isHead && body === undefined)
  const length = body ? Buffer.byteLength(body) : 0
  if (isMeasurable) headers['content-length'] = String(length)
  if (response.body && length > SMALL_BODY) {
    const { host, running } = exchange
    if (!host.watchReader) return finishStream(exchange, response, bytesOf([body]))
    host.watchReader(running.limits.sendTimeout, () => noteStall(exchange))
  }
  if (typeof response.body === 'string' && hasLatin1(headers)) response.body = Buffer.from(response.body)
  end(exchange, status)
  return response
}

/** The request ends when its stream does. */
function finishStream(exchange: Exchange, response: FrontResponse, source: Readable): FrontResponse {
  const length = response.headers['content-length']
  const isSent = response.body !== undefined && !exchange.host.hungUp
  const terms = {
    length: length === undefined ? undefined : Number(length),
    patience: exchange.running.limits.sendTimeout,
    onStall: () => noteStall(exchange),
  }
  const body = isSent && !source.destroyed ? new Delivery(source, terms) : source
  finished(body, () => {
    if (body.errored) exchange.notes.breakOff(body.errored)
    end(exchange, response.status)
  })
  if (isSent) response.body = body
  else body.destroy()
  return response
}

function noteStall(exchange: Exchange): void {
  const { sendTimeout } = exchange.running.limits
  exchange.log.warn(`The client read nothing for ${sendTimeout} ms, so the response was cut off.`)
  exchange.abort(hangUp())
}

function end(exchange: Exchange, status: number): void {
  // A filter or an error may have put another response in its place.
  exchange.notes.closeStreams()
  logRequest(exchange, status)
}
