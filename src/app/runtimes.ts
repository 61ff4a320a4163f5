/** A `Request` says nothing of its connection. Each server tells of that in a second argument of its own kind. */
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { TLSSocket } from 'node:tls'

export interface Runtime {
  address(): string | undefined
  /** Undefined where only the request's URL tells. */
  readonly isEncrypted?: boolean | undefined
  /** What a router has taken off the front of `target`. */
  mountPath?(target: string): string
  /** Whether the server sends every stream in chunks, without its Content-Length. */
  readonly dropsLength?: boolean
  /** Whether a router has put another request in the place of the server's, where that can be known. */
  isCopy?(): boolean
  /** Ends the connection. Other servers do so when they find the response's stream broken. */
  cutOff?(): void
  /** The server has been given the whole response. */
  onAnswered?(): void
}

interface BunServer {
  /** Undefined on a Unix socket. */
  readonly port: number | undefined
  requestIP(request: Request): { address: string } | null
  timeout(request: Request, seconds: number): void
}

interface HonoOnNode {
  incoming: IncomingMessage
  outgoing: ServerResponse
}

interface Others {
  /** From the application. */
  ip: string
  /** From Deno. */
  remoteAddr: { hostname?: string }
  /** From a Hono on Bun that has bindings of its own. */
  server: Partial<BunServer>
}

export function runtimeOf(request: Request, connection: unknown): Runtime {
  const given = (connection ?? {}) as Partial<BunServer & HonoOnNode & Others>
  if (given.requestIP) return new OnBun(request, given as BunServer)
  if (given.server?.requestIP) return new OnBun(request, given.server as BunServer)
  if (given.incoming && given.outgoing) return onNode(given as HonoOnNode)
  return { address: () => (typeof given.ip === 'string' ? given.ip : given.remoteAddr?.hostname) }
}

/** The most that Bun's `idleTimeout` can be. */
const LONGEST_IDLE_SECONDS = 255

class OnBun implements Runtime {
  readonly dropsLength = true

  constructor(
    private readonly request: Request,
    private readonly server: BunServer,
  ) {
    // Bun drops a request that is silent for ten seconds, which a slow command or an event stream may well be.
    server.timeout(request, 0)
  }

  address(): string | undefined {
    return this.server.requestIP(this.request)?.address
  }

  isCopy(): boolean {
    return this.server.port !== undefined && this.address() === undefined
  }

  cutOff(): void {
    this.server.timeout(this.request, 1)
  }

  /** The timeout stays with the connection, and Bun does not tell which one the application chose. */
  onAnswered(): void {
    this.server.timeout(this.request, LONGEST_IDLE_SECONDS)
  }
}

function onNode({ incoming, outgoing }: HonoOnNode): Runtime {
  return {
    address: () => incoming.socket?.remoteAddress,
    isEncrypted: (incoming.socket as TLSSocket | null)?.encrypted === true,
    cutOff: () => outgoing.destroy(new Error('The response was cut off.')),
    mountPath(target) {
      if (incoming.url === target) return ''
      const whole = URL.parse(incoming.url?.replace(/^\//, 'http://host/') ?? '')?.pathname ?? ''
      const rest = target.replace(/\?.*/s, '')
      if (whole.endsWith(rest)) return whole.slice(0, -rest.length)
      return rest === '/' ? whole : ''
    },
  }
}
