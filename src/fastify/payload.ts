/** A command's body stays unread until the request has passed its guards. */
import type { Readable } from 'node:stream'
import type { FastifyInstance, FastifyRequest } from 'fastify'

/** What the host's `preParsing` hooks made of each stream. Later hooks may assign anything to `request.body`. */
const payloads = new WeakMap<FastifyRequest, Readable>()

export function leaveBodiesUnread(scope: FastifyInstance): void {
  scope.removeAllContentTypeParsers()
  scope.addContentTypeParser('*', (request, payload, parsed) => {
    // It may fail while the host's later hooks run. Unheard, the error would end the process.
    payload.on('error', () => {})
    // An entry keeps its whole request alive until a full collection, so the usual stream gets none.
    if (payload !== request.raw) payloads.set(request, payload)
    parsed(null, payload)
  })
}

export function payloadOf(request: FastifyRequest): Readable {
  return isStream(request.body) ? request.body : (payloads.get(request) ?? request.raw)
}

/** Those of the package readable-stream are no instances of Node's class. */
function isStream(value: unknown): value is Readable {
  const stream = value as Partial<Readable> | null | undefined
  return typeof stream?.pipe === 'function' && typeof stream.on === 'function'
}
