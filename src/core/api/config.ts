import { resolve } from 'node:path'
import { z } from 'zod'
import type { Awaitable } from '../base/awaitable.js'
import { describeIssues, FrontError } from '../base/front-error.js'
import type { FieldError } from '../base/http-error.js'
import { isTimeZone } from '../base/time-zones.js'
import type { Context, Services, User } from './context.js'
import type { FrontResponse } from './host.js'
import type { FileOutcome, FileSource, Outcome } from './outcomes.js'
import {
  accessSchema,
  callback,
  corsSchema,
  limitsSchema,
  milliseconds,
  oneOrMore,
  origin,
  rateLimitSchema,
  timerDelay,
} from './policies.js'
import type { ServiceTools } from './services.js'
import { isStore, type Store } from './store.js'

/** Middleware that runs around the commands whose names match `include` and not `exclude`. */
export interface Interceptor {
  /** For the log, and for `explain`. */
  name?: string
  /**
   * Globs of the command names that it runs for.
   * @default All
   */
  include?: string | readonly string[]
  /**
   * Globs of the command names that it leaves out.
   * @default None
   */
  exclude?: string | readonly string[]
  /** Runs after the guards, before the input is bound. An outcome answers in the command's place. */
  preHandle?(context: Context): Awaitable<Outcome | void>
  /**
   * Wraps `process()`. `next()` gives its outcome, or throws its error. It also throws for a `reject()`, so that a
   * transaction rolls back. An error of its own replaces the outcome, and so does an outcome that it returns.
   * @example around: (context, next) => context.services.db.transaction(next)
   */
  around?(context: Context, next: () => Promise<Outcome>): Awaitable<Outcome | void>
  /** Sees the outcome of `process()`, and may change it or return another. */
  postHandle?(context: Context, outcome: Outcome): Awaitable<Outcome | void>
  /** Always runs once `preHandle` has let the request through, for clean-up. It cannot change the response. */
  afterCompletion?(context: Context, error: Error | undefined): unknown
}

/** Middleware that wraps every request. It returns the response from `next()`, or an outcome of its own. */
export type Filter = (
  context: Context,
  next: () => Promise<FrontResponse>,
) => Awaitable<FrontResponse | Outcome | void>

/** A further representation of the models that commands forward. */
export interface Format {
  type: string
  render(model: never, context: Context): Awaitable<FileSource | string | FileOutcome>
}

/** An error as RFC 9457 describes it, with only what its client may know. */
export interface ProblemDetails {
  type: string
  title: string
  status: number
  detail?: string | undefined
  errors?: FieldError[] | undefined
  requestId: string
}

type FindUser = (key: string, services: Services) => Awaitable<User | undefined | null>

const HOUR = 3_600_000
const token = z.string().regex(/^[\w-]+$/, 'expected letters, digits, - and _')
const globs = oneOrMore(z.string().min(1)).optional()

const pathPrefix = z
  .string()
  .regex(/^(\/[\w.~-]+)*\/?$/, 'expected a path such as /shop')
  .default('/')
  .transform((path) => path.replace(/\/$/, ''))

