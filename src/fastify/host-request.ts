import type { IncomingHttpHeaders } from 'node:http'
import type { Readable } from 'node:stream'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { State, User } from '../core/api/context.js'
import type { Logger } from '../core/base/logger.js'
import { hearErrors } from '../core/base/streams.js'
import type { GuestRequest } from '../hosting/from-host.js'
import { NodeRequest } from '../hosting/node-request.js'
import { withPrefix } from '../hosting/place.js'
import { withoutPort } from '../hosting/proxies.js'
import { payloadOf } from './payload.js'
import type { ProxyWatch } from './proxy-watch.js'

/** Where a controller is mounted. */
export interface Place {
  /** What a proxy has taken off the front of the path. */
  readonly proxyPrefix: string
  /** Fastify's prefix, which may hold variables. */
  readonly prefix: string
  readonly proxies: ProxyWatch
}

export class FastifyHostRequest extends NodeRequest implements GuestRequest {
  readonly method: string
  readonly url: string
  readonly headers: IncomingHttpHeaders
  readonly basePath: string
  user: User | undefined
  state: State | undefined

  constructor(
    readonly request: FastifyRequest,
    readonly reply: FastifyReply,
    private readonly place: Place,
    log: Logger,
    public refusal: Error | undefined,
  ) {
    super(request.id, request.raw, reply.raw, log)
    const { proxyPrefix, prefix } = place
    this.method = request.method
    this.url = withPrefix(proxyPrefix, request.url)
    this.headers = request.headers
    this.basePath =
      proxyPrefix +
      (prefix.includes(':') ? filledIn(prefix, request.params as Record<string, string>) : prefix)
    if (request.body) hearErrors(payloadOf(request))
  }

  get body(): Readable {
    return payloadOf(this.request)
  }

  get hasCheckedUser(): boolean {
    return this.user !== undefined
  }

  /** A failed pipeline, such as that of a corrupt gzip body, takes the socket off its request. */
  get ip(): string {
    return this.request.raw.socket ? withoutPort(this.request.ip ?? '') : ''
  }

  get host(): string {
    return this.request.host
  }

  get secure(): boolean {
    return this.request.protocol === 'https'
  }

  protected get isAnsweredByHost(): boolean {
    return this.reply.sent
  }

  onMissingAddress(): void {
    this.place.proxies.noteMissingAddress()
  }
}

/** Links are built on the result, so it must never begin with two slashes. A malformed URL has no `params`. */
function filledIn(prefix: string, params: Record<string, string> | null): string {
  return prefix.replace(/:(\w+)(\([^/]*\))?/g, (_, name: string) => encodeURIComponent(params?.[name] || '-'))
}
