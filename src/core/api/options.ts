import { z } from 'zod'
import type { Awaitable } from '../base/awaitable.js'
import { isRecord, isThenable } from '../base/values.js'
import type { Context, User } from './context.js'
import {
  type Access,
  accessSchema,
  callback,
  corsSchema,
  type Cors,
  type GivenLimits,
  limitsSchema,
  methodList,
  METHODS,
  milliseconds,
  oneOrMore,
  type RateLimit,
  rateLimitSchema,
  timerDelay,
} from './policies.js'

type Method = (typeof METHODS)[number]
type OneOrMore = string | readonly string[]
type Expected = Record<string, string | boolean>
type Optional<Fields> = { [Name in keyof Fields]?: Fields[Name] | undefined }

/** Values, `{ value, label }` objects, or an object from value to label. */
export type Offered = readonly unknown[] | Readonly<Record<string, unknown>>

export interface ScopeOptions {
  /** What stands before the path of each command, such as `/o/:org`. */
  path?: string | undefined
  /** The host names at which the commands answer, such as `:org.app.example`. */
  host?: string | undefined
  /** Finds the scope's record, by `request.params`. Nothing found is a 404. */
  load: (context: Context) => unknown
  /** The roles that the user has in this scope, beside their own. */
  roles?(this: void, record: unknown, context: Context): Awaitable<readonly string[] | undefined>
}

/**
 * What `FrontCommand.with()` takes. It is written out, since to derive it from the schema would cost an application's
 * compiler a tenth of a second after every edit.
 */
