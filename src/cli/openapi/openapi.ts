import { join } from 'node:path'
import { z } from 'zod'
import type { Route } from '../../core/commands/routes.js'
import { loadRegistry, loadSettings } from '../application.js'
import type { Flags } from '../flags.js'
import { readPackageInfo } from '../package-info.js'
import { JsonSchemas } from './json-schemas.js'
import { type Operation, operationOf, uniqueParameters, variableName } from './operation.js'

const problemSchema = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string().optional(),
  errors: z.array(z.object({ field: z.string(), message: z.string() })).optional(),
  requestId: z.string(),
})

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
  const paths: Record<string, Record<string, Operation>> = {}
  const timesUsed = new Map<string, number>()

  for (const command of registry.commands.all.filter((one) => one !== registry.commands.unknown)) {
    for (const route of command.routes) {
      for (const method of route.methods) {
        const operation = operationOf(command, route, method, schemas)
        if (command.access.length > 0) {
          operation.security = Object.keys(securitySchemes).map((name) => ({ [name]: [] }))
        }
        const times = (timesUsed.get(operation.operationId) ?? 0) + 1
        timesUsed.set(operation.operationId, times)
        if (times > 1) operation.operationId += times
        const item = (paths[templateOf(route)] ??= {})
        const earlier = item[method.toLowerCase()]
        item[method.toLowerCase()] = earlier ? merge(earlier, operation) : operation
      }
    }
  }
  const { name = 'Application', version = '0.0.0' } =
    readPackageInfo(join(settings.root, 'package.json')) ?? {}
  const components = {
    schemas: { Problem: schemas.convert(problemSchema, 'input'), ...schemas.components },
    securitySchemes,
  }
  console.log(
    JSON.stringify(
      {
        openapi: '3.1.0',
        info: { title: name, version },
        servers: [{ url: settings.basePath || '/' }],
        paths,
        components,
      },
      null,
      2,
    ),
  )
}

function templateOf({ parts }: Route): string {
  return parts.map((part) => (typeof part === 'string' ? part : `{${variableName(part.name)}}`)).join('')
}

/** OpenAPI has one operation for a method and a path, so commands that differ by `when` share it. */
function merge(first: Operation, second: Operation): Operation {
  const responses = { ...second.responses }
  for (const [status, response] of Object.entries(first.responses)) {
    responses[status] = {
      ...response,
      content: response.content && { ...responses[status]?.content, ...response.content },
    }
  }
  const parameters = uniqueParameters([...first.parameters, ...second.parameters]).map((parameter) => {
    const isShared = [first, second].every((operation) =>
      operation.parameters.some((other) => JSON.stringify(other) === JSON.stringify(parameter)),
    )
    return isShared || parameter.in === 'path'
      ? parameter
      : { ...parameter, required: false, schema: { ...parameter.schema, const: undefined } }
  })
  const content = { ...second.requestBody?.content, ...first.requestBody?.content }
  return {
    ...first,
    parameters,
    responses,
    requestBody: (first.requestBody ?? second.requestBody) && { content },
  }
}
