import { isDeepStrictEqual } from 'node:util'
import type { JsonSchema } from './json-schemas.js'
import type { Content, Operation } from './operation.js'
import { isSameParameter, type Parameter, uniqueParameters } from './parameters.js'

/** OpenAPI has one operation for a method and a path, so commands that differ by `when`, a pattern or a host share it. */
export function merge(first: Operation, second: Operation, usualServer: object): Operation {
  const responses = { ...second.responses }
  for (const [status, response] of Object.entries(first.responses)) {
    const content = response.content && mergeContent(response.content, responses[status]?.content)
    responses[status] = { ...response, content }
  }
  const parameters = uniqueParameters([...first.parameters, ...second.parameters]).map((parameter) =>
    mergeParameter(parameter, first, second),
  )
  const requestBody = (first.requestBody ?? second.requestBody) && {
    required: Boolean(first.requestBody?.required && second.requestBody?.required),
    content: mergeContent(first.requestBody?.content, second.requestBody?.content),
  }
  const all = [first, second].flatMap(({ servers }) => servers ?? [usualServer])
  const distinct = all.filter(
    (one, index) => all.findIndex((other) => isDeepStrictEqual(one, other)) === index,
  )
  const servers = (first.servers ?? second.servers) && distinct
  return { ...first, parameters, responses, requestBody, servers }
}

function mergeParameter(parameter: Parameter, first: Operation, second: Operation): Parameter {
  const within = ({ parameters }: Operation) => parameters.find((other) => isSameParameter(other, parameter))
  const [one, other] = [within(first), within(second)]
  if (!one || !other) return { ...parameter, required: false }
  return { ...one, required: one.required && other.required, schema: either(one.schema, other.schema) }
}

function mergeContent(first: Content = {}, second: Content = {}): Content {
  const content = { ...second, ...first }
  for (const [type, one] of Object.entries(first)) {
    const other = second[type]
    if (other) {
      content[type] = { ...one, schema: one.schema && other.schema && either(one.schema, other.schema) }
    }
  }
  return content
}

const either = (one: JsonSchema, other: JsonSchema): JsonSchema =>
  isDeepStrictEqual(one, other) ? one : { anyOf: [one, other] }
