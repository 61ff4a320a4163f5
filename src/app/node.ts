/** `app.handle`: the host for node:http, and for Express and others that pass its request and response on. */
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http'
import { finished, Readable } from 'node:stream'
import type { TLSSocket } from 'node:tls'
import type { State, User } from '../core/api/context.js'
import type { FieldShape, FrontResponse } from '../core/api/host.js'
import { hearErrors } from '../core/base/streams.js'
import { toList } from '../core/base/values.js'
import type { GuestRequest } from '../hosting/from-host.js'
import { type Corrections, HostHeaders } from '../hosting/host-headers.js'
import { NodeRequest } from '../hosting/node-request.js'
import { writeBody } from '../hosting/outbox.js'
import { isBelow, placeOf } from '../hosting/place.js'
import type { Connection, Trust } from '../hosting/proxies.js'
import { parsedBodyOf } from './parsed-body.js'
import { missingAddress, type Site } from './site.js'

type NodeHandler = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void

/** What Express adds to a request. */
interface ExpressRequest extends IncomingMessage {
  baseUrl?: string
  app?: { get?(setting: string): unknown }
}

export function nodeHandler(site: Site): NodeHandler {
  const { controller } = site
  const hostHeaders = new HostHeaders(controller.settings.securityHeaders)

  async function deliver(host: HandledRequest): Promise<void> {
    try {
      const answer = await site.answer(host, host.incoming)
      if (host.claim(answer, controller.isClosing)) send(host, answer, hostHeaders)
      else if (answer.body instanceof Readable) answer.body.destroy()
    } catch (error) {
      host.giveUp(error)
    }
  }

  return (incoming, response, next) => {
    const host = new HandledRequest(site, incoming, response)
    if (next && !isBelow(host.basePath, host.url)) next()
    else void deliver(host)
  }
}

class HandledRequest extends NodeRequest implements GuestRequest, Connection {
  readonly method: string
  readonly url: string
  readonly basePath: string
  readonly headers: IncomingHttpHeaders
  readonly body: Readable
  readonly isBodyRebuilt: boolean
  readonly checkNames: ((input: FieldShape) => void) | undefined
  user: User | undefined
  state: State | undefined
  refusal: Error | undefined

  constructor(
    private readonly site: Site,
    incoming: ExpressRequest,
    response: ServerResponse,
  ) {
    super(site.nextId(), incoming, response, site.controller.log)
    const place = placeOf(site.controller.settings, incoming.baseUrl ?? '', incoming.url ?? '/')
    this.method = incoming.method ?? 'GET'
    this.url = place.url
    this.basePath = place.basePath
    const parsed = parsedBodyOf(incoming)
    this.headers = parsed?.headers ?? incoming.headers
    this.body = hearErrors(parsed?.body ?? incoming)
    this.isBodyRebuilt = parsed?.isRebuilt ?? false
    this.checkNames = parsed?.checkNames
  }

  protected get isAnsweredByHost(): boolean {
    return this.response.headersSent
  }

  get hasCheckedUser(): boolean {
    return this.user !== undefined
  }

  get peer(): string {
    return this.incoming.socket?.remoteAddress ?? ''
  }

  get isEncrypted(): boolean {
    return (this.incoming.socket as TLSSocket | null)?.encrypted === true
  }

  /** An Express application has named its proxies in its own setting. */
  get trust(): Trust | undefined {
    return (
      this.site.trust ?? ((this.incoming as ExpressRequest).app?.get?.('trust proxy fn') as Trust | undefined)
    )
  }

  /** Where Express's setting decides, the commands see what its own routes see. */
  get readsFirst(): boolean {
    return this.site.trust === undefined
  }

  get ip(): string {
    return this.site.proxies.addressOf(this)
  }

  get host(): string {
    return this.site.proxies.hostOf(this) ?? this.headers[':authority']?.toString() ?? ''
  }

  get secure(): boolean {
    return this.site.proxies.isSecure(this)
  }

  onMissingAddress(): never {
    throw missingAddress('A Unix socket has none.')
  }
}

function send(host: HandledRequest, answer: FrontResponse, hostHeaders: HostHeaders): void {
  const { response } = host
  const { status, headers, body } = answer
  if (body instanceof Readable) {
    if (host.hungUp) return void body.destroy()
    host.onClose(() => body.destroy())
    // Without an error, HTTP/2 would close the stream as if the body were whole.
    finished(body, (error) => error && response.destroy(error))
  }
  const corrections = hostHeaders.join(response, answer)
  if (response.hasHeader('set-cookie')) {
    const hosts = response.getHeader('set-cookie') as string | string[]
    headers['set-cookie'] = [...toList(hosts), ...toList(headers['set-cookie'])]
  }
  if (corrections) {
    for (const [name, value] of Object.entries(headers)) {
      if (value !== undefined) response.setHeader(name, value)
    }
    keepCorrect(response, corrections)
    response.writeHead(status)
  } else response.writeHead(status, headers)

  if (!(body instanceof Readable)) return writeBody(response, body, Number(headers['content-length']))
  body.pipe(response)
  // The compression middleware would hold events back until its buffer is full.
  const { flush } = response as { flush?: () => void }
  if (flush && String(headers['content-type']).startsWith('text/event-stream')) {
    body.on('data', () => flush.call(response))
  }
}

/** Middleware such as express-session sets its header from within `writeHead`, so there is no later moment to look. */
function keepCorrect(response: ServerResponse, corrections: Corrections): void {
  const setHeader = response.setHeader.bind(response)
  function correct(): ServerResponse {
    for (const [name, value] of Object.entries(corrections())) if (value !== undefined) setHeader(name, value)
    return response
  }
  response.setHeader = (name, value) => {
    setHeader(name, value)
    return correct()
  }
  correct()
}
