import type { IncomingMessage } from 'node:http'
import { finished, Readable } from 'node:stream'
import type { FrontResponse } from '../core/api/host.js'
import { FrontError } from '../core/base/front-error.js'
import { HttpError, notFound } from '../core/base/http-error.js'
import type { Controller } from '../core/controller.js'
import { type Findings, type GuestRequest, handleAfterAsking } from '../hosting/from-host.js'
import { Outbox } from '../hosting/outbox.js'
import { isBelow } from '../hosting/place.js'
import { Proxies, type Trust } from '../hosting/proxies.js'
import { requestIds } from '../hosting/request-ids.js'
import { type HostServer, type Stopper, stopperOf, Traffic } from './servers.js'

/** How long `close()` waits for the requests that have begun, as `serve` does. */
const STOP_LIMIT_MS = 30_000

type NativeRequest = IncomingMessage | Request

/** What `app.handle` and `app.fetch` share. It may know no server, so it counts the open requests by itself. */
export class Site {
  readonly nextId = requestIds()
  readonly proxies: Proxies
  readonly #outbox = new Outbox()
  readonly #downloads = new Set<Readable>()
  readonly #servers: Stopper[] = []
  readonly #traffic = new Traffic()
  #hasWarnedOfMount = false
  #isRefusing = false
  #open = 0
  #onIdle: (() => void) | undefined
  #closed: Promise<void> | undefined

  constructor(
    readonly controller: Controller,
    readonly trust: Trust | undefined,
    private readonly fromHost: ((request: NativeRequest) => Findings) | undefined,
  ) {
    this.proxies = new Proxies(controller.log)
  }

  /** Resolves when it is time to send the response. */
  async answer(host: GuestRequest, native: NativeRequest): Promise<FrontResponse> {
    const { controller, fromHost } = this
    this.#traffic.arrivals++
    if (this.#isRefusing) {
      host.refusal = new HttpError(503, 'The server is shutting down.', { headers: { 'retry-after': '1' } })
    } else if (!isBelow(host.basePath, host.url)) host.refusal = notFound()

    if (controller.settings.origin) this.#checkMountPath(host.basePath)

    this.#open++
    try {
      const response = await (fromHost
        ? handleAfterAsking(controller, host, () => fromHost(native))
        : controller.handle(host))
      if (response.body instanceof Readable) this.#follow(response.body)
      else await this.#outbox.wait()
      if (this.#traffic.hold) await this.#traffic.hold
      return response
    } finally {
      this.#leave()
    }
  }

  attach(server: HostServer): void {
    this.#servers.push(stopperOf(server, this.#traffic))
  }

  close(): Promise<void> {
    return (this.#closed ??= this.#close())
  }

  async #close(): Promise<void> {
    let limit
    await Promise.race([
      this.#finishRequests(),
      new Promise((resolve) => (limit = setTimeout(resolve, STOP_LIMIT_MS))),
    ])
    clearTimeout(limit)
    this.#isRefusing = true
    for (const body of this.#downloads) body.destroy()
    await this.controller.close()
  }

  /** For as long as an attached server still takes requests, they get their true answers. */
  async #finishRequests(): Promise<void> {
    for (const server of this.#servers) await server.acceptWaiting?.()
    this.controller.beginClosing()
    if (this.#servers.length > 0) await Promise.allSettled(this.#servers.map((server) => server.close()))
    this.#isRefusing = true
    if (this.#open > 0) await new Promise<void>((resolve) => (this.#onIdle = resolve))
  }

  /** A service makes its links without a request, so it knows only the config's path. */
  #checkMountPath(actual: string): void {
    const { proxyPrefix, basePath } = this.controller.settings
    if (this.#hasWarnedOfMount || actual === proxyPrefix + basePath) return
    this.#hasWarnedOfMount = true
    this.controller.log.warn(
      `The application is mounted at ${actual}, which the links that services make will lack. Give the config that basePath too.`,
    )
  }

  /** A stream may still be reading from a service. */
  #follow(body: Readable): void {
    this.#open++
    this.#downloads.add(body)
    finished(body, () => {
      this.#downloads.delete(body)
      this.#leave()
    })
  }

  #leave(): void {
    if (--this.#open === 0) this.#onIdle?.()
  }
}

export const missingAddress = (remedy: string) =>
  new FrontError(
    'FC_NO_ADDRESS',
    `A rate limit counts by the client's address, and the host gave none. ${remedy} Behind a proxy that has no address, give createApp { trustProxy: 1 }.`,
  )
