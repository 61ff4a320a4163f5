import type { IncomingMessage } from 'node:http'
import { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import type { FrontResponse } from '../core/api/host.js'
import type { Outbox } from './outbox.js'

/** How much of a refused body is read and dropped before the connection is cut. */
const LINGER = { ms: 5000, bytes: 64 * 1024 * 1024 }

export function send(
  reply: FastifyReply,
  { status, headers, body }: FrontResponse,
  outbox: Outbox | undefined,
  isClosing: boolean,
): void {
  const incoming = reply.request.raw
  if (
    incoming.complete === false &&
    (incoming.headers['content-length'] ?? incoming.headers['transfer-encoding'])
  ) {
    dropRest(incoming)
  }
  if ((isClosing || status === 408) && incoming.httpVersionMajor === 1) headers.connection = 'close'

  if (outbox && !(body instanceof Readable)) {
    return outbox.add(reply.raw.writeHead(status, headers), body, Number(headers['content-length']))
  }
  if (body instanceof Readable) {
    // Fastify would answer a failure before the first byte with the error's own message.
    if (body.errored) return void reply.hijack().raw.destroy()
    body.once('error', () => reply.raw.destroy())
  }
  const hostVary = reply.getHeader('vary')
  if (hostVary && headers.vary) headers.vary = `${String(hostVary)}, ${String(headers.vary)}`
  void reply.code(status).headers(headers).send(body)
}

/** A client that is cut off while it still sends often loses the answer that says why. */
function dropRest(incoming: IncomingMessage): void {
  let dropped = 0
  const timer = setTimeout(() => incoming.destroy(), LINGER.ms).unref()
  incoming.on('data', (chunk: Buffer) => (dropped += chunk.length) > LINGER.bytes && incoming.pause())
  incoming.once('end', () => clearTimeout(timer)).resume()
  if (incoming.httpVersionMajor === 1) stayHalfOpen(incoming)
}

/** Under `Connection: close`, Node.js calls `destroySoon` as the response ends. Now that waits for the body's end. */
function stayHalfOpen(incoming: IncomingMessage): void {
  const { socket } = incoming
  socket.destroySoon = () => socket.end()
  incoming.once('end', () => {
    Reflect.deleteProperty(socket, 'destroySoon')
    if (socket.writableEnded) socket.destroySoon()
  })
}
