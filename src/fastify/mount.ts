import { Readable } from 'node:stream'
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest, RegisterOptions } from 'fastify'
import type { FrontResponse } from '../core/api/host.js'
import { HttpError } from '../core/base/http-error.js'
import type { Controller } from '../core/controller.js'
import { type Findings, handleAfterAsking } from '../hosting/from-host.js'
import { HostHeaders } from '../hosting/host-headers.js'
import { Outbox } from '../hosting/outbox.js'
import { hidingSignatures } from './hide-signatures.js'
import { FastifyHostRequest } from './host-request.js'
import { leaveBodiesUnread } from './payload.js'
import { ProxyWatch } from './proxy-watch.js'
import { addRoutes, asInUrl } from './routes.js'
import { send } from './send.js'

/** Tells the controller what the host's hooks found out. */
export type FromHost = (request: FastifyRequest) => Findings

type Handler = (request: FastifyRequest, reply: FastifyReply, refusal?: Error) => void

interface Hosting {
  fromHost?: FromHost
  /** No hook or logger of a host is there to be respected. */
  ownsServer?: boolean
}

/** By server, so that two of them in one process share nothing. */
const mounts = new WeakMap<object, { prefix: string; handle: Handler }[]>()

/** Fastify takes no route after it has started, so one catch-all leads to the registry's own router. */
export async function mount(
  app: FastifyInstance,
  controller: Controller,
  options: RegisterOptions,
  hosting: Hosting,
): Promise<void> {
  if (controller.settings.secret) {
    options = { ...options, logSerializers: hidingSignatures(app, options.logSerializers) }
  }
  await app.register(
    // eslint-disable-next-line @typescript-eslint/require-await -- so that a throw fails the registration, not the process
    async (scope) => {
      const base = scope.prefix.replace(/\/$/, '')
      const prefix = asInUrl(base)
      const handle = handlerFor(controller, prefix, hosting)
      mounts.set(app.server, [...(mounts.get(app.server) ?? []), { prefix, handle }])
      leaveBodiesUnread(scope)
      answerBadContentTypes(scope, handle)
      addRoutes(app, scope, base, (request, reply) => handle(request, reply))
    },
    { ...options, prefix: (options.prefix ?? '').replace(/\/$/, '') + controller.settings.basePath },
  )
}

function handlerFor(
  controller: Controller,
  prefix: string,
  { fromHost, ownsServer = false }: Hosting,
): Handler {
  const proxies = new ProxyWatch(controller.log, ownsServer ? '--trust-proxy' : "Fastify's trustProxy")
  const place = { prefix, proxyPrefix: controller.settings.proxyPrefix, proxies }
  const outbox = new Outbox()
  const outlet = { controller, ownsServer, hostHeaders: new HostHeaders(controller.settings.securityHeaders) }

  async function deliver(host: FastifyHostRequest, answer: Promise<FrontResponse>): Promise<void> {
    try {
      const response = await answer
      if (!(response.body instanceof Readable)) await outbox.wait()
      send(host, response, outlet)
    } catch (error) {
      host.giveUp(error)
    }
  }

  return (request, reply, refusal) => {
    proxies.look(request)
    const log = ownsServer ? controller.log : request.log
    const host = new FastifyHostRequest(request, reply, place, log, refusal)
    const answer = fromHost
      ? handleAfterAsking(controller, host, () => fromHost(request))
      : controller.handle(host)
    void deliver(host, answer)
  }
}

/** Fastify refuses a malformed Content-Type before any parser. All other errors are the host's own. */
function answerBadContentTypes(scope: FastifyInstance, handle: Handler): void {
  const hostsHandler = scope.errorHandler
  scope.setErrorHandler((error: unknown, request, reply) => {
    // Thrown again, anything but an Error would be sent as a body, with status 200.
    if (!(error instanceof Error)) return hostsHandler.call(scope, error as FastifyError, request, reply)
    if ((error as FastifyError).code !== 'FST_ERR_CTP_INVALID_MEDIA_TYPE') throw error
    handle(request, reply, new HttpError(415, 'The Content-Type header is not valid.'))
  })
}

/**
 * Fastify answers a malformed URL before any route. With this, the controller answers those below its prefix.
 *
 *     Fastify({ frameworkErrors })
 */
export function frameworkErrors(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  const below = mounts
    .get(request.server.server)
    ?.filter(({ prefix }) => request.url.startsWith(`${prefix}/`))
  const nearest = below?.sort((a, b) => b.prefix.length - a.prefix.length)[0]
  if (nearest && error.code === 'FST_ERR_BAD_URL') {
    nearest.handle(request, reply, new HttpError(400, 'The path is not valid percent-encoded UTF-8.'))
  } else void reply.send(error)
}
