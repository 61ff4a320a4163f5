import { z } from 'zod'

export type JsonSchema = z.core.JSONSchema.BaseSchema
type Schema = z.core.$ZodType
type Side = 'input' | 'output'

/** Converts zod schemas, and keeps those that refer to themselves for `components`. */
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
    // A reference starts at the root of its document, which is now the whole description.
    const name = `Schema${Object.keys(this.components).length + 1}`
    const text = JSON.stringify({ ...converted, $schema: undefined })
    const moved = JSON.parse(
      text.replaceAll('"$ref":"#', `"$ref":"#/components/schemas/${name}`),
    ) as JsonSchema
    if (text.includes('"$ref":"#')) this.components[name] = moved
    return moved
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
