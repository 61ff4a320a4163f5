import type { IncomingMessage } from 'node:http'

/** How much of a refused body is read and dropped before the connection is cut. */
const LINGER = { ms: 5000, bytes: 64 * 1024 * 1024 }

export function hasUnreadBody(incoming: IncomingMessage): boolean {
  if (incoming.complete !== false) return false
  const { headers } = incoming
  // An HTTP/2 body needs neither header. Node.js ends it by itself, unless reading has begun.
  return Boolean(headers['content-length'] ?? headers['transfer-encoding']) || incoming.readableDidRead
}

/** A client that is cut off while it still sends often loses the answer that says why. */
export function dropRest(incoming: IncomingMessage): void {
  let dropped = 0
  const timer = setTimeout(() => incoming.destroy(), LINGER.ms).unref()
  // A host's decompressor, which nobody reads any more, would hold the body up.
  incoming.unpipe()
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
