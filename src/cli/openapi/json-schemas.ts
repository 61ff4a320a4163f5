import { z } from 'zod'

export type JsonSchema = z.core.JSONSchema.BaseSchema

/** Converts zod schemas, and keeps those that refer to themselves for `components`. */
export class JsonSchemas {
  readonly components: Record<string, JsonSchema> = {}

  convert(schema: z.core.$ZodType, io: 'input' | 'output'): JsonSchema {
    const converted = z.toJSONSchema(schema, {
      io,
      unrepresentable: 'any',
      override({ zodSchema, jsonSchema }) {
        if (zodSchema._zod.def.type === 'date') {
          Object.assign(jsonSchema, { type: 'string', format: 'date-time' })
        }
      },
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
}
