/** A command's body stays unread until the request has passed its guards. */
import type { Readable } from 'node:stream'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { hearErrors, isStream } from '../core/base/streams.js'

/** What the host's `preParsing` hooks made of each stream. Later hooks may assign anything to `request.body`. */
const payloads = new WeakMap<FastifyRequest, Readable>()

export function leaveBodiesUnread(scope: FastifyInstance): void {
  scope.removeAllContentTypeParsers()
  scope.addContentTypeParser('*', (request, payload, parsed) => {
    // It may fail while the host's later hooks run.
    hearErrors(payload)
    // An entry keeps its whole request alive until a full collection, so the usual stream gets none.
    if (payload !== request.raw) payloads.set(request, payload)
    parsed(null, payload)
  })
}

export function payloadOf(request: FastifyRequest): Readable {
  return isStream(request.body) ? request.body : (payloads.get(request) ?? request.raw)
}
