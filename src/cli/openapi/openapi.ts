import { join } from 'node:path'
import { z } from 'zod'
import type { Settings } from '../../core/api/config.js'
import { didYouMean, FrontError } from '../../core/base/front-error.js'
import type { CommandSet } from '../../core/commands/command-set.js'
import { type Command, matchesGlob } from '../../core/commands/command.js'
import type { Route } from '../../core/commands/routes.js'
import { loadRegistry, loadSettings } from '../application.js'
import { checkerFor } from '../check/check.js'
import { ALL_SAVED } from '../check/unsaved.js'
import type { Flags } from '../flags.js'
import { readPackageInfo } from '../package-info.js'
import { JsonSchemas } from './json-schemas.js'
import { merge } from './merge.js'
import { type Operation, operationOf } from './operation.js'
import { ownStatusesOf } from './statuses.js'

const problemSchema = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string().optional(),
  errors: z.array(z.object({ field: z.string(), message: z.string() })).optional(),
  requestId: z.string(),
})

const PROBLEM_CONTENT = { 'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } } }

export async function run(flags: Flags): Promise<void> {
  const settings = await loadSettings(flags)
  const registry = await loadRegistry(settings)
  const { auth, session } = settings
  const securitySchemes = {
    ...(auth.bearer && { bearer: { type: 'http', scheme: 'bearer' } }),
    session: {
      type: 'apiKey',
      in: session.header ? 'header' : 'cookie',
      name: session.header ?? session.cookie.name,
    },
  }
  const schemas = new JsonSchemas()
  // Only the application knows what its `errorBody` gives.
  const errorContent = settings.errorBody ? { 'application/json': {} } : PROBLEM_CONTENT
  if (!settings.errorBody) schemas.components.Problem = schemas.convert(problemSchema, 'input')
  const paths: Record<string, Record<string, Operation>> = {}
  const timesUsed = new Map<string, number>()
  const commands = included(registry.commands, flags.include)
  const { code } = await checkerFor(settings, flags).survey(ALL_SAVED)
  const routes = commands.flatMap((command) => command.routes)

  for (const command of commands) {
    const own = ownStatusesOf(command, code, registry.commands)
    for (const route of command.routes) {
      const naming = firstAlike(route, routes)
      const variableNames = naming.variables.map(variableName)
      for (const method of route.methods) {
        const operation = operationOf({ command, route, method, variableNames, errorContent, own }, schemas)
        // A list of schemes claims to be complete, and that of `authenticate` is not known.
        if (!auth.authenticate) operation.security = securityOf(command, Object.keys(securitySchemes))
        if (command.host) operation.servers = [serverOf(settings, command.host)]
        const times = (timesUsed.get(operation.operationId) ?? 0) + 1
        timesUsed.set(operation.operationId, times)
        if (times > 1) operation.operationId += times
        const item = (paths[templateOf(naming)] ??= {})
        const earlier = item[method.toLowerCase()]
        item[method.toLowerCase()] = earlier ? merge(earlier, operation, serverOf(settings)) : operation
      }
    }
  }
  const { name = 'Application', version = '0.0.0' } =
    readPackageInfo(join(settings.root, 'package.json')) ?? {}
  const components = { schemas: schemas.components, securitySchemes }
  console.log(
    JSON.stringify(
      {
        openapi: '3.1.0',
        info: { title: name, version },
        servers: [serverOf(settings)],
        paths,
        components,
      },
      null,
      2,
    ),
  )
}

function included({ all, unknown }: CommandSet, globs: readonly string[] | undefined): Command[] {
  const commands = all.filter((one) => one !== unknown)
  const names = commands.map(({ name }) => name)
  const unused = globs?.find((glob) => !glob || !names.some((name) => matchesGlob(name, glob)))
  if (unused === undefined) return commands.filter(({ name }) => !globs || matchesGlob(name, globs))
  throw new FrontError(
    'FC_USAGE',
    `--include "${unused}" matches no command. Globs match names such as api/Books, not paths.${didYouMean(unused, names)}`,
  )
}

/** Without an `origin`, the address is relative to wherever the description is served. */
function serverOf({ origin = '', proxyPrefix, basePath }: Settings, host?: Command['host']): object {
  const path = proxyPrefix + basePath
  if (!host) return { url: origin + path || '/' }
  const { protocol, port } = new URL(origin || 'https://localhost')
  const name = host.pattern.replace(/:(\w+)/g, '{$1}')
  return {
    url: `${protocol}//${name}${port && `:${port}`}${path}`,
    variables: Object.fromEntries(host.variables.map((variable) => [variable, { default: variable }])),
  }
}

function securityOf({ access, options }: Command, schemes: string[]): Operation['security'] {
  const any = schemes.map((name) => ({ [name]: [] }))
  if (access.length > 0) return any
  // `allow` may let an anonymous visitor in.
  return options.allow && [...any, {}]
}

/** OpenAPI forbids two templates that differ only in the names of their variables, so the first names both. */
function firstAlike(route: Route, all: readonly Route[]): Route {
  const outlineOf = (one: Route) => templateOf(one).replace(/\{[^}]*\}/g, '{}')
  return all.find((other) => outlineOf(other) === outlineOf(route)) ?? route
}

function templateOf({ parts }: Route): string {
  return parts.map((part) => (typeof part === 'string' ? part : `{${variableName(part.name)}}`)).join('')
}

const variableName = (name: string) => (name === '*' ? 'rest' : name)
