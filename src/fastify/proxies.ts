import type { FastifyRequest } from 'fastify'
import type { Logger } from '../core/base/logger.js'

/** Some proxies forward `203.0.113.7:51234` or `[2001:db8::1]:51234`, and the port changes with each connection. */
export function withoutPort(address: string): string {
  const [, ipv4, ipv6] = /^(?:([\d.]+):\d+|\[(.+)\](?::\d+)?)$/.exec(address) ?? []
  return ipv4 ?? ipv6 ?? address
}

/** A proxy that is not trusted fails quietly: cookies lose `Secure`, and all visitors share one rate limit. */
export class ProxyWatch {
  #hasWarned = false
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
      this.log.warn(
        `X-Forwarded headers from ${peer} are ignored. If that is your proxy, name it in ${this.setting}; until then cookies are not Secure, and its visitors share one rate limit.`,
      )
    } else if (client && this.#trusted.size < 100) this.#trusted.add(peer)
  }
}
