import type { OutgoingHttpHeaders } from 'node:http'
import { finished, Readable } from 'node:stream'
import type { FrontResponse } from '../core/api/host.js'
import type { Corrections, HostHeaders } from '../hosting/host-headers.js'
import { writeBody } from '../hosting/outbox.js'
import type { FastifyHostRequest } from './host-request.js'

type WriteHead = (status: number, headers?: OutgoingHttpHeaders) => unknown

interface Outlet {
  controller: { readonly isClosing: boolean }
  /** Then there are no hooks of Fastify's to pass. */
  ownsServer: boolean
  hostHeaders: HostHeaders
}

export function send(
  host: FastifyHostRequest,
  response: FrontResponse,
  { controller, ownsServer, hostHeaders }: Outlet,
): void {
  const { reply } = host
  const { status, headers, body } = response
  if (!host.claim(response, controller.isClosing)) return void (body instanceof Readable && body.destroy())

  if (ownsServer && !(body instanceof Readable)) {
    return writeBody(reply.raw.writeHead(status, headers), body, Number(headers['content-length']))
  }
  if (body instanceof Readable) {
    // Fastify would answer a failure before the first byte with the error's own message.
    if (body.errored) return void reply.hijack().raw.destroy(body.errored)
    // Without an error, HTTP/2 would close the stream as if the body were whole.
    finished(body, (error) => error && reply.raw.destroy(error))
    // A hook of the host may fail, or send something else, and then nobody reads the body.
    host.onClose(() => body.destroy())
    guardHead(host)
  }
  const corrections = hostHeaders.join(reply, response)
  if (corrections) correctHead(reply.raw, corrections)
  void reply.code(status).headers(headers).send(body)
}

/** Plugins set their headers in `onSend` hooks, which have all run by the time of `writeHead`. */
function correctHead(response: { writeHead: WriteHead }, corrections: Corrections): void {
  const writeHead = response.writeHead.bind(response)
  response.writeHead = (status, headers) => writeHead(status, { ...headers, ...corrections() })
}

/** A stream's headers go out with its first chunk, in a listener, where a header that Node.js refuses would end the process. */
function guardHead(host: FastifyHostRequest): void {
  const response = host.reply.raw as { writeHead(...args: unknown[]): unknown }
  const writeHead = response.writeHead.bind(response)
  response.writeHead = (...args) => {
    try {
      return writeHead(...args)
    } catch (error) {
      host.giveUp(error)
      return response
    }
  }
}
