/** Settings that the config gives to all commands, and that one command may give to itself. */
import { z } from 'zod'
import type { Awaitable } from '../base/awaitable.js'
import type { Context } from './context.js'

export const callback = <Fn>() => z.custom<Fn>((value) => typeof value === 'function', 'expected a function')
export const oneOrMore = <Item extends z.ZodType>(item: Item) =>
  z.union([item, z.array(item).min(1).readonly()])

export const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const
export const methodList = z.array(z.enum(METHODS)).min(1).readonly()
export const milliseconds = z.int().positive()
/** A longer delay would overflow a timer, which then fires at once. */
export const timerDelay = milliseconds.max(2 ** 31 - 1)
export const origin = z
  .string()
  .refine((text) => URL.parse(text)?.origin === text, 'expected an origin such as https://example.org')

export const accessSchema = z.union(
  [
    z.enum(['public', 'user']),
    z.strictObject({ role: oneOrMore(z.string()) }),
    callback<(context: Context) => Awaitable<boolean>>(),
  ],
  "expected 'public', 'user', { role } or a function",
)
export type AccessWith<Predicate> = 'public' | 'user' | { role: string | readonly string[] } | Predicate
export type Access = AccessWith<(context: Context) => Awaitable<boolean>>

export const corsSchema = z
  .strictObject({
    origin: z.union(
      [z.literal('*'), oneOrMore(origin)],
      "expected '*' or origins such as https://example.org",
    ),
    credentials: z.boolean().optional(),
    headers: z.array(z.string()).readonly().optional(),
    expose: z.array(z.string()).readonly().optional(),
    maxAge: z.int().nonnegative().optional(),
  })
  .refine((cors) => !(cors.origin === '*' && cors.credentials), "credentials need named origins, not '*'")
export type Cors = {
  origin: string | readonly string[]
  credentials?: boolean | undefined
  headers?: readonly string[] | undefined
  expose?: readonly string[] | undefined
  maxAge?: number | undefined
}

export const rateLimitSchema = z.strictObject({
  max: z.int().positive(),
  window: milliseconds,
  by: z.enum(['address', 'user']).optional(),
  methods: methodList.optional(),
})
export type RateLimit = {
  max: number
  window: number
  by?: 'address' | 'user' | undefined
  methods?: readonly (typeof METHODS)[number][] | undefined
}
/** Commands that share a bucket share their counts. */
export type BucketedLimit = RateLimit & { bucket: string }

export const DEFAULT_LIMITS = {
  body: 1024 * 1024,
  fields: 1000,
  depth: 10,
  files: 20,
  fileSize: 10 * 1024 * 1024,
  bodyTimeout: 10_000,
  sendTimeout: 60_000,
}
export type Limits = typeof DEFAULT_LIMITS

const count = z.int().positive().optional()
export const limitsSchema = z.strictObject({
  body: count,
  fields: count,
  depth: count,
  files: count,
  fileSize: count,
  bodyTimeout: timerDelay.optional(),
  sendTimeout: timerDelay.optional(),
})

export type GivenLimits = {
  /**
   * The bytes of a body, apart from its files.
   * @default 1024 * 1024
   */
  body?: number | undefined
  /**
   * The fields of a form or a query, and the values in JSON.
   * @default 1000
   */
  fields?: number | undefined
  /**
   * How deep fields may be nested.
   * @default 10
   */
  depth?: number | undefined
  /**
   * The files in one request.
   * @default 20
   */
  files?: number | undefined
  /**
   * The bytes of one file.
   * @default 10 * 1024 * 1024
   */
  fileSize?: number | undefined
  /**
   * The milliseconds that a client has for each further 1 KB of its body.
   * @default 10_000
   */
  bodyTimeout?: number | undefined
  /**
   * How many milliseconds a response may wait for a client that reads nothing. Then it is cut off, and its source
   * is closed. A stream with nothing to send is never cut off.
   * @default 60_000
   */
  sendTimeout?: number | undefined
}

/** A later limit wins, unless it is undefined. */
export function mergeLimits(...given: (GivenLimits | undefined)[]): Limits {
  const stated = given
    .flatMap((limits) => Object.entries(limits ?? {}))
    .filter(([, limit]) => limit !== undefined)
  return { ...DEFAULT_LIMITS, ...Object.fromEntries(stated) }
}
