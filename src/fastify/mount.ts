import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest, RegisterOptions } from 'fastify'
import { HttpError } from '../core/base/http-error.js'
import type { Controller } from '../core/controller.js'
import { FastifyHostRequest } from './host-request.js'
import { Outbox } from './outbox.js'
import { addRoutes } from './routes.js'
import { send } from './send.js'

interface Mount {
  prefix: string
  handle(request: FastifyRequest, reply: FastifyReply, refusal?: Error): void
}

/** By server, so that two of them in one process share nothing. */
const mounts = new WeakMap<object, Mount[]>()

/**
 * Fastify takes no route after it has started, so one catch-all leads to the registry's own router.
 * `ownsServer` says that no hook or logger of a host is there to be respected.
 */
export async function mount(
  app: FastifyInstance,
  controller: Controller,
  options: RegisterOptions,
  ownsServer = false,
): Promise<void> {
  const prefix = (options.prefix ?? '').replace(/\/$/, '') + controller.settings.basePath

  const outbox = ownsServer ? new Outbox() : undefined

  await app.register(
    // eslint-disable-next-line @typescript-eslint/require-await -- so that a throw fails the registration, not the process
    async (scope) => {
      const base = scope.prefix.replace(/\/$/, '')
      const handle: Mount['handle'] = (request, reply, refusal) => {
        const host = new FastifyHostRequest(
          request,
          reply,
          base,
          ownsServer ? controller.log : request.log,
          refusal,
        )
        const giveUp = (err: unknown) => {
          host.log.error({ err, id: host.id }, 'The response could not be sent.')
          reply.raw.destroy()
        }
        controller
          .handle(host)
          .then((response) => send(reply, response, outbox, controller.isClosing))
          .catch(giveUp)
      }
      mounts.set(app.server, [...(mounts.get(app.server) ?? []), { prefix: base, handle }])

      // The body stays unread until the request has passed its guards.
      scope.removeAllContentTypeParsers()
      scope.addContentTypeParser('*', (_request, payload, parsed) => parsed(null, payload))
      scope.setErrorHandler((error: FastifyError, request, reply) => {
        if (!error.code?.startsWith('FST_ERR_CTP')) throw error
        handle(request, reply, new HttpError(415, 'The Content-Type header is not valid.'))
      })

      addRoutes(scope, base, (request, reply) => handle(request, reply))
    },
    { ...options, prefix },
  )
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
