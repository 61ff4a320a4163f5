import type { OutgoingHttpHeaders } from 'node:http'
import type { FastifyReply } from 'fastify'
import type { Settings } from '../core/api/config.js'
import type { ResponseHeaders } from '../core/api/outcomes.js'
import { madePrivate } from '../core/http/caching.js'
import { withVary } from '../core/http/headers.js'
import { untouchedDefaults } from '../core/http/security-headers.js'

type WriteHead = (status: number, headers?: OutgoingHttpHeaders) => unknown

/** Joins the controller's headers with those that the host's hooks set. */
export class HostHeaders {
  readonly #defaults: ReadonlyMap<string, string>

  constructor(
    securityHeaders: Settings['securityHeaders'],
    private readonly hostKnowsUsers: boolean,
  ) {
    this.#defaults = untouchedDefaults(securityHeaders)
  }

  join(reply: FastifyReply, headers: ResponseHeaders): void {
    const hosts = reply.getHeaders()
    for (const name in hosts) {
      if (name === 'vary') headers.vary = withVary(String(hosts.vary), headers.vary)
      else if (headers[name] === this.#defaults.get(name)) delete headers[name]
    }
    const policy = headers['cache-control']?.toString()
    if (policy === undefined || policy.endsWith('no-store')) return
    // A stranger's copy must not be shown to a user, however the host tells them apart.
    // What is immutable is the same for all, and a browser would fetch it again with each new cookie.
    if (this.hostKnowsUsers && !policy.endsWith('immutable')) {
      headers.vary = withVary(headers.vary, 'Cookie, Authorization')
    }
    if (!policy.startsWith('private')) keepCookiesFromSharedCaches(reply)
  }
}

/**
 * Session plugins set their cookie in an `onSend` hook, after the controller has answered. A hook of our own
 * would cost every request, so the look at the final headers is added only to a response that may be shared.
 */
function keepCookiesFromSharedCaches(reply: FastifyReply): void {
  const response = reply.raw as { writeHead: WriteHead }
  const writeHead = response.writeHead.bind(response)
  response.writeHead = (status, headers) => {
    const policy = reply.getHeader('cache-control')
    if (policy === undefined || !reply.hasHeader('set-cookie')) return writeHead(status, headers)
    return writeHead(status, { ...headers, 'cache-control': madePrivate(String(policy)) })
  }
}
