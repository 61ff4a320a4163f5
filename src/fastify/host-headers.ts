import type { OutgoingHttpHeaders } from 'node:http'
import type { FastifyReply } from 'fastify'
import type { Settings } from '../core/api/config.js'
import type { ResponseHeaders } from '../core/api/outcomes.js'
import { hasDirective, madePrivate } from '../core/http/caching.js'
import { withVary } from '../core/http/headers.js'
import { withNonce } from '../core/http/nonce.js'
import { weakened } from '../core/http/preconditions.js'
import { namedHeaders, untouchedDefaults } from '../core/http/security-headers.js'

type WriteHead = (status: number, headers?: OutgoingHttpHeaders) => unknown

/** Joins the controller's headers with those that the host's hooks set. */
export class HostHeaders {
  readonly #defaults: ReadonlyMap<string, string>
  readonly #named: readonly string[]

  constructor(
    securityHeaders: Settings['securityHeaders'],
    private readonly hostKnowsUsers: boolean,
  ) {
    this.#defaults = untouchedDefaults(securityHeaders)
    this.#named = namedHeaders(securityHeaders)
  }

  join(reply: FastifyReply, status: number, headers: ResponseHeaders): void {
    const hosts = reply.getHeaders()
    for (const name in hosts) {
      if (name === 'vary') headers.vary = withVary(String(hosts.vary), headers.vary)
      else if (headers[name] === this.#defaults.get(name)) delete headers[name]
      else if (name === 'content-security-policy') this.#passNonce(String(hosts[name]), headers)
      // A command's 304 leaves ours out, and the host's must not take their place in the stored page.
      if (status === 304 && this.#named.includes(name)) reply.removeHeader(name)
    }
    const policy = headers['cache-control']?.toString()
    const isStored = policy !== undefined && !hasDirective(policy, 'no-store')
    // A stranger's copy must not be shown to a user, however the host tells them apart.
    // What is immutable is the same for all, and a browser would fetch it again with each new cookie.
    if (isStored && this.hostKnowsUsers && !hasDirective(policy, 'immutable')) {
      headers.vary = withVary(headers.vary, 'Cookie, Authorization')
    }
    const isShared = isStored && !hasDirective(policy, 'private')
    const isResumable = headers['accept-ranges'] !== undefined && headers['content-encoding'] === undefined
    if (isShared || isResumable) lookAtFinalHeaders(reply, isResumable)
  }

  /** The default policy gives way to the host's also on a page with `@nonce`, so the host's must allow that. */
  #passNonce(hostsPolicy: string, headers: ResponseHeaders): void {
    const name = 'content-security-policy'
    const nonce = /'nonce-([\w-]+)'/.exec(String(headers[name]))?.[1]
    const byDefault = this.#defaults.get(name)
    if (nonce && byDefault && headers[name] === withNonce(byDefault, nonce)) {
      headers[name] = withNonce(hostsPolicy, nonce)
    }
  }
}

/**
 * Plugins set a cookie, or compress, in an `onSend` hook, after the controller has answered. A hook of our own
 * would cost every request, so this is added only to a response that either would make wrong.
 */
function lookAtFinalHeaders(reply: FastifyReply, isResumable: boolean): void {
  const response = reply.raw as { writeHead: WriteHead }
  const writeHead = response.writeHead.bind(response)
  response.writeHead = (status, headers) => {
    const [policy, etag] = [reply.getHeader('cache-control'), reply.getHeader('etag')]
    const changes: OutgoingHttpHeaders = {}
    if (policy && reply.hasHeader('set-cookie')) changes['cache-control'] = madePrivate(String(policy))
    // With the strong tag, a download that began compressed would be continued with plain bytes.
    if (isResumable && etag && reply.hasHeader('content-encoding')) changes.etag = weakened(String(etag))
    return writeHead(status, { ...headers, ...changes })
  }
}
