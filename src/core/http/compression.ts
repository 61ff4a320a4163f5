import { pipeline, Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { constants, createBrotliCompress, createGzip } from 'node:zlib'
import Negotiator from 'negotiator'
import type { FrontResponse } from '../api/host.js'
import { isText } from './headers.js'
import type { Conversation } from './response-notes.js'

/** Below this, the saving is less than a packet. */
const MIN_BYTES = 1024

export async function compress({ request, notes }: Conversation, response: FrontResponse): Promise<void> {
  const { headers, body, status } = response
  const type = String(headers['content-type'])
  // A compressor would hold events back until its buffer is full.
  if (!body || !isText(type) || type.startsWith('text/event-stream') || status === 206) return
  if (headers['content-encoding'] || String(headers['cache-control']).includes('no-transform')) return
  notes.varyBy('Accept-Encoding')
  if (!(body instanceof Readable) && Buffer.byteLength(body) < MIN_BYTES) return
  const encoding = new Negotiator(request).encoding(['br', 'gzip', 'identity'])
  if (encoding !== 'br' && encoding !== 'gzip') return

  // Brotli's default quality is meant for files that are compressed once.
  const encoder =
    encoding === 'br'
      ? createBrotliCompress({ params: { [constants.BROTLI_PARAM_QUALITY]: 4 } })
      : createGzip()
  response.body =
    body instanceof Readable ? pipeline(body, encoder, () => {}) : await buffer(encoder.end(body))
  headers['content-encoding'] = encoding
  delete headers['content-length']
  if (typeof headers.etag === 'string') headers.etag = headers.etag.replace(/^"/, 'W/"')
}
