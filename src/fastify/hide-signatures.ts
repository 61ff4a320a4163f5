import type { FastifyInstance, RegisterOptions } from 'fastify'

type Serializers = NonNullable<RegisterOptions['logSerializers']>

/** Where pino keeps a logger's serializers, for others to read. */
const SERIALIZERS = Symbol.for('pino.serializers')

/** Fastify logs each address with its query, and whoever reads a signed link can use it. `returnTo` may hold one too. */
export function hidingSignatures(
  app: FastifyInstance,
  given: Serializers | undefined,
): Serializers | undefined {
  const req = given?.req ?? (app.log as { [SERIALIZERS]?: Serializers })[SERIALIZERS]?.req
  if (!req) return given
  const hide = (request: unknown) => {
    const line: unknown = req(request)
    const { url } = (line ?? {}) as { url?: unknown }
    if (typeof url !== 'string' || !url.includes('_signature')) return line
    return { ...(line as object), url: url.replace(/(_signature(?:=|%3D))[\w.-]+/gi, '$1hidden') }
  }
  return { ...given, req: hide as Serializers[string] }
}