const assetAddress = z.string().regex(/^(?!.*\/\.*\/)\/[^?#]*$/, 'expected a path such as /vendor/htmx.js')
const packagePath = z
  .string()
  .regex(
    /^(?!.*\/\.\.(\/|$))(@[\w.-]+\/)?\w[\w.-]*(\/[^\\]*)?$/,
    "expected a package's file or folder, such as htmx.org/dist/htmx.min.js",
  )

const MIN_SECRET_LENGTH = 32
const secret = z
  .union([z.string(), z.array(z.string().optional()).readonly()], 'expected a text, or a list of them')
  // A variable of the environment that is empty or not set is no secret.
  .transform((given) => [given].flat().filter((one): one is string => Boolean(one)))
  .refine(
    (secrets) => secrets.every(({ length }) => length >= MIN_SECRET_LENGTH),
    `expected at least ${MIN_SECRET_LENGTH} characters. Make one with "openssl rand -base64 32"`,
  )
  .transform((secrets) => (secrets.length > 0 ? secrets : undefined))

const sessionCookie = z
  .strictObject({
    name: token.default('sid'),
    domain: z
      .string()
      .regex(/^(\.?[a-z\d-]+(\.[a-z\d-]+)*)?$/i, 'expected a host name such as example.org')
      .optional(),
    sameSite: z.enum(['lax', 'strict', 'none']).default('lax'),
    secure: z.boolean().optional(),
  })
  .refine(
    ({ name, domain }) => !(/^__Host-/i.test(name) && domain),
    'browsers drop a __Host- cookie that has a domain',
  )
  .refine(
    ({ name, sameSite, secure }) =>
      secure !== false || !(/^__(Host|Secure)-/i.test(name) || sameSite === 'none'),
    'browsers drop a __Host-, __Secure- or SameSite=None cookie that is not secure',
  )

/** Single directives of a Content-Security-Policy. `true` is one without a value, and `false` removes one. */
const directives = z.record(
  z.string().regex(/^[a-z][a-z-]*$/, 'expected a directive such as img-src'),
  z.union([z.string().regex(/^(?!.*[;,])[ -~]*$/, 'expected sources, without ; or ,'), z.boolean()]),
)

const securityHeaders = z
  .record(token, z.union([z.string().regex(/^[ -~]+$/), z.literal(false), directives]))
  .refine(
    (headers) =>
      Object.entries(headers).every(
        ([name, value]) =>
          typeof value !== 'object' || /^content-security-policy(-report-only)?$/i.test(name),
      ),
    'only Content-Security-Policy takes an object',
  )

const interceptorShape = z.object({
  name: z.string().optional(),
  include: globs,
  exclude: globs,
  preHandle: callback().optional(),
  around: callback().optional(),
  postHandle: callback().optional(),
  afterCompletion: callback().optional(),
})

// Checked in place, since a copy would cut an instance of a class off from its methods and fields.
const interceptor = z.custom<Interceptor>().superRefine((value, context) => {
  const shape = value?.constructor === Object ? interceptorShape.strict() : interceptorShape
  for (const { message, path } of shape.safeParse(value).error?.issues ?? []) {
    context.addIssue({ code: 'custom', message, path })
  }
})

const configSchema = z.strictObject({
  root: z.string().default('.'),
  commands: z.string().default('src/commands'),
  views: z.string().default('views'),
  public: z.string().default('public'),
  assets: z.record(assetAddress, packagePath).default({}),
  immutable: z.array(z.string().regex(/^\//, 'expected a glob such as /build/**')).readonly().default([]),
  locales: z.string().default('locales'),
  defaultLocale: z.string().optional(),
  timeZone: z
    .union(
      [
        z.string().refine(isTimeZone, 'expected a zone such as Europe/Berlin'),
        callback<(context: Context) => string | undefined | null>(),
      ],
      'expected a zone such as Europe/Berlin, or a function',
    )
    .optional(),
  dates: z.literal('instants').optional(),
  release: z.string().optional(),
  home: z.string().optional(),
  origin: origin.optional(),
  secret: secret.optional(),
  basePath: pathPrefix,
  proxyPrefix: pathPrefix,
  commandParameter: z.union([token, z.literal(false)]).default('command'),
  services: callback<(tools: ServiceTools) => Awaitable<Services>>().optional(),
  auth: z
    .strictObject({
      default: accessSchema.default('public'),
      rules: z.record(z.string().min(1), accessSchema).default({}),
      login: z.string().optional(),
      bearer: callback<FindUser>().optional(),
      loadUser: callback<FindUser>().optional(),
      authenticate: callback<(context: Context) => Awaitable<User | undefined | null | void>>().optional(),
      stamp: callback<(user: User, services: Services) => Awaitable<string | number | null>>().optional(),
    })
    .refine(({ stamp, loadUser }) => !stamp || loadUser, '"stamp" needs "loadUser", which gives it the user')
    .prefault({}),
  interceptors: z.array(interceptor).default([]),
  filters: z.array(callback<Filter>()).default([]),
  errors: z
    .array(
      z.strictObject({
        type: callback<abstract new (...args: never[]) => Error>(),
        status: z.int().min(400).max(599),
        view: z.string().optional(),
        message: z.string().optional(),
      }),
    )
    .default([]),
  errorBody: callback<(problem: ProblemDetails, context: Context) => unknown>().optional(),
  resolvers: z.array(callback<(context: Context) => Awaitable<string | undefined | void>>()).default([]),
  formats: z
    .record(
      token.refine((name) => name !== 'html' && name !== 'json', 'html and json are built in'),
      z.strictObject({
        type: z.string().regex(/^[\w.+-]+\/[\w.+-]+$/, 'expected a media type such as text/csv'),
        render: callback<Format['render']>(),
      }),
    )
    .default({}),
  helpers: z.record(z.string(), callback<(...args: never[]) => unknown>()).default({}),
  theme: callback<(context: Context) => Awaitable<string | undefined>>().optional(),
  optimizeViews: z.boolean().default(true),
  session: z
    .strictObject({
      store: z.custom<Store>(isStore, 'expected a store').optional(),
      maxMemory: z
        .int()
        .positive()
        .default(32 * 1024 * 1024),
      idleTimeout: milliseconds.default(2 * HOUR),
      absoluteTimeout: milliseconds.default(24 * HOUR),
      rememberTimeout: milliseconds.default(30 * 24 * HOUR),
      formTimeout: milliseconds.default(2 * HOUR),
      header: token.toLowerCase().optional(),
      cookie: sessionCookie.prefault({}),
    })
    .prefault({}),
  cors: corsSchema.optional(),
  trustedOrigins: z.array(origin).default([]),
  rateLimit: rateLimitSchema.optional(),
  limits: limitsSchema.default({}),
  timeout: timerDelay.default(30_000),
  securityHeaders: z.union([z.literal(false), securityHeaders]).default({}),
  compression: z.boolean().default(false),
  watch: z.boolean().default(false),
})

/** define-config.ts explains each key. */
export type ConfigInput = z.input<typeof configSchema>
/** A config with its defaults filled in and its folders made absolute. */
export type Settings = z.output<typeof configSchema>

export function settingsFrom(config: unknown): Settings {
  const { data, error } = configSchema.safeParse(config)
  if (error) throw new FrontError('FC_CONFIG_INVALID', `The config is not valid. ${describeIssues(error)}`)
  const root = resolve(data.root)
  return {
    ...data,
    trustedOrigins: data.origin ? [...data.trustedOrigins, data.origin] : data.trustedOrigins,
    root,
    commands: resolve(root, data.commands),
    views: resolve(root, data.views),
    public: resolve(root, data.public),
    locales: resolve(root, data.locales),
  }
}
