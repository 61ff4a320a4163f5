import type { IncomingMessage, ServerResponse } from 'node:http'
import { settingsFrom } from '../core/api/config.js'
import type { Config } from '../core/api/define-config.js'
import type { Services } from '../core/api/context.js'
import type { Logger } from '../core/base/logger.js'
import { Controller } from '../core/controller.js'
import { loadConfig } from '../core/loading/load-config.js'
import { checkFromHost, type Findings } from '../hosting/from-host.js'
import { trustIn } from '../hosting/proxies.js'
import { fetchHandler } from './fetch.js'
import { nodeHandler } from './node.js'
import { Site } from './site.js'

/** An application without a server. Its functions can be passed on as they are. */
export interface App {
  /**
   * Answers a Fetch `Request`. `connection` is the second argument that Bun or Deno gives, Hono's context, or else `{ ip }`.
   * @example Bun.serve({ fetch: app.fetch })
   */
  readonly fetch: (request: Request, connection?: unknown) => Promise<Response>
  /**
   * Answers a request of node:http or Express. It calls `next` only for a path outside the config's `basePath`.
   * @example express().use('/shop', app.handle)
   */
  readonly handle: (request: IncomingMessage, response: ServerResponse, next?: () => void) => void
  /** What the config's `services` made, for a job that needs no server. */
  readonly services: Services
  /**
   * Lets `close()` stop this server too, and answer the requests that are on their way to it. Call it as the server starts.
   * @example app.attach(express().use(app.handle).listen(8080))
   */
  readonly attach: (server: { close(): unknown } | { stop(): unknown } | { shutdown(): unknown }) => void
  /** Ends event streams, waits up to 30 s for open requests, and closes the services. Later requests get 503. */
  readonly close: () => Promise<void>
}

export interface AppOptions {
  /**
   * Whose `X-Forwarded-*` headers count: addresses and ranges, or a number of hops. By default nobody's, or under
   * Express those of its `trust proxy` setting.
   * @example createApp(config, { trustProxy: '10.0.0.0/24' })
   */
  trustProxy?: string | readonly string[] | number
  /**
   * A pino logger. By default warnings and errors go to standard output. At `info`, each request gets a line.
   * @example createApp(config, { log: pino() })
   */
  log?: Logger
  /**
   * What the host's middleware found out. The user stands in for `auth`, and the state begins `this.state`.
   * @example createApp(config, { fromHost: (request: express.Request) => ({ user: request.user }) })
   */
  fromHost?(this: void, request: IncomingMessage | Request): Findings
}

/**
 * Loads the application and makes its services. Without a config, it reads `front.config.ts`.
 * @example
 * const app = await createApp()
 * createServer(app.handle).listen(8080)
 */
export async function createApp(config?: Config, options: AppOptions = {}): Promise<App> {
  const { trustProxy, fromHost } = options
  checkFromHost(fromHost)
  const trust = trustProxy ? trustIn(trustProxy) : undefined
  const settings = settingsFrom(config ?? (await loadConfig()))
  const log = options.log ?? (await import('pino')).pino({ level: 'warn' })
  const controller = await Controller.start(settings, { log })
  const site = new Site(controller, trust, fromHost)
  return {
    fetch: fetchHandler(site),
    handle: nodeHandler(site),
    services: controller.services,
    attach: (server) => site.attach(server),
    close: () => site.close(),
  }
}
