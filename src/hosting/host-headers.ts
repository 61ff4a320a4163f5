import type { OutgoingHttpHeader, OutgoingHttpHeaders } from 'node:http'
import type { Settings } from '../core/api/config.js'
import type { FrontResponse } from '../core/api/host.js'
import type { ResponseHeaders } from '../core/api/outcomes.js'
import { hasDirective, madePrivate } from '../core/http/caching.js'
import { withoutFormHosts } from '../core/http/form-action.js'
import { withVary } from '../core/http/headers.js'
import { withNonce } from '../core/http/nonce.js'
import { weakened } from '../core/http/preconditions.js'
import { namedHeaders, untouchedDefaults } from '../core/http/security-headers.js'

/** Fastify's reply, or the response of Node.js. */
interface Reply {
  getHeaders(): Record<string, OutgoingHttpHeader | undefined>
  getHeader(name: string): OutgoingHttpHeader | undefined
  hasHeader(name: string): boolean
  removeHeader(name: string): unknown
}

/** The headers that must change, by what the reply has now. */
export type Corrections = () => OutgoingHttpHeaders

/** Joins the controller's headers with those that the host's hooks or middleware set. */
export class HostHeaders {
  readonly #defaults: ReadonlyMap<string, string>
  readonly #named: readonly string[]

  constructor(securityHeaders: Settings['securityHeaders']) {
    this.#defaults = untouchedDefaults(securityHeaders)
    this.#named = namedHeaders(securityHeaders)
  }

  /**
   * The host may also set a cookie, or compress, after the controller has answered. Looking out for that would cost
   * every request, so only a response that either would make wrong gets `Corrections`.
   */
  join(reply: Reply, { status, headers }: FrontResponse): Corrections | undefined {
    const hosts = reply.getHeaders()
    for (const name in hosts) {
      if (name === 'vary') headers.vary = withVary(String(hosts.vary), headers.vary)
      else if (headers[name] === this.#defaults.get(name)) delete headers[name]
      else if (name === 'content-security-policy') this.#passNonce(String(hosts[name]), headers)
      // A command's 304 leaves ours out, and the host's must not take their place in the stored page.
      if (status === 304 && this.#named.includes(name)) reply.removeHeader(name)
    }
    const policy = headers['cache-control']?.toString()
    const isShared =
      policy !== undefined && !hasDirective(policy, 'no-store') && !hasDirective(policy, 'private')
    const isResumable = headers['accept-ranges'] !== undefined && headers['content-encoding'] === undefined
    return isShared || isResumable ? () => correctionsOf(reply, isResumable) : undefined
  }

  /** The default policy gives way to the host's also with tenants' hosts, and with `@nonce`, which the host's must allow. */
  #passNonce(hostsPolicy: string, headers: ResponseHeaders): void {
    const name = 'content-security-policy'
    const nonce = /'nonce-([\w-]+)'/.exec(String(headers[name]))?.[1]
    const byDefault = this.#defaults.get(name)
    const ours = withoutFormHosts(String(headers[name]))
    if (ours === byDefault) delete headers[name]
    else if (nonce && byDefault && ours === withNonce(byDefault, nonce)) {
      headers[name] = withNonce(hostsPolicy, nonce)
    }
  }
}

function correctionsOf(reply: Reply, isResumable: boolean): OutgoingHttpHeaders {
  const [policy, etag] = [reply.getHeader('cache-control'), reply.getHeader('etag')]
  const changes: OutgoingHttpHeaders = {}
  if (policy && reply.hasHeader('set-cookie')) changes['cache-control'] = madePrivate(String(policy))
  // With the strong tag, a download that began compressed would be continued with plain bytes.
  if (isResumable && etag && reply.hasHeader('content-encoding')) changes.etag = weakened(String(etag))
  return changes
}
