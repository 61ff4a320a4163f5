import { createReadStream } from 'node:fs'
import { stat } from 'node:fs/promises'
import { basename } from 'node:path'
import type { Readable } from 'node:stream'
import contentDisposition from 'content-disposition'
import mime from 'mime'
import type { FrontResponse } from '../api/host.js'
import type { FileOutcome, FileSource } from '../api/outcomes.js'
import type { HeldFileOutcome } from '../assets/asset-set.js'
import { fileValidators } from '../assets/file-validators.js'
import { ignoreMissing } from '../base/files.js'
import { HttpError } from '../base/http-error.js'
import { bytesOf } from '../base/streams.js'
import type { Exchange } from '../exchange/exchange.js'
import { checkedHeaders, withCharset } from '../http/headers.js'
import { type Content, respondWithContent } from './content.js'
import { respond } from './respond.js'

export function renderHeldFile(
  exchange: Exchange,
  { type, held: { bytes, validators }, headers }: HeldFileOutcome,
): FrontResponse {
  const read: Content['read'] = (range) => (range ? bytes.subarray(range.start, range.end + 1) : bytes)
  const response = respondWithContent(exchange, { type, size: bytes.length, validators, read }, 200, headers)
  response.headers['content-type'] = type
  return response
}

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
      ? respondWithContent(exchange, await onDisk(source, type), status, outcome.headers)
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

async function onDisk(path: string, type: string): Promise<Content> {
  const stats = await stat(path).catch(ignoreMissing)
  if (!stats?.isFile()) throw new HttpError(404, 'There is no such file.')
  const { size } = stats
  // A file that grows meanwhile must not run past its Content-Length.
  const whole = { start: 0, end: size - 1 }
  return {
    type,
    size,
    validators: await fileValidators(path, stats),
    read: (range = whole) => (size === 0 ? new Uint8Array() : createReadStream(path, range)),
  }
}

/** Waits for the first chunk, so that a source that fails at once gives an error page and not an empty download. */
async function bodyOf(exchange: Exchange, source: FileSource): Promise<Uint8Array | Readable> {
  if (source instanceof Uint8Array) return source
  const stream = bytesOf(source instanceof Blob ? source.stream() : source)
  exchange.notes.hold(stream)
  await exchange.inTime(
    new Promise((resolve, reject) =>
      stream.once('readable', resolve).once('end', resolve).on('error', reject),
    ),
  )
  return stream.readableEnded ? new Uint8Array() : stream
}
