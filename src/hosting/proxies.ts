/** Who the client is. A header has a say only where the application has named the proxy that sent it. */
import type { IncomingHttpHeaders } from 'node:http'
import proxyAddr from '@fastify/proxy-addr'
import { FrontError, messageOf } from '../core/base/front-error.js'
import type { Logger } from '../core/base/logger.js'

/** Whether to believe the proxy at this address. The peer of the connection is hop 0. */
export type Trust = (address: string, hop: number) => boolean

/** What a host knows of a request without believing anybody. */
export interface Connection {
  readonly headers: IncomingHttpHeaders
  /** Empty where the host gives no address, as on a Unix socket. */
  readonly peer: string
  readonly isEncrypted: boolean
  /** Undefined where the application has named no proxies. */
  readonly trust: Trust | undefined
  /** Of several protocols or hosts in one header, Express reads the first, and Fastify the last. */
  readonly readsFirst?: boolean
}

/** From a number of hops, or from addresses and ranges. */
export function trustIn(proxies: string | readonly string[] | number): Trust {
  if (typeof proxies === 'number') return (_address, hop) => hop < proxies
  try {
    return proxyAddr.compile(typeof proxies === 'string' ? splitList(proxies) : [...proxies])
  } catch (cause) {
    throw new FrontError(
      'FC_CONFIG_INVALID',
      `The trusted proxies must be addresses, ranges such as 10.0.0.0/24, or a number of hops. ${messageOf(cause)}`,
    )
  }
}

/** Reads the `X-Forwarded` headers as Fastify does, for the hosts that do not. */
export class Proxies {
  #hasWarned = false

  constructor(private readonly log: Logger) {}

  /** Each trusted proxy vouches for the address that it added. The first that is no such proxy is the client. */
  addressOf(connection: Connection): string {
    const forwarded = splitList(this.#believed(connection, 'x-forwarded-for') ?? '')
    let address = connection.peer
    for (let hop = 0; forwarded.length > 0 && connection.trust?.(address, hop); hop++) {
      address = withoutPort(forwarded.pop() ?? '')
    }
    return address
  }

  isSecure(connection: Connection): boolean {
    const protocol = this.#believed(connection, 'x-forwarded-proto')
    return protocol ? oneOf(protocol, connection) === 'https' : connection.isEncrypted
  }

  hostOf(connection: Connection): string | undefined {
    const host = this.#believed(connection, 'x-forwarded-host')
    return host ? oneOf(host, connection) : connection.headers.host
  }

  #believed(connection: Connection, header: string): string | undefined {
    const value = connection.headers[header]?.toString()
    if (!value || connection.trust?.(connection.peer, 0)) return value
    if (!this.#hasWarned) warnOfProxy(this.log, connection.peer, "createApp's trustProxy")
    this.#hasWarned = true
    return undefined
  }
}

/** A proxy that is not trusted would fail quietly. `setting` is the flag or option that names the trusted ones. */
export function warnOfProxy(log: Logger, peer: string, setting: string): void {
  log.warn(
    `X-Forwarded headers from ${peer || 'a peer without an address'} are ignored. If that is your proxy, name it in ${setting}; until then cookies are not Secure, and its visitors share one rate limit.`,
  )
}

/** Some proxies forward `203.0.113.7:51234` or `[2001:db8::1]:51234`, and the port changes with each connection. */
export function withoutPort(address: string): string {
  const [, ipv4, ipv6] = /^(?:([\d.]+):\d+|\[(.+)\](?::\d+)?)$/.exec(address) ?? []
  return ipv4 ?? ipv6 ?? address
}

const oneOf = (list: string, { readsFirst }: Connection) => splitList(list).at(readsFirst ? 0 : -1)

function splitList(list: string): string[] {
  return list
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean)
}
