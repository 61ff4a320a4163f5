import { isDeepStrictEqual } from 'node:util'
import { z } from 'zod'

export type JsonSchema = z.core.JSONSchema.BaseSchema
type Schema = z.core.$ZodType
type Side = 'input' | 'output'

const COMPONENTS = '#/components/schemas/'
/** What OpenAPI allows as a component's name. zod's own names begin with underscores. */
const GIVEN_NAME = /^[a-z][\w.-]*$/i

/** Converts zod schemas, and keeps for `components` those that have an `id` or refer to themselves. */
export class JsonSchemas {
  readonly components: Record<string, JsonSchema> = {}
  /** The Sets and Maps that are being converted, one of which may hold itself. */
  readonly #open = new Set<Schema>()

  convert(schema: Schema, io: Side): JsonSchema {
    const converted = z.toJSONSchema(schema, {
      io,
      unrepresentable: 'any',
      override: ({ zodSchema, jsonSchema }) => void Object.assign(jsonSchema, this.#spelling(zodSchema, io)),
    })
    const whole = { ...converted, $schema: undefined }
    return this.#shareNamed(whole, io) ?? this.#keepWhole(whole)
  }

  /** The schema itself, where `schema` only refers to a component. */
  resolve(schema: JsonSchema): JsonSchema {
    return this.components[schema.$ref?.replace(COMPONENTS, '') ?? ''] ?? schema
  }

  /** Makes a component of each part that has an `id`. Undefined where a part has no name, or a taken one. */
  #shareNamed(whole: JsonSchema, io: Side): JsonSchema | undefined {
    // Defaults and transforms make a schema's two sides differ.
    const suffix = io === 'input' ? 'Input' : ''
    const text = JSON.stringify(whole)
    if (text.includes('"$ref":"#"')) return undefined
    const moved = text.replace(/"\$ref":"#\/\$defs\/([^"]+)"/g, `"$$ref":"${COMPONENTS}$1${suffix}"`)
    const { $defs = {}, ...schema } = JSON.parse(moved) as JsonSchema
    const parts = Object.entries($defs).map(([id, part]) => [id + suffix, part] as const)
    const isFree = (name: string, part: JsonSchema) =>
      !Object.hasOwn(this.components, name) || isDeepStrictEqual(this.components[name], part)
    if (!parts.every(([name, part]) => GIVEN_NAME.test(name) && isFree(name, part))) return undefined
    Object.assign(this.components, Object.fromEntries(parts))
    return schema
  }

  /** A reference starts at the root of its document, which is now the whole description. */
  #keepWhole(whole: JsonSchema): JsonSchema {
    let number = 1
    while (Object.hasOwn(this.components, `Schema${number}`)) number++
    const text = JSON.stringify(whole).replaceAll('"$ref":"#', `"$ref":"${COMPONENTS}Schema${number}`)
    return (this.components[`Schema${number}`] = JSON.parse(text) as JsonSchema)
  }

  /** How the server writes the types that JSON lacks. */
  #spelling(schema: z.core.$ZodTypes, io: Side): JsonSchema | undefined {
    const definition = schema._zod.def
    if (definition.type === 'date') return { type: 'string', format: 'date-time' }
    if (definition.type === 'bigint') return { type: 'string', pattern: '^-?\\d+$' }
    if ((definition.type !== 'set' && definition.type !== 'map') || this.#open.has(schema)) return undefined
    this.#open.add(schema)
    const value = this.convert(definition.valueType, io)
    this.#open.delete(schema)
    return definition.type === 'set'
      ? { type: 'array', uniqueItems: true, items: value }
      : { type: 'object', additionalProperties: value }
  }
}
