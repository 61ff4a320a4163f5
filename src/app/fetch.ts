/** `app.fetch`: the host for Bun, Deno, Hono and all else that answers a `Request` with a `Response`. */
import type { IncomingHttpHeaders } from 'node:http'
import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import type { State, User } from '../core/api/context.js'
import type { FrontResponse } from '../core/api/host.js'
import type { Awaitable } from '../core/base/awaitable.js'
import { HttpError } from '../core/base/http-error.js'
import type { Logger } from '../core/base/logger.js'
import { SMALL_BODY } from '../core/http/delivery.js'
import type { GuestRequest } from '../hosting/from-host.js'
import { HostHeaders } from '../hosting/host-headers.js'
import { placeOf } from '../hosting/place.js'
import type { Connection, Trust } from '../hosting/proxies.js'
import { logsRequests } from '../hosting/request-log.js'
import { isHonoContext, joinHeaders, setResponse } from './hono.js'
import { type Runtime, runtimeOf } from './runtimes.js'
import { missingAddress, type Site } from './site.js'
import { fromWeb, toWeb } from './web-streams.js'

type FetchHandler = (request: Request, connection?: unknown) => Promise<Response>

export function fetchHandler(site: Site): FetchHandler {
  const hostHeaders = new HostHeaders(site.controller.settings.securityHeaders)
  let isFirst = true
  return async (request, connection) => {
    const hono = isHonoContext(connection) ? connection : undefined
    const runtime = runtimeOf(request, hono ? hono.env : connection)
    if (isFirst && runtime.isCopy?.()) {
      site.controller.log.warn(
        "app.fetch got a copy of the server's request, which has no address, and may have lost its mount path. Give Hono's mount() { replaceRequest: false }, and the config that path as its basePath.",
      )
    }
    isFirst = false
    const host = new FetchedRequest(site, request, runtime)
    const answer = await site.answer(host, request)
    if (!hono) return host.respond(answer)
    joinHeaders(hono, answer, hostHeaders)
    return setResponse(hono, await host.respond(answer))
  }
}

class FetchedRequest implements GuestRequest, Connection {
  readonly id: string
  readonly method: string
  readonly url: string
  readonly basePath: string
  readonly headers: IncomingHttpHeaders
  readonly isEncrypted: boolean
  user: User | undefined
  state: State | undefined
  refusal: Error | undefined
  #body: Readable | undefined
  /** Deno aborts a request's signal also when its response has been sent. */
  #isAnswered = false

  constructor(
    private readonly site: Site,
    private readonly request: Request,
    private readonly runtime: Runtime,
  ) {
    const { url } = request
    // Bun gives only the path where the request names no host.
    const target = url.startsWith('/') ? url : url.slice(url.indexOf('/', 'https://'.length))
    const place = placeOf(site.controller.settings, runtime.mountPath?.(target) ?? '', target)
    this.id = site.nextId()
    this.method = request.method
    this.url = place.url
    this.basePath = place.basePath
    this.headers = headersOf(request.headers)
    // Deno joins Host and the path into the URL unchecked, so such a Host would choose the path behind a proxy's back.
    if (/[/\\?#]/.test(this.headers.host ?? '')) {
      this.refusal = new HttpError(400, 'The Host header is not valid.')
    }
    this.isEncrypted = runtime.isEncrypted ?? url.startsWith('https:')
  }

  get body(): Readable {
    return (this.#body ??= fromWeb(this.request))
  }

  get log(): Logger {
    return this.site.controller.log
  }

  get logsRequests(): boolean {
    return logsRequests(this.log)
  }

  get hasCheckedUser(): boolean {
    return this.user !== undefined
  }

  get peer(): string {
    return this.runtime.address() ?? ''
  }

  get trust(): Trust | undefined {
    return this.site.trust
  }

  get ip(): string {
    return this.site.proxies.addressOf(this)
  }

  get host(): string {
    return this.site.proxies.hostOf(this) ?? URL.parse(this.request.url)?.host ?? ''
  }

  get secure(): boolean {
    return this.site.proxies.isSecure(this)
  }

  get hungUp(): boolean {
    return !this.#isAnswered && this.request.signal.aborted
  }

  onHangUp(listener: () => void): void {
    this.request.signal.addEventListener('abort', () => this.hungUp && listener(), { once: true })
  }

  onMissingAddress(): never {
    throw missingAddress(
      "Pass on the second argument that the server gives, or call app.fetch(request, { ip }). On Bun, Hono's mount() needs { replaceRequest: false }.",
    )
  }

  respond({ status, headers, body }: FrontResponse): Awaitable<Response> {
    if (status === 408 || this.site.controller.isClosing) headers.connection = 'close'
    const init = { status, headers: webHeadersOf(headers) }
    if (!(body instanceof Readable)) return this.#whole(body, init)

    if (this.hungUp) body.destroy()
    else this.onHangUp(() => body.destroy())
    // A small file or range keeps its length by being sent in one piece.
    if (this.runtime.dropsLength && Number(headers['content-length']) <= SMALL_BODY) {
      return buffer(body).then(
        (bytes) => this.#whole(bytes, init),
        () => this.#streamed(body, init),
      )
    }
    return this.#streamed(body, init)
  }

  #whole(body: string | Uint8Array | undefined, init: ResponseInit): Response {
    this.#noteAnswered()
    // With any body, even an empty one, a 205 cannot be made.
    return new Response(body?.length ? (body as string | Uint8Array<ArrayBuffer>) : null, init)
  }

  #streamed(body: Readable, init: ResponseInit): Response {
    body.once('end', () => this.#noteAnswered())
    const stream = toWeb(body, () => this.runtime.cutOff?.())
    return new Response(stream, init)
  }

  #noteAnswered(): void {
    this.#isAnswered = true
    this.runtime.onAnswered?.()
  }
}

function headersOf(headers: Headers & { toJSON?(): IncomingHttpHeaders }): IncomingHttpHeaders {
  // Bun has `toJSON`, which is several times faster.
  return headers.toJSON?.() ?? Object.fromEntries(headers)
}

function webHeadersOf(headers: FrontResponse['headers']): Headers {
  const result = new Headers()
  for (const name in headers) {
    const value = headers[name]
    if (typeof value === 'string') result.append(name, value)
    else if (value !== undefined) for (const line of [value].flat()) result.append(name, line)
  }
  return result
}