export type CommandOptions = Optional<{
  /**
   * The zod schema that validates the path's variables, the query and the body, and gives `this.input`.
   * @default None
   * @example input: z.object({ title: z.string().min(1), page: z.int().default(1) })
   */
  input: z.ZodType
  /**
   * A zod object for the request's headers, which gives `this.headers`.
   * @default None
   * @example headers: z.object({ 'x-count': z.int().default(0) })
   */
  headers: z.ZodType
  /**
   * A zod object for the request's cookies, which gives `this.cookies`.
   * @default None
   * @example cookies: z.object({ dark: z.boolean().optional() })
   */
  cookies: z.ZodType
  /**
   * A zod schema with which `forward()` also answers JSON. Only its fields are sent.
   * @default HTML only
   * @example output: z.object({ title: z.string() })
   */
  output: z.ZodType
  /**
   * The HTTP methods that it answers.
   * @default GET, and with `form` the form's method
   * @example methods: ['POST']
   */
  methods: readonly Method[]
  /**
   * The route: a pattern or a list of them, each perhaps with a method in front.
   * @default Its name, as in `/add-book`
   * @example path: ['/books/:id/edit', 'PUT /books/:id']
   */
  path: OneOrMore
  /**
   * Its conditions on a path that commands share: `params`, `headers`, `consumes` and `produces`.
   * @default None
   * @example when: { params: { do: 'delete' } }
   */
  when: Optional<{ params: Expected; headers: Expected; consumes: OneOrMore; produces: OneOrMore }>
  /**
   * Authorization: `'public'`, `'user'`, `{ role }`, or a function of the context.
   *
   * The config's `auth.rules` hold as well.
   * @default The config's `auth.default`
   * @example access: { role: 'admin' }
   */
  access: Access
  /**
   * A parent record or a tenant, by name: its `path` or `host`, its `load`, and the `roles` that it gives.
   *
   * The record is `this.scope.<name>`, and links inherit its variables. Scopes add up, one in each `with()`.
   * @default None
   * @example
   * scope: {
   *   book: { path: '/books/:book', load: ({ request, services }) => services.books.find(Number(request.params.book)) },
   * }
   */
  scope: Record<string, ScopeOptions>
  /**
   * The view of its form, or `{ view, layout, method, merge, keepFiles }`.
   *
   * GET shows the form, and invalid input shows it again. With `merge: true`, two people's edits of one record both
   * stand. With `keepFiles: true`, a chosen file outlives a refusal. With `method: 'GET'` it is a search form.
   * @default None
   * @example form: { view: 'edit-book', merge: true }
   */
  form:
    | string
    | ({ view: string } & Optional<{
        layout: string | false
        method: Method
        merge: boolean
        keepFiles: boolean
      }>)
  /**
   * For each field, the values that it may have, or a function that gives them.
   *
   * `inputFor` draws them, and any other value is an error at its field. Those of a base hold as well.
   * @default Any value that fits the schema
   * @example
   * input: z.object({ size: z.string() }),
   * choices: { size: { s: 'Small', l: 'Large' } }
   */
  choices: Record<string, Offered | ((context: Context & { readonly record: unknown }) => Awaitable<Offered>)>
  /**
   * Finds `this.record`. Nothing found is a 404.
   *
   * It runs after the guards, with the valid fields of the path and the query. A form starts from the record.
   * @default None
   * @example
   * path: '/books/:id',
   * input: z.object({ id: z.int() }),
   * load: ({ input, services }) => services.books.find(input.id)
   */
  load: (context: Context) => unknown
  /**
   * Authorization for one record: whether this user may use the command on it.
   *
   * It runs after `load`, and the view helper `can` asks it too, so it is synchronous. False is a 403, or the sign-in
   * page. A base's rule holds as well.
   * @default All may
   * @example
   * path: '/books/:id',
   * input: z.object({ id: z.int() }),
   * load: ({ input, services }) => services.books.find(input.id),
   * allow: ({ user, record }) => record.ownerId === user?.id
   */
  allow: (
    subject: { readonly user: User | undefined; readonly record: unknown } & Pick<Context, 'scope'>,
  ) => boolean
  /**
   * It answers only at links that `urlFor` made for it, for `expiresIn` milliseconds.
   *
   * A changed link is a 403, and an expired one a 410. It needs the config's `secret`.
   * @default Off
   * @example signed: { expiresIn: 60 * 60_000 }
   */
  signed: { expiresIn: number }
  /**
   * Validation that the schema cannot do. It returns a message for each field that is wrong.
   *
   * It runs also when the schema has failed, with the fields that passed.
   * @default None
   * @example
   * input: z.object({ name: z.string() }),
   * validate: ({ input }) => ({ name: input.name === 'admin' && 'This name is taken.' })
   */
  validate: (context: Context & { readonly record: unknown }) => Awaitable<Findings>
  /**
   * The `{{#fragment}}` block or the partial that answers when htmx asks.
   * @default The whole page
   * @example fragment: 'results'
   */
  fragment: string
  /**
   * Gives the form a one-time token, so that a double click or a reload cannot run `process()` twice.
   * @default false
   * @example
   * form: 'order',
   * once: true
   */
  once: boolean
  /**
   * The names, from the config's `formats`, in which `forward()` also answers.
   * @default None
   * @example formats: ['csv']
   */
  formats: readonly string[]
  /**
   * The `Cache-Control` of its answers to GET.
   *
   * An answer that is one visitor's own is made private all the same.
   * @default None
   * @example cache: 'public, max-age=60'
   */
  cache: string
  /**
   * `true` turns CSRF protection off for this command, as for a form that another site posts.
   * @default false
   */
  crossSite: boolean
  /**
   * Replaces the config's `cors`. `false` turns it off.
   * @default The config's
   * @example cors: { origin: '*' }
   */
  cors: false | Cors
  /**
   * A rate limit with a count of its own, in place of the config's. `false` turns it off.
   * @default The config's
   * @example rateLimit: { max: 10, window: 60_000, methods: ['POST'] }
   */
  rateLimit: false | RateLimit
  /**
   * The milliseconds that this command has.
   * @default The config's
   * @example timeout: 120_000
   */
  timeout: number
  /**
   * Replaces the config's `limits`, one by one.
   * @default The config's
   * @example limits: { fileSize: 2 * 1024 * 1024 }
   */
  limits: GivenLimits
  /**
   * One line for `list` and `openapi`.
   * @default None
   * @example summary: 'Change a book'
   */
  summary: string
}>

const schema = z
  .custom<z.ZodType>((value) => value instanceof z.ZodType, { error: ({ input }) => whyNoSchema(input) })
  .optional()
