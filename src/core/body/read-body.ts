import type { HostRequest } from '../api/host.js'
import { hangUp, HttpError } from '../base/http-error.js'
import type { Logger } from '../base/logger.js'
import type { IncomingRequest } from '../http/request.js'
import type { Locale } from '../i18n/locale.js'

/** A sender must deliver this much in each `bodyTimeout`, so a trickle cannot hold a connection. */
const MIN_PROGRESS = 1024

interface Bounds {
  maxBytes: number
  tooLarge: (maxBytes: number) => HttpError
  /** In milliseconds, for each `MIN_PROGRESS`. */
  patience: number
  signal?: AbortSignal
}

/** What reading a body needs of its request. */
export interface BodyContext {
  readonly request: IncomingRequest
  readonly host: HostRequest
  readonly language: Locale
  readonly log: Logger
  /** Waiting for the body does not count against the command's `timeout`. */
  pauseClock(): void
  resumeClock(): void
}

/** Hands the body to `take`, which may pause the stream. Reading stops at the first failure, or at `signal`. */
export function readChunks(
  context: BodyContext,
  take: (chunk: Buffer) => void,
  { maxBytes, tooLarge, patience, signal }: Bounds,
): Promise<void> {
  const { headers, body, hungUp } = context.host
  const encoding = headers['content-encoding']?.toLowerCase() ?? 'identity'

  return new Promise((resolve, reject) => {
    if (Number(headers['content-length']) > maxBytes) throw tooLarge(maxBytes)
    // A host that inflates requests puts a stream of its own in place of the socket's, and says so.
    if (encoding !== 'identity' && !('receivedEncodedLength' in body)) {
      throw new HttpError(415, `The content encoding "${encoding.slice(0, 40)}" is not supported.`)
    }
    if (body.readableEnded) return resolve()
    if (hungUp || body.destroyed) throw hangUp()

    context.pauseClock()
    let isReading = true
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
      isReading = false
      context.resumeClock()
      if (error) reject(error)
      else resolve()
    }
    signal?.addEventListener('abort', () => isReading && stop(signal.reason as Error))
    body.on('data', onData).on('end', stop).on('close', onBreak).on('error', onBreak)
  })
}
