import type { FastifyInstance, FastifyReply, FastifyRequest, FastifySchema } from 'fastify'
import { FrontError } from '../core/base/front-error.js'

type Handler = (request: FastifyRequest, reply: FastifyReply) => void

/** Fastify takes `/café`, while requests, links and cookies spell it `/caf%C3%A9`. */
export const asInUrl = (prefix: string) => prefix.replace(/[^!-~]+/g, encodeURIComponent)

/** Leads all that is below `base`, the prefix of `scope`, to the handler, around what the host has there. */
export function addRoutes(
  host: FastifyInstance,
  scope: FastifyInstance,
  base: string,
  handler: Handler,
): void {
  const isFree = (url: string) => (method: string) =>
    !scope.hasRoute({ method, url: url === '/' && base ? base : base + url })
  const add = (url: string, methods: string[]) => {
    const method = methods.filter(isFree(url))
    if (method.length > 0) {
      // `hide` keeps the catch-all out of @fastify/swagger's description.
      const schema = { hide: true } as FastifySchema
      scope.route({ method, url, schema, prefixTrailingSlash: 'no-slash', exposeHeadRoute: false, handler })
    }
  }
  const methods = scope.supportedMethods.filter((method) => method !== 'OPTIONS')
  if (!methods.every(isFree('/*'))) takeWhatIsLeft(host, scope, base, handler)
  add('/*', methods)
  if (base) add('/', methods)
  // A CORS plugin claims `OPTIONS *`, perhaps later. It answers from a hook, so it does not mind these.
  for (const url of base ? ['/', '/*'] : ['/', '/:first', '/:first/*']) add(url, ['OPTIONS'])
}

/** The host has a catch-all here too. A file server passes on what it lacks to the not-found handler. */
function takeWhatIsLeft(host: FastifyInstance, scope: FastifyInstance, base: string, handler: Handler): void {
  if (scope.prefix !== host.prefix) {
    // The file server calls the host's not-found handler, which must stay the host's for all other paths.
    const start = `${asInUrl(base)}/`
    host.addHook('preHandler', (request, reply, done) => {
      if (request.is404 && request.url.startsWith(start)) handler(request, reply)
      else done()
    })
  }
  try {
    scope.setNotFoundHandler(handler)
  } catch (cause) {
    throw new FrontError(
      'FC_PATH_CLASH',
      `The host has both a route at ${base}/* and a not-found handler, so no request would reach a command. Give one of them a prefix.`,
      { cause },
    )
  }
}
