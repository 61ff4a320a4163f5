import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import Fastify from 'fastify'
import { FrontError, messageOf } from '../core/base/front-error.js'
import type { Controller } from '../core/controller.js'
import { trustIn } from '../hosting/proxies.js'
import { requestIds } from '../hosting/request-ids.js'
import { Drain } from '../hosting/drain.js'
import { frameworkErrors, mount } from './mount.js'

export interface ServerOptions {
  port: number
  host: string
  trustProxy: string | number | boolean
}

const NO_QUERY = {}

function noCompiler(): never {
  throw new Error('The server of front-command takes no JSON schema.')
}

/** The server of `front-command serve`: a Fastify with nothing on it but the controller. */
export async function listen(
  controller: Controller,
  { port, host, trustProxy }: ServerOptions,
): Promise<{ url: string; stop(): Promise<void> }> {
  const app = Fastify({
    trustProxy: typeof trustProxy === 'number' ? trustIn(trustProxy) : trustProxy,
    frameworkErrors,
    genReqId: requestIds(),
    return503OnClosing: false,
    // The controller reads the query itself.
    routerOptions: { querystringParser: () => NO_QUERY },
    // No route here has a schema, and Fastify's own compilers take a tenth of the start to load.
    schemaController: { compilersFactory: { buildValidator: noCompiler, buildSerializer: noCompiler } },
    http: { headersTimeout: 10_000, connectionsCheckingInterval: 2000 },
  })
  const { basePath, proxyPrefix } = controller.settings
  await mount(app, controller, {}, { ownsServer: true })
  if (basePath) app.get('/', (_request, reply) => reply.redirect(`${proxyPrefix}${basePath}/`))
  await app.ready()

  const { server } = app
  const drain = new Drain(server)
  await once(server.listen(port, host), 'listening').catch((error: NodeJS.ErrnoException) => {
    const problem =
      error.code === 'EADDRINUSE'
        ? `Port ${port} on ${host} is already in use. Stop the program that has it, or choose another with --port or PORT.`
        : `The server cannot listen on ${host}:${port}. ${messageOf(error)}`
    throw new FrontError('FC_LISTEN_FAILED', problem)
  })

  return {
    url: `http://${hostInUrl(host)}:${(server.address() as AddressInfo).port}${basePath}/`,
    async stop() {
      await drain.acceptWaiting()
      controller.beginClosing()
      await drain.close()
      await app.close()
    },
  }
}

function hostInUrl(host: string): string {
  if (host === '0.0.0.0' || host === '::') return 'localhost'
  return host.includes(':') ? `[${host}]` : host
}
