import { toList } from '../../core/base/values.js'
import type { Command } from '../../core/commands/command.js'
import type { Route } from '../../core/commands/routes.js'
import { SIGNATURE_FIELD } from '../../core/commands/signed-links.js'
import type { Shape } from '../../core/input/shape.js'
import { accessInWords } from './access.js'
import type { JsonSchema, JsonSchemas } from './json-schemas.js'
import {
  conditionParameters,
  DEEP_OBJECT,
  isRequired,
  namedParameters,
  type Parameter,
  pathParameters,
  queryParameters,
  uniqueParameters,
} from './parameters.js'
import { type OwnStatuses, reasonOf } from './statuses.js'

export type Content = Record<string, { schema?: JsonSchema; encoding?: object }>

export interface Operation {
  operationId: string
  summary?: string
  description?: string
  parameters: Parameter[]
  requestBody?: { required: boolean; content: Content }
  responses: Record<string, { description: string; content?: Content }>
  security?: object[]
  servers?: object[]
}

/** One way to call a command. */
export interface Call {
  command: Command
  route: Route
  method: string
  /** What the path's template calls the route's variables. */
  variableNames: readonly string[]
  errorContent: Content
  own: OwnStatuses
}

const URL_ENCODED = 'application/x-www-form-urlencoded'

const SIGNATURE: Parameter = {
  name: SIGNATURE_FIELD,
  in: 'query',
  required: true,
  schema: { type: 'string' },
}

const onlyShowsForm = ({ command: { form }, method }: Call) =>
  method === 'GET' && form !== undefined && form.method !== 'GET'

const variablesOf = ({ command, route }: Call) => [...(command.host?.variables ?? []), ...route.variables]

const fieldsBesidePath = (call: Call) =>
  [...(call.command.input?.fields ?? [])].filter(([name]) => !variablesOf(call).includes(name))

export function operationOf(call: Call, schemas: JsonSchemas): Operation {
  const { command, route, method } = call
  const { input, options } = command
  const hasBody = !['GET', 'HEAD', 'OPTIONS', 'DELETE'].includes(method)
  const inQuery = hasBody || onlyShowsForm(call) ? [] : fieldsBesidePath(call)

  return {
    operationId: `${method.toLowerCase()}${command.name.replace(/(?:^|\W)(\w)/g, (_, letter: string) => letter.toUpperCase())}`,
    summary: options.summary,
    description: accessInWords(command),
    parameters: uniqueParameters([
      ...pathParameters(command, route, call.variableNames, schemas),
      ...conditionParameters(options.when?.params, 'query'),
      ...conditionParameters(options.when?.headers, 'header'),
      ...inQuery.flatMap(([name, shape]) => queryParameters(name, shape, schemas)),
      ...(options.signed ? [SIGNATURE] : []),
      ...namedParameters(command.headers, 'header', schemas),
      ...namedParameters(command.cookies, 'cookie', schemas),
    ]),
    requestBody: hasBody && input ? bodyOf(call, input, schemas) : undefined,
    responses: { ...successOf(call, schemas), ...ownAnswersOf(call), ...refusalsOf(call) },
  }
}

function bodyOf(call: Call, input: Shape, schemas: JsonSchemas): Operation['requestBody'] {
  const fields = fieldsBesidePath(call)
  const needed = fields.filter(([, shape]) => isRequired(shape))
  const variables = variablesOf(call)
  const whole = schemas.convert(input.schema, 'input')
  const schema = variables.length > 0 ? withoutFields(schemas.resolve(whole), variables) : whole
  const usualTypes = [
    // JSON cannot carry a file.
    ...(needed.some(([, shape]) => shape.kind === 'file') ? [] : ['application/json']),
    input.holdsFiles ? 'multipart/form-data' : URL_ENCODED,
  ]
  const objects = fields.filter(([, shape]) => shape.kind === 'object')
  const encoding =
    objects.length > 0 ? Object.fromEntries(objects.map(([name]) => [name, DEEP_OBJECT])) : undefined
  const types = toList(call.command.options.when?.consumes ?? usualTypes)
  return {
    required: needed.length > 0,
    content: Object.fromEntries(
      types.map((type) => [type, type.endsWith('json') ? { schema } : { schema, encoding }]),
    ),
  }
}

/** Also in each member of a union or an intersection. */
function withoutFields(schema: JsonSchema, names: readonly string[]): JsonSchema {
  const isKept = (name: string) => !names.includes(name)
  const inEach = (members: JsonSchema[] | undefined) => members?.map((member) => withoutFields(member, names))
  const { properties } = schema
  return {
    ...schema,
    properties: properties && Object.fromEntries(Object.entries(properties).filter(([name]) => isKept(name))),
    required: schema.required?.filter(isKept),
    anyOf: inEach(schema.anyOf),
    oneOf: inEach(schema.oneOf),
    allOf: inEach(schema.allOf),
  }
}

/** Only `process()` knows its status, so an unsafe method is described by a range. */
function successOf(call: Call, schemas: JsonSchemas): Operation['responses'] {
  const success = { description: 'Success', content: contentOf(call, schemas) }
  if (call.own.onlyRedirects && !onlyShowsForm(call) && call.command.form?.method !== 'GET') return {}
  return { [call.method === 'GET' ? 200 : '2XX']: success }
}

function ownAnswersOf(call: Call): Operation['responses'] {
  const statuses = onlyShowsForm(call) ? [] : call.own.statuses
  return Object.fromEntries(
    statuses.map((status) => [
      status,
      { description: reasonOf(status), content: status >= 400 ? call.errorContent : undefined },
    ]),
  )
}

function contentOf(call: Call, schemas: JsonSchemas): Content {
  const { options, offers, form } = call.command
  const { output, formats = [], when } = options
  if (onlyShowsForm(call)) return { 'text/html': {} }
  // Without these options, a command may answer with a page, a download or anything else.
  const isDeclared = output ?? (formats.length > 0 || form?.method === 'GET')
  const types = toList(when?.produces ?? (isDeclared ? offers.types : '*/*'))
  const isOutput = (type: string) =>
    offers.all.some((offer) => offer.type === type && offer.format === 'json')
  return Object.fromEntries(
    types.map((type) => [
      type,
      output && isOutput(type) ? { schema: schemas.convert(output, 'output') } : {},
    ]),
  )
}

function refusalsOf(call: Call): Operation['responses'] {
  const { access, input, rateLimit, options, scopes, Class } = call.command
  const problem = (description: string) => ({ description, content: call.errorContent })
  const hasValidators = 'etag' in Class.prototype || 'lastModified' in Class.prototype
  // A variable that is not valid is a 404.
  const hasFields = input && (fieldsBesidePath(call).length > 0 || input.fields.size === 0)
  const mayBeInvalid = (hasFields || options.validate) && !onlyShowsForm(call)
  return {
    ...(hasValidators && call.method === 'GET' && { 304: { description: 'Not modified' } }),
    ...(options.signed && { 403: problem('The link is not valid'), 410: problem('The link has expired') }),
    ...((access.length > 0 || options.allow) && { 401: problem('Not signed in') }),
    ...((access.some((rule) => rule !== 'user') || options.allow) && { 403: problem('Not allowed') }),
    ...((call.route.variables.length > 0 || options.load || scopes.length > 0) && {
      404: problem('Not found'),
    }),
    ...(hasValidators && { 412: problem('A precondition has failed') }),
    ...(mayBeInvalid && { 422: problem('The input is not valid') }),
    ...(rateLimit && { 429: problem('Too many requests') }),
  }
}