const mediaTypes = oneOrMore(
  z
    .string()
    .regex(/^[^/\s]+\/[^/\s]+$/, 'expected a media type')
    .toLowerCase(),
).optional()
const expectations = z.record(z.string(), z.union([z.string(), z.boolean()])).optional()
const pattern = z.string().regex(/^((GET|POST|PUT|PATCH|DELETE) )?\//, 'expected /path or METHOD /path')

const longForm = z.strictObject({
  view: z.string(),
  layout: z.union([z.string(), z.literal(false)]).optional(),
  method: z.enum(METHODS).optional(),
  merge: z.boolean().optional(),
  keepFiles: z.boolean().optional(),
})

const choicesSchema = z.custom<NonNullable<CommandOptions['choices']>[string]>(
  (value) => typeof value === 'function' || Array.isArray(value) || isRecord(value),
  'expected a list, an object from value to label, or a function',
)

const scopeSchema = z.strictObject({
  path: z
    .string()
    .regex(
      /^\/[^*]*[^*?/]$/,
      'expected a path such as /o/:org, with no optional part and no * or / at its end',
    )
    .optional(),
  host: z
    .string()
    .regex(
      /^(:\w+|[a-z\d-]+)(\.(:\w+|[a-z\d-]+))*(?<!:\w+)$/,
      'expected a host name such as :org.app.example, in lower case and without a port',
    )
    .optional(),
  load: callback<ScopeOptions['load']>(),
  roles: callback<ScopeOptions['roles']>().optional(),
})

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
  scope: z.record(z.string(), scopeSchema).optional(),
  form: z
    .union([z.string(), longForm], 'expected a view, or { view, layout, method, merge, keepFiles }')
    .optional(),
  choices: z.record(z.string(), choicesSchema).optional(),
  load: callback<CommandOptions['load']>().optional(),
  allow: callback<Allow>().optional(),
  signed: z.strictObject({ expiresIn: milliseconds }).optional(),
  validate: callback<Validate>().optional(),
  fragment: z.string().min(1).optional(),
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
} satisfies { [Name in keyof CommandOptions]-?: { _input: CommandOptions[Name] } })

/**
 * What `validate` returns: a message for each field that is wrong. The field `''` is the form as a whole. All that is
 * falsy means no error, so that `isWrong && 'Why.'` will do.
 */
export type Findings = Record<string, string | undefined | null | false> | undefined | null | false | void

/** The options for which `false` clears a base's. */
export const CLEARABLE = ['form', 'load', 'when', 'cache', 'signed', 'fragment'] as const

/** What one `with()` was given. */
export type GivenOptions = {
  [Name in keyof CommandOptions]:
    CommandOptions[Name] | (Name extends (typeof CLEARABLE)[number] ? false : never)
}

/** The later option wins, but request schemas add up, as their types on `this` do, and so do `scope`, `choices`, `allow` and `validate`. */
export function mergeOptions(base: CommandOptions, added: GivenOptions): CommandOptions {
  // `access: undefined`, as from a variable that is not set, must not take a base's guard away.
  const stated = Object.entries(added).filter(([name, value]) => value !== undefined || !(name in base))
  const merged: CommandOptions = { ...base, ...Object.fromEntries(stated) }
  for (const name of CLEARABLE) if (added[name] === false) delete merged[name]
  for (const source of ['input', 'headers', 'cookies'] as const) {
    const [first, second] = [base[source], added[source]]
    if (first && second) merged[source] = combine(first, second)
  }
  if (base.scope && added.scope) merged.scope = { ...base.scope, ...added.scope }
  if (base.choices && added.choices) merged.choices = { ...base.choices, ...added.choices }
  if (base.validate && added.validate) merged.validate = both(base.validate, added.validate)
  if (base.allow && added.allow) merged.allow = bothAllow(base.allow, added.allow)
  return merged
}

type Allow = NonNullable<CommandOptions['allow']>

function bothAllow(first: Allow, second: Allow): Allow {
  return (subject) => {
    const answer = first(subject)
    // A promise is handed on to be refused, and must not pass for a yes.
    return answer && !isThenable(answer) ? second(subject) : answer
  }
}

type Validate = NonNullable<CommandOptions['validate']>

function both(first: Validate, second: Validate): Validate {
  return async (context) => {
    const errors = [await first(context), await second(context)].flatMap((found) =>
      Object.entries(found || {}),
    )
    return Object.fromEntries(errors.filter(([, message]) => message))
  }
}

function combine(first: z.ZodType, second: z.ZodType): z.ZodType {
  // The start names a schema of the wrong zod, which must not be hidden inside one of ours.
  const foreign = [first, second].find((one) => !(one instanceof z.ZodType))
  if (foreign) return foreign
  if (!(first instanceof z.ZodObject && second instanceof z.ZodObject)) return z.intersection(first, second)
  return new z.ZodObject({
    ...second.def,
    shape: { ...first.shape, ...second.shape },
    catchall: second.def.catchall ?? first.def.catchall,
    checks: [...(first.def.checks ?? []), ...(second.def.checks ?? [])],
  })
}

function whyNoSchema(value: unknown): string {
  const needed = `expected a zod schema. It needs zod 4.1 or later, as "import { z } from 'zod'"`
  if (!isRecord(value)) return 'expected a zod schema'
  if ('_zod' in value) return `${needed}, and this one is from zod/mini`
  return '_def' in value ? `${needed}, and this one is from zod 3` : 'expected a zod schema'
}
