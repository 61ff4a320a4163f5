/** Stops a host's server without losing a request that a client has sent. */
import type { Server } from 'node:http'
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import { FrontError } from '../core/base/front-error.js'
import { Drain } from '../hosting/drain.js'

/** A server of node:http, of Bun or of Deno. */
export type HostServer = { close(): unknown } | { stop(): unknown } | { shutdown(): unknown }

export interface Stopper {
  /** Runs while answers still keep their connections open. */
  acceptWaiting?(): Promise<void>
  close(): Promise<unknown>
}

/** How long a proxy gets to use up the connections that it keeps, each of which is closed by its next answer. */
const RETIRE_MS = 250
const QUIET_MS = 25
const QUIET_LIMIT_MS = 1000

/** The requests that reach an application. */
export class Traffic {
  arrivals = 0
  /** No answer is sent before it has settled. */
  hold: Promise<unknown> | undefined

  /** Clients that wait for an answer send nothing more, so a moment comes at which nothing is on its way. */
  async whenQuiet(act: () => void): Promise<void> {
    const giveUpAt = performance.now() + QUIET_LIMIT_MS
    const wait = async () => {
      for (let before = -1; before !== this.arrivals && performance.now() < giveUpAt; await nextTurn()) {
        before = this.arrivals
        await sleep(QUIET_MS)
      }
      act()
    }
    const done = wait()
    this.hold = done.catch(() => {})
    await done
  }
}

export function stopperOf(server: HostServer, traffic: Traffic): Stopper {
  const isOnNode = !process.versions.bun && !process.versions.deno
  if (isOnNode && 'closeIdleConnections' in server) return new Drain(server as Server)
  const stop = stopFunctionOf(server)
  return {
    // As they stop, these servers cut each connection whose request they have not read yet.
    async close() {
      let stopped: unknown
      await sleep(RETIRE_MS)
      await traffic.whenQuiet(() => (stopped = stop()))
      await stopped
    },
  }
}

function stopFunctionOf(server: HostServer): () => unknown {
  if ('stop' in server) return () => server.stop()
  if ('shutdown' in server) return () => server.shutdown()
  if ('close' in server) return () => server.close()
  throw new FrontError(
    'FC_CONFIG_INVALID',
    'app.attach() takes a server: what listen(), Bun.serve() or Deno.serve() returns.',
  )
}
