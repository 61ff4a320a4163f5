import type { Server } from 'node:http'
import { Server as NetServer, type Socket } from 'node:net'
import { setImmediate as nextTurn } from 'node:timers/promises'

/** How long a connection without a request may take to show one, once the server is stopping. */
const IDLE_GRACE_MS = 250
const ACCEPT_LIMIT_MS = 5000
const STOP_LIMIT_MS = 30_000

/** Stops a server without losing a request that a client has sent. */
export class Drain {
  readonly #sockets = new Set<Socket>()
  #accepted = 0

  constructor(private readonly server: Server) {
    server.on('connection', (socket) => {
      this.#accepted++
      this.#sockets.add(socket.once('close', () => this.#sockets.delete(socket)))
    })
  }

  /**
   * Node.js accepts one connection in each turn of its loop, so a busy server has a queue, which closing would reset.
   * While no socket is read, turns are short, and the queue empties.
   */
  async acceptWaiting(): Promise<void> {
    const paused = new Set<Socket>()
    const giveUpAt = performance.now() + ACCEPT_LIMIT_MS
    for (let quietTurns = 0; quietTurns < 2 && performance.now() < giveUpAt;) {
      for (const socket of this.#sockets) if (!socket.isPaused()) paused.add(socket.pause())
      const before = this.#accepted
      await nextTurn()
      quietTurns = this.#accepted === before ? quietTurns + 1 : 0
    }
    for (const socket of paused) socket.resume()
  }

  /** `server.close()` would cut idle connections at once, and with them any request that is just on its way. */
  async close(): Promise<void> {
    const { server } = this
    const closeIdle = () => {
      server.closeIdleConnections()
      for (const socket of this.#sockets) if (socket.bytesRead === 0) socket.destroy()
    }
    // Timers run before sockets are read, so after a stall a connection with a waiting request would look idle.
    const sweep = setInterval(() => setImmediate(closeIdle), IDLE_GRACE_MS)
    const limit = setTimeout(() => server.closeAllConnections(), STOP_LIMIT_MS)
    // Bun's HTTP server is not built on that of node:net, which would close nothing.
    await new Promise((resolve) =>
      process.versions.bun ? server.close(resolve) : NetServer.prototype.close.call(server, resolve),
    )
    clearInterval(sweep)
    clearTimeout(limit)
  }
}
