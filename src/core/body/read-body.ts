import type { Limits } from '../api/policies.js'
import { hangUp, HttpError } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'
import { tooLarge } from '../http/refusals.js'

/** A sender must deliver this much in each `bodyTimeout`, so a trickle cannot hold a connection. */
const MIN_PROGRESS = 1024

interface Bounds {
  maxBytes: number
  tooLarge: (maxBytes: number) => HttpError
  /** In milliseconds, for each `MIN_PROGRESS`. */
  patience: number
  signal?: AbortSignal
}

/** The whole body, read at most once a request. */
export function readBytes(exchange: Exchange, limits: Limits): Promise<Buffer> {
  if (!exchange.bytes) {
    const chunks: Buffer[] = []
    const bounds = { maxBytes: limits.body, tooLarge, patience: limits.bodyTimeout }
    const reading = readChunks(exchange, (chunk) => chunks.push(chunk), bounds)
    exchange.bytes = reading.then(() => Buffer.concat(chunks))
  }
  // It may have been read under another command's limit.
  return exchange.bytes.then((bytes) =>
    bytes.length > limits.body ? Promise.reject(tooLarge(limits.body)) : bytes,
  )
}

/** Hands the body to `take`, which may pause the stream. Reading stops at the first failure, or at `signal`. */
export function readChunks(
  exchange: Exchange,
  take: (chunk: Buffer) => void,
  { maxBytes, tooLarge, patience, signal }: Bounds,
): Promise<void> {
  const { headers, body, hungUp } = exchange.host
  const encoding = headers['content-encoding']?.toLowerCase() ?? 'identity'
  const startedAt = performance.now()

  return new Promise((resolve, reject) => {
    if (Number(headers['content-length']) > maxBytes) throw tooLarge(maxBytes)
    // A host that inflates requests puts a stream of its own in place of the socket's, and says so.
    if (encoding !== 'identity' && !('receivedEncodedLength' in body)) {
      throw new HttpError(415, `The content encoding "${encoding.slice(0, 40)}" is not supported.`)
    }
    if (body.readableEnded) return resolve()
    if (hungUp || body.destroyed) throw hangUp()

    exchange.isReading = true
    let received = 0
    let receivedAtLastLook = 0
    const watchdog = setInterval(() => {
      const isSlow = received - receivedAtLastLook < MIN_PROGRESS && !body.isPaused()
      if (isSlow) stop(new HttpError(408, `The body came too slowly: less than 1 KB in ${patience} ms.`))
      receivedAtLastLook = received
    }, patience)
    const onData = (data: Buffer | string) => {
      const chunk = typeof data === 'string' ? Buffer.from(data) : data
      if ((received += chunk.length) > maxBytes) stop(tooLarge(maxBytes))
      else take(chunk)
    }
    const onBreak = () => stop(hangUp())

    function stop(error?: Error): void {
      clearInterval(watchdog)
      body.off('data', onData).off('end', stop).off('close', onBreak).pause()
      exchange.isReading = false
      exchange.uncountedTime += performance.now() - startedAt
      if (error) reject(error)
      else resolve()
    }
    signal?.addEventListener('abort', () => exchange.isReading && stop(signal.reason as Error))
    body.on('data', onData).on('end', stop).on('close', onBreak).on('error', onBreak)
  })
}
