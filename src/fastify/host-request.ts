import type { IncomingHttpHeaders } from 'node:http'
import type { Readable } from 'node:stream'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { State, User } from '../core/api/context.js'
import type { HostRequest } from '../core/api/host.js'
import type { Logger } from '../core/base/logger.js'
import { hearErrors } from '../core/base/streams.js'
import { payloadOf } from './payload.js'
import { withoutPort } from './proxies.js'

const QUIET_LEVELS = new Set(['warn', 'error', 'fatal', 'silent'])

/** Where a controller is mounted. */
export interface Place {
  /** What a proxy has taken off the front of the path. */
  readonly proxyPrefix: string
  /** Fastify's prefix, which may hold variables. */
  readonly prefix: string
}

export class FastifyHostRequest implements HostRequest {
  readonly id: string
  readonly method: string
  readonly url: string
  readonly headers: IncomingHttpHeaders
  readonly basePath: string
  user: User | undefined
  state: State | undefined
  #hasAnswered = false

  constructor(
    readonly request: FastifyRequest,
    readonly reply: FastifyReply,
    { proxyPrefix, prefix }: Place,
    readonly log: Logger,
    public refusal: Error | undefined,
  ) {
    this.id = request.id
    this.method = request.method
    this.url = request.url
    this.headers = request.headers
    this.basePath = prefix.includes(':') ? filledIn(prefix, request.params as Record<string, string>) : prefix
    if (proxyPrefix) {
      this.url = this.url.replace(/^(\w+:\/\/[^/?]*)?/, proxyPrefix)
      this.basePath = proxyPrefix + this.basePath
    }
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

  get logsRequests(): boolean {
    return !QUIET_LEVELS.has((this.log as { level?: string }).level ?? 'info')
  }

  /** Also true where the host has answered in the controller's place, as it does at its `handlerTimeout`. */
  get hungUp(): boolean {
    const { request, reply } = this
    if (reply.raw.writableEnded) return !this.#hasAnswered
    return (request.raw.socket ?? reply.raw.socket)?.destroyed === true
  }

  onHangUp(listener: () => void): void {
    this.onClose(() => {
      if (!this.reply.raw.writableEnded || !this.#hasAnswered) listener()
    })
  }

  /** When the response is over, sent or not. The listener may be called twice. */
  onClose(listener: () => void): void {
    const { request, reply } = this
    reply.raw.once('close', listener)
    // A response that waits behind another on its connection is not told when that closes.
    if (!reply.raw.socket) request.raw.once('close', () => this.hungUp && listener())
  }

  watchReader(patience: number, onStall: () => void): void {
    const response = this.reply.raw
    // Node.js counts a write that makes progress as activity.
    response.setTimeout(patience, () => {
      onStall()
      response.destroy()
    })
  }

  /** False if the host's own answer came first. */
  claimReply(): boolean {
    return (this.#hasAnswered = !this.reply.sent)
  }

  /** Cuts the connection, since no answer can be trusted any more. */
  giveUp(err: unknown): void {
    this.log.error({ err, id: this.id }, 'The response could not be sent.')
    this.reply.raw.destroy(new Error('The response could not be sent.'))
  }
}

/** Links are built on the result, so it must never begin with two slashes. A malformed URL has no `params`. */
function filledIn(prefix: string, params: Record<string, string> | null): string {
  return prefix.replace(/:(\w+)(\([^/]*\))?/g, (_, name: string) => encodeURIComponent(params?.[name] || '-'))
}
