import type { IncomingHttpHeaders } from 'node:http'
import type { Readable } from 'node:stream'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { HostRequest } from '../core/api/host.js'
import type { Logger } from '../core/base/logger.js'

export class FastifyHostRequest implements HostRequest {
  readonly id: string
  readonly method: string
  readonly url: string
  readonly headers: IncomingHttpHeaders
  readonly basePath: string

  constructor(
    private readonly request: FastifyRequest,
    private readonly reply: FastifyReply,
    prefix: string,
    readonly log: Logger,
    readonly refusal: Error | undefined,
  ) {
    this.id = request.id
    this.method = request.method
    this.url = request.url
    this.headers = request.headers
    this.basePath = prefix.includes(':') ? filledIn(prefix, request.params as Record<string, string>) : prefix
  }

  /** The parser passes on what the host's `preParsing` hooks made of the stream. */
  get body(): Readable {
    return (this.request.body as Readable | undefined) ?? this.request.raw
  }

  get ip(): string {
    return this.request.ip ?? ''
  }

  get host(): string {
    return this.request.host
  }

  get secure(): boolean {
    return this.request.protocol === 'https'
  }

  get logsRequests(): boolean {
    return !['warn', 'error', 'fatal', 'silent'].includes((this.log as { level?: string }).level ?? 'info')
  }

  get hungUp(): boolean {
    return this.request.raw.socket?.destroyed === true && !this.reply.raw.writableEnded
  }

  onHangUp(listener: () => void): void {
    this.reply.raw.once('close', () => this.reply.raw.writableEnded || listener())
  }
}

/** Links are built on the result, so it must never begin with two slashes. */
function filledIn(prefix: string, params: Record<string, string>): string {
  return prefix.replace(/:(\w+)(\([^/]*\))?/g, (_, name: string) => encodeURIComponent(params[name] || '-'))
}
