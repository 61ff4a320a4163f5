import { toList } from '../../core/base/values.js'
import type { Command } from '../../core/commands/command.js'
import type { Route } from '../../core/commands/routes.js'
import type { Shape } from '../../core/input/shape.js'
import { describeAccess } from '../application.js'
import type { JsonSchema, JsonSchemas } from './json-schemas.js'

type Content = Record<string, { schema?: JsonSchema }>

export interface Operation {
  operationId: string
  summary?: string
  description?: string
  parameters: { name: string; in: string; required: boolean; schema: JsonSchema }[]
  requestBody?: { content: Content }
  responses: Record<string, { description: string; content?: Content }>
  security?: object[]
}

const problem = (description: string) => ({
  description,
  content: { 'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } } },
})

export function operationOf(command: Command, route: Route, method: string, schemas: JsonSchemas): Operation {
  const { input, options, access } = command
  const hasBody = method !== 'GET' && method !== 'DELETE'
  const parametersOf = (source: Shape | undefined, place: string) =>
    [...(source?.fields ?? [])].map(([name, shape]) => ({
      name,
      in: place,
      required: !shape.isOptional,
      schema: schemas.convert(shape.schema, 'input'),
    }))
  const fields = parametersOf(input, 'query')
  const onlyShowsForm = method === 'GET' && command.form !== undefined && command.form.method !== 'GET'
  const conditionsOf = (expected: Record<string, string | boolean> = {}, place: string) =>
    Object.entries(expected).flatMap(([name, value]) =>
      value === false
        ? []
        : { name, in: place, required: true, schema: value === true ? {} : { const: value } },
    )

  return {
    operationId: `${method.toLowerCase()}${command.name.replace(/(?:^|\W)(\w)/g, (_, letter: string) => letter.toUpperCase())}`,
    summary: options.summary,
    description: access.length > 0 ? `Access: ${describeAccess(command)}.` : undefined,
    parameters: uniqueParameters([
      ...route.variables.map((name) => ({
        name: variableName(name),
        in: 'path',
        required: true,
        schema: fields.find((field) => field.name === name)?.schema ?? { type: 'string' as const },
      })),
      ...conditionsOf(options.when?.params, 'query'),
      ...conditionsOf(options.when?.headers, 'header'),
      ...(hasBody || onlyShowsForm ? [] : fields.filter(({ name }) => !route.variables.includes(name))),
      ...parametersOf(command.headers, 'header'),
      ...parametersOf(command.cookies, 'cookie'),
    ]),
    requestBody: hasBody && input ? { content: bodyOf(command, input, route, schemas) } : undefined,
    responses: {
      ...successOf(command, method, schemas),
      ...(access.length > 0 && { 401: problem('No user'), 403: problem('Not allowed') }),
      ...(route.variables.length > 0 && { 404: problem('Not found') }),
      ...(input && !onlyShowsForm && { 422: problem('The input is not valid') }),
      ...(command.rateLimit && { 429: problem('Too many requests') }),
    },
  }
}

export const variableName = (name: string) => (name === '*' ? 'rest' : name)

export function uniqueParameters(all: Operation['parameters']): Operation['parameters'] {
  return all.filter(
    (one, index) => all.findIndex((other) => other.name === one.name && other.in === one.in) === index,
  )
}

function bodyOf({ options }: Command, input: Shape, route: Route, schemas: JsonSchemas): Content {
  const whole = schemas.convert(input.schema, 'input')
  const isInBody = (name: string) => !route.variables.includes(name)
  const properties =
    whole.properties &&
    Object.fromEntries(Object.entries(whole.properties).filter(([name]) => isInBody(name)))
  const schema = { ...whole, properties, required: whole.required?.filter(isInBody) }
  const usual = [
    'application/json',
    input.holdsFiles ? 'multipart/form-data' : 'application/x-www-form-urlencoded',
  ]
  return Object.fromEntries(toList(options.when?.consumes ?? usual).map((type) => [type, { schema }]))
}

/** Only `process()` knows its status, so an unsafe method is described by ranges. */
function successOf(
  { options: { output, form }, offers }: Command,
  method: string,
  schemas: JsonSchemas,
): Operation['responses'] {
  const shown = form && method === 'GET' ? offers.all.filter(({ format }) => format === 'html') : offers.all
  const content = Object.fromEntries(
    shown.map(({ type, format }) => [
      type,
      format === 'json' && output ? { schema: schemas.convert(output, 'output') } : {},
    ]),
  )
  return method === 'GET'
    ? { 200: { description: 'Success', content } }
    : { '2XX': { description: 'Success', content }, 303: { description: 'Done; see Location' } }
}
