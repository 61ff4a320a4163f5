import type { Command } from '../../core/commands/command.js'
import type { Route } from '../../core/commands/routes.js'
import { convert } from '../../core/input/convert.js'
import { childName } from '../../core/input/field-names.js'
import type { Shape } from '../../core/input/shape.js'
import type { JsonSchema, JsonSchemas } from './json-schemas.js'

export interface Parameter {
  name: string
  in: 'path' | 'query' | 'header' | 'cookie'
  required: boolean
  schema: JsonSchema
  description?: string
  style?: 'deepObject'
  explode?: true
}

/** OpenAPI's name for `filter[title]=a`. By default it would send `title=a`, or JSON. */
export const DEEP_OBJECT = { style: 'deepObject', explode: true } as const

const MAX_DEPTH = 4
const IN_QUERY = { isForm: false, maxItems: 0, hasDecimalComma: () => false }

/** An absent list is empty and an absent nullable is null, so more than `.optional()` decides. */
export function isRequired(shape: Shape): boolean {
  const absent = convert(undefined, shape, '', IN_QUERY)
  return !(shape.accepts(absent) ?? (shape.isOptional || absent !== undefined))
}

/** `names` are those of the path's template, which may have been another command's. */
export function pathParameters(
  { input }: Command,
  { parts }: Route,
  names: readonly string[],
  schemas: JsonSchemas,
): Parameter[] {
  const variables = parts.filter((part) => typeof part !== 'string')
  return variables.map(({ name, constraint }, index) => {
    const field = input?.fields.get(name)
    const schema: JsonSchema = field ? schemas.convert(field.schema, 'input') : { type: 'string' }
    if (constraint && schema.type === 'string') schema.pattern ??= `^${constraint}$`
    return { name: names[index] ?? name, in: 'path', required: true, schema }
  })
}

export function conditionParameters(
  expected: Record<string, string | boolean> | undefined,
  place: 'query' | 'header',
): Parameter[] {
  return Object.entries(expected ?? {})
    .filter(([, value]) => value !== false)
    .map(([name, value]) => ({
      name,
      in: place,
      required: true,
      schema: value === true ? {} : { const: value },
    }))
}

export function namedParameters(
  source: Shape | undefined,
  place: 'header' | 'cookie',
  schemas: JsonSchemas,
): Parameter[] {
  return [...(source?.fields ?? [])].map(([name, shape]) => ({
    name,
    in: place,
    required: isRequired(shape),
    schema: schemas.convert(shape.schema, 'input'),
  }))
}

/** OpenAPI has a style for a flat object or list only, so anything deeper is described by the names of its parts. */
export function queryParameters(
  name: string,
  shape: Shape,
  schemas: JsonSchemas,
  above: readonly Shape[] = [],
): Parameter[] {
  const parts = partsOf(shape)
  const isFlat = parts.every(([, part]) => partsOf(part).length === 0)
  if (isFlat) {
    const isObject = shape.kind === 'object' || shape.fields.size > 0
    const schema = schemas.convert(shape.schema, 'input')
    return [{ name, in: 'query', required: isRequired(shape), schema, ...(isObject && DEEP_OBJECT) }]
  }
  // A schema that refers to itself is described to its first repetition.
  if (above.some(({ definition }) => definition === shape.definition) || above.length > MAX_DEPTH) return []
  const hint = shape.kind === 'list' ? { description: 'Further items have the next numbers.' } : {}
  return parts
    .flatMap(([key, part]) => queryParameters(childName(name, key), part, schemas, [...above, shape]))
    .map((parameter) => ({ ...hint, ...parameter, required: parameter.required && isRequired(shape) }))
}

function partsOf(shape: Shape): [key: string, part: Shape][] {
  const item = shape.kind === 'list' && shape.child('0')
  return item ? [['0', item]] : [...shape.fields]
}

export const isSameParameter = (one: Parameter, other: Parameter) =>
  one.name === other.name && one.in === other.in

export function uniqueParameters(all: Parameter[]): Parameter[] {
  return all.filter((one, index) => all.findIndex((other) => isSameParameter(one, other)) === index)
}
