import { createReadStream } from 'node:fs'
import { stat } from 'node:fs/promises'
import { basename } from 'node:path'
import { Readable } from 'node:stream'
import contentDisposition from 'content-disposition'
import mime from 'mime'
import parseRange from 'range-parser'
import type { FrontResponse } from '../api/host.js'
import type { FileOutcome, FileSource } from '../api/outcomes.js'
import { ignoreMissing } from '../base/files.js'
import { HttpError } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'
import { isFresh } from '../http/caching.js'
import { checkedHeaders, withCharset } from '../http/headers.js'
import { respond } from './respond.js'

export async function renderFile(
  exchange: Exchange,
  outcome: FileOutcome,
  status: number,
): Promise<FrontResponse> {
  const { source, inline } = outcome
  const name = outcome.name ?? nameOf(source)
  const type =
    outcome.type ??
    ((source instanceof Blob && source.type) || mime.getType(name ?? '') || 'application/octet-stream')
  const response =
    typeof source === 'string'
      ? await fromDisk(exchange, source, status)
      : respond(exchange, status, undefined, await bodyOf(exchange, source))
  checkedHeaders(
    {
      'content-type': withCharset(type),
      'content-length': source instanceof Blob ? String(source.size) : undefined,
      'content-disposition': inline && !outcome.name ? undefined : dispositionOf(name, inline),
    },
    response.headers,
  )
  return response
}

function nameOf(source: FileOutcome['source']): string | undefined {
  if (typeof source === 'string') return basename(source)
  return source instanceof File ? source.name : undefined
}

function dispositionOf(given: string | undefined, inline = false): string {
  const name = given?.toWellFormed().replace(/[\p{Cc}/\\]/gu, '_')
  // The library's own fallback is Latin-1, which clients read in different ways.
  return contentDisposition(name, {
    type: inline ? 'inline' : 'attachment',
    fallback: name?.replace(/[^ -~]/g, '_') ?? false,
  })
}

async function fromDisk(exchange: Exchange, path: string, status: number): Promise<FrontResponse> {
  const { request } = exchange
  const stats = await stat(path).catch(ignoreMissing)
  if (!stats?.isFile()) throw new HttpError(404, 'There is no such file.')
  const { size, mtime } = stats
  const headers = {
    etag: `"${size.toString(36)}-${mtime.getTime().toString(36)}"`,
    'last-modified': mtime.toUTCString(),
    'accept-ranges': 'bytes',
    ...exchange.notes.validators,
  }
  const answer = (status: number, body: Readable | undefined, more: object) => {
    const response = respond(exchange, status, undefined, body)
    Object.assign(response.headers, headers, more)
    return response
  }
  const isPlainRead = status === 200 && request.isSafe
  if (isPlainRead && isFresh(request, headers)) return answer(304, undefined, {})

  const { range, 'if-range': version = headers.etag } = request.headers
  const isSameFile = version === headers.etag || version === headers['last-modified']
  const ranges =
    isPlainRead && isSameFile && range?.startsWith('bytes=') ? parseRange(size, range, { combine: true }) : -2
  if (ranges === -1) throw new HttpError(416, undefined, { headers: { 'content-range': `bytes */${size}` } })
  const part = ranges !== -2 && ranges.length === 1 ? ranges[0] : undefined
  if (!part) return answer(status, createReadStream(path), { 'content-length': String(size) })
  return answer(206, createReadStream(path, part), {
    'content-length': String(part.end - part.start + 1),
    'content-range': `bytes ${part.start}-${part.end}/${size}`,
  })
}

/** Waits for the first chunk, so that a source that fails at once gives an error page and not an empty download. */
async function bodyOf(exchange: Exchange, source: FileSource): Promise<Uint8Array | Readable> {
  if (source instanceof Uint8Array) return source
  const stream = Readable.from(source instanceof Blob ? source.stream() : source, { objectMode: false })
  exchange.notes.hold(stream)
  if (source instanceof Readable) stream.once('close', () => source.destroy())
  await exchange.inTime(
    new Promise((resolve, reject) =>
      stream.once('readable', resolve).once('end', resolve).on('error', reject),
    ),
  )
  return stream.readableEnded ? new Uint8Array() : stream
}
