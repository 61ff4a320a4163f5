import { z } from 'zod'
import {
  accessSchema,
  corsSchema,
  limitsSchema,
  methodList,
  oneOrMore,
  rateLimitSchema,
  timerDelay,
} from './policies.js'

const schema = z.custom<z.ZodType>((value) => value instanceof z.ZodType, 'expected a zod schema').optional()
const mediaTypes = oneOrMore(
  z
    .string()
    .regex(/^[^/\s]+\/[^/\s]+$/, 'expected a media type')
    .toLowerCase(),
).optional()
const expectations = z.record(z.string(), z.union([z.string(), z.boolean()])).optional()
const pattern = z.string().regex(/^((GET|POST|PUT|PATCH|DELETE) )?\//, 'expected /path or METHOD /path')

export const optionsSchema = z.strictObject({
  input: schema,
  headers: schema,
  cookies: schema,
  output: schema,
  methods: methodList.optional(),
  path: oneOrMore(pattern).optional(),
  when: z
    .strictObject({ params: expectations, headers: expectations, consumes: mediaTypes, produces: mediaTypes })
    .optional(),
  access: accessSchema.optional(),
  form: z.string().optional(),
  once: z.boolean().optional(),
  formats: z.array(z.string()).readonly().optional(),
  cache: z
    .string()
    .regex(/^[ -~]+$/, 'expected a Cache-Control value')
    .optional(),
  crossSite: z.boolean().optional(),
  cors: z.union([z.literal(false), corsSchema]).optional(),
  rateLimit: z.union([z.literal(false), rateLimitSchema]).optional(),
  timeout: timerDelay.optional(),
  limits: limitsSchema.optional(),
  summary: z.string().optional(),
})

/** What `FrontCommand.with()` takes. */
export type CommandOptions = z.input<typeof optionsSchema>

/** The later option wins, but request schemas add up, as their types on `this` do. */
export function mergeOptions(base: CommandOptions, added: CommandOptions): CommandOptions {
  const merged = { ...base, ...added }
  for (const source of ['input', 'headers', 'cookies'] as const) {
    const [first, second] = [base[source], added[source]]
    if (first && second) merged[source] = combine(first, second)
  }
  return merged
}

function combine(first: z.ZodType, second: z.ZodType): z.ZodType {
  if (!(first instanceof z.ZodObject && second instanceof z.ZodObject)) return z.intersection(first, second)
  return new z.ZodObject({
    ...second.def,
    shape: { ...first.shape, ...second.shape },
    catchall: second.def.catchall ?? first.def.catchall,
    checks: [...(first.def.checks ?? []), ...(second.def.checks ?? [])],
  })
}
