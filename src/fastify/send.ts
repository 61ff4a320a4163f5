import { finished, Readable } from 'node:stream'
import type { FrontResponse } from '../core/api/host.js'
import type { HostHeaders } from './host-headers.js'
import type { FastifyHostRequest } from './host-request.js'
import { writeBody } from './outbox.js'
import { dropRest, hasUnreadBody } from './unread-body.js'

/** HTTP/2 forbids these, and Node.js throws on them. */
const HTTP1_ONLY = ['connection', 'keep-alive', 'proxy-connection', 'transfer-encoding', 'upgrade']

interface Outlet {
  controller: { readonly isClosing: boolean }
  /** Then there are no hooks of Fastify's to pass. */
  ownsServer: boolean
  hostHeaders: HostHeaders
}

export function send(
  host: FastifyHostRequest,
  { status, headers, body }: FrontResponse,
  { controller, ownsServer, hostHeaders }: Outlet,
): void {
  const { reply } = host
  if (!host.claimReply()) return void (body instanceof Readable && body.destroy())

  const incoming = host.request.raw
  let isLast = controller.isClosing || status === 408
  if (hasUnreadBody(incoming)) {
    // Nothing more can be read from a destroyed request, so its connection cannot carry another.
    if (incoming.destroyed) isLast = true
    else dropRest(incoming)
  }
  if (incoming.httpVersionMajor === 2) for (const name of HTTP1_ONLY) delete headers[name]
  else if (isLast) headers.connection = 'close'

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
  hostHeaders.join(reply, status, headers)
  void reply.code(status).headers(headers).send(body)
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
