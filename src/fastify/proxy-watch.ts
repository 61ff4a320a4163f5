import type { FastifyRequest } from 'fastify'
import type { Logger } from '../core/base/logger.js'
import { warnOfProxy } from '../hosting/proxies.js'

/** A proxy that is not trusted fails quietly: cookies lose `Secure`, and all visitors share one rate limit. */
export class ProxyWatch {
  #hasWarned = false
  #hasMissedAddress = false
  readonly #trusted = new Set<string>()

  constructor(
    private readonly log: Logger,
    /** The flag or option that names the trusted proxies. */
    private readonly setting: string,
  ) {}

  look(request: FastifyRequest): void {
    const { 'x-forwarded-for': client, 'x-forwarded-proto': protocol } = request.headers
    if (!(client ?? protocol) || this.#hasWarned) return
    const peer = request.raw.socket?.remoteAddress
    if (peer === undefined || this.#trusted.has(peer)) return

    const isBelieved = client ? (request.ips?.length ?? 0) > 1 : String(protocol).endsWith(request.protocol)
    if (!isBelieved) {
      this.#hasWarned = true
      warnOfProxy(this.log, peer, this.setting)
    } else if (client && this.#trusted.size < 100) this.#trusted.add(peer)
  }

  /** Released programs serve on Unix sockets, so here a rate limit warns, and does not refuse. */
  noteMissingAddress(): void {
    if (this.#hasMissedAddress) return
    this.#hasMissedAddress = true
    this.log.warn(
      `FC_NO_ADDRESS: A rate limit counts by the client's address, and this connection has none, so its visitors share one limit. Name the proxy in ${this.setting}.`,
    )
  }
}
