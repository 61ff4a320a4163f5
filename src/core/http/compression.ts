import { pipeline, Readable, type Transform } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { constants, createBrotliCompress, createGzip } from 'node:zlib'
import Negotiator from 'negotiator'
import type { FrontRequest } from '../api/context.js'
import type { FrontResponse } from '../api/host.js'
import { hasDirective } from './caching.js'
import { isText } from './headers.js'
import { tagsIn, weakened, withoutWeakness } from './preconditions.js'
import type { Conversation } from './response-notes.js'

/** Below this, the saving is less than a packet. */
const MIN_BYTES = 1024

/** Brotli's best, 11, is so slow that the first visitor would notice. */
const BROTLI_QUALITY = { eachTime: 4, once: 9 }

type Coding = 'br' | 'gzip'

/** The compressed forms of bytes that are sent again and again. They are freed with the bytes. */
const keptForms = new WeakMap<Uint8Array, Partial<Record<Coding, Promise<Buffer>>>>()

export function compressOnlyOnce(bytes: Buffer): Buffer {
  keptForms.set(bytes, {})
  return bytes
}

export function isCompressible(type: string): boolean {
  // A compressor would hold events back until its buffer is full.
  return isText(type) && !type.startsWith('text/event-stream')
}

function acceptedCoding(request: FrontRequest): Coding | undefined {
  const coding = new Negotiator(request).encoding(['br', 'gzip', 'identity'])
  return coding === 'br' || coding === 'gzip' ? coding : undefined
}

/** Each content coding needs its own strong ETag. A weak one would fail every If-Match. */
const codedTag = (etag: string, coding: Coding) => `${etag.slice(0, -1)}-${coding}"`

/** Tells the tags under which this client may hold the content that has `etag`. */
export function tagMatcher(
  request: FrontRequest,
  etag: string,
  isCompressing: boolean,
): (tag: string) => boolean {
  const plain = withoutWeakness(etag)
  // Read once, since the client may list thousands of tags and thousands of codings.
  const coding = isCompressing ? acceptedCoding(request) : undefined
  const coded = coding && codedTag(plain, coding)
  return (tag) => tag === plain || tag === coded
}

/**
 * A command's 304 must have the tag and the Vary of its 200, whose body was never made. So neither of them
 * depends on the body's size.
 */
export async function compress(
  { request, notes }: Conversation,
  response: FrontResponse,
  commandsPolicy: string | undefined,
): Promise<void> {
  const { headers, body, status } = response
  const ownTag = headers.etag === notes.ownTag ? notes.ownTag : undefined
  if (notes.validators) notes.varyBy('Accept-Encoding')
  if (!(body || ownTag) || !isCompressible(String(headers['content-type']))) return
  const policy = headers['cache-control']?.toString() ?? commandsPolicy
  if (headers['content-encoding'] || (policy && hasDirective(policy, 'no-transform'))) return
  notes.varyBy('Accept-Encoding')

  const coding = acceptedCoding(request)
  if (!coding || status === 206) return
  if (ownTag) {
    const hasPlainCopy = status === 304 && tagsIn(request.headers['if-none-match'], 'weak').includes(ownTag)
    if (!hasPlainCopy) headers.etag = codedTag(ownTag, coding)
  }
  if (!body || (!(body instanceof Readable) && Buffer.byteLength(body) < MIN_BYTES)) return

  response.body =
    body instanceof Readable ? pipeline(body, encoderFor(coding), () => {}) : await compressed(body, coding)
  headers['content-encoding'] = coding
  delete headers['content-length']
  // The application compares a tag of its own making, so that one must stay recognisable.
  if (!ownTag && typeof headers.etag === 'string') headers.etag = weakened(headers.etag)
}

function compressed(body: string | Uint8Array, coding: Coding): Promise<Buffer> {
  const kept = typeof body === 'string' ? undefined : keptForms.get(body)
  if (!kept) return buffer(encoderFor(coding).end(body))
  return (kept[coding] ??= buffer(encoderFor(coding, BROTLI_QUALITY.once).end(body)))
}

function encoderFor(coding: Coding, quality = BROTLI_QUALITY.eachTime): Transform {
  return coding === 'br'
    ? createBrotliCompress({ params: { [constants.BROTLI_PARAM_QUALITY]: quality } })
    : createGzip()
}
