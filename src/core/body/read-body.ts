import type { Readable } from 'node:stream'
import type { FieldShape, HostRequest } from '../api/host.js'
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
  readonly running: { readonly input?: FieldShape | undefined }
  readonly language: Locale
  readonly log: Logger
  readonly notes: { readonly error: Error | undefined }
  /** Waiting for the body does not count against the command's `timeout`. */
  pauseClock(): void
  resumeClock(): void
}

/** It may return a promise, and then gets no more until that resolves. */
type Take = (chunk: Buffer) => Promise<unknown> | void

/**
 * Hands the whole body to `take`, or rejects. Reading stops at the first failure, or at `signal`.
 * The stream has been through the host's hooks, so it may be paused, begun, ended or broken.
 */
export async function readChunks(context: BodyContext, take: Take, bounds: Bounds): Promise<void> {
  const { host } = context
  const { headers, body } = host
  const announced = Number(headers['content-length'])
  if (announced > bounds.maxBytes) throw bounds.tooLarge(bounds.maxBytes)
  const encoding = headers['content-encoding']?.toLowerCase() ?? 'identity'
  // A host that decompresses requests, as @fastify/compress does, marks its stream with `receivedEncodedLength`.
  if (encoding !== 'identity' && !('receivedEncodedLength' in body)) {
    throw new HttpError(415, `The content encoding "${encoding.slice(0, 40)}" is not supported.`)
  }
  const wasBegun = body.readableDidRead

  let received = 0
  if (!body.readableEnded) {
    if (host.hungUp || body.destroyed) throw breakIn(host, body.errored)
    context.pauseClock()
    received = await flow(host, body, take, bounds).finally(() => context.resumeClock())
  }
  // An HTTP/2 stream that was cancelled ends like a whole one.
  if (host.hungUp) throw hangUp()
  // A hook may have looked at the body, and put it back.
  if (wasBegun && received !== announced) {
    throw new HttpError(
      500,
      'A hook of the host has read the body, so the command cannot. Let the hook skip this prefix, or return a new stream from preParsing.',
    )
  }
}

/** Resolves to the number of bytes. */
function flow(host: HostRequest, body: Readable, take: Take, bounds: Bounds): Promise<number> {
  const { maxBytes, tooLarge, patience, signal } = bounds
  return new Promise((resolve, reject) => {
    let received = 0
    let receivedAtLastLook = 0
    let state: 'reading' | 'waiting for take' | 'stopped' = 'reading'

    // The socket keeps the process alive. Without `unref`, Node.js would build a list of timers for each body.
    const watchdog = setInterval(() => {
      const isSlow = state === 'reading' && received - receivedAtLastLook < MIN_PROGRESS
      if (isSlow) stop(new HttpError(408, `The body came too slowly: less than 1 KB in ${patience} ms.`))
      receivedAtLastLook = received
    }, patience).unref()

    // An exception in an event listener is uncaught, and would end the process.
    function onData(data: Uint8Array | string): void {
      try {
        const chunk = bytesOf(data, body)
        if ((received += chunk.length) > maxBytes) throw tooLarge(maxBytes)
        const room = take(chunk)
        if (room && state === 'reading') waitFor(room)
      } catch (error) {
        stop(error as Error)
      }
    }

    function waitFor(room: Promise<unknown>): void {
      state = 'waiting for take'
      body.pause()
      room.then(() => {
        if (state === 'stopped') return
        state = 'reading'
        body.resume()
      }, stop)
    }

    function stop(error?: Error): void {
      if (state === 'stopped') return
      state = 'stopped'
      clearInterval(watchdog)
      body.off('data', onData).pause()
      if (error) reject(error)
      else resolve(received)
    }

    const onBreak = (error?: Error) => state === 'stopped' || stop(breakIn(host, error))
    signal?.addEventListener('abort', () => stop(signal.reason as Error))
    body.on('data', onData).on('end', stop).on('close', onBreak).on('error', onBreak).resume()
  })
}

function bytesOf(data: Uint8Array | string, { readableEncoding }: Readable): Buffer {
  if (Buffer.isBuffer(data)) return data
  return typeof data === 'string' ? Buffer.from(data, readableEncoding ?? 'utf8') : Buffer.from(data)
}

/** The client has left, or one of the host's streams has failed, such as a decompressor. That may name a status. */
function breakIn(host: HostRequest, cause: (Error & { statusCode?: unknown }) | null | undefined): HttpError {
  if (host.hungUp) return hangUp()
  if (cause instanceof HttpError) return cause
  const status = Number(cause?.statusCode)
  return Number.isInteger(status) && status >= 400 && status <= 599
    ? new HttpError(status, status < 500 ? cause?.message : undefined, { cause })
    : new HttpError(400, 'The body could not be read to its end.', { cause })
}
