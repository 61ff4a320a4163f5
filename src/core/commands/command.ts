import picomatch from 'picomatch'
import type { z } from 'zod'
import type { Interceptor, Settings } from '../api/config.js'
import { CHAIN, type CommandClass, FrontCommand, OPTIONS } from '../api/front-command.js'
import { CLEARABLE, type GivenOptions, optionsSchema } from '../api/options.js'
import { type Access, type BucketedLimit, type Cors, type Limits, mergeLimits } from '../api/policies.js'
import { describeIssues, didYouMean, FrontError } from '../base/front-error.js'
import { toList } from '../base/values.js'
import { type Offers, offersOf } from '../http/negotiation.js'
import { shapeAtPath } from '../input/field-paths.js'
import { type Shape, shapeOf } from '../input/shape.js'
import { HostPattern } from './hosts.js'
import { conventionalPath, type Route, routesOf } from './routes.js'
import { type Scope, whyScopesClash } from './scopes.js'

export const UNKNOWN = 'Unknown'

/** A class may have statics of its own by these options' names, as release 1.0 allowed. */
const FREE_STATIC_NAMES = ['load', 'validate', 'fragment', 'crossSite', 'allow', 'signed', 'scope', 'choices']

/** A command as it was found in a file or handed to `register()`. */
export interface CommandSource {
  name: string
  /** Where it came from, for messages. */
  file: string
  /** Of its path, or else of its class. */
  line?: number
  exported: unknown
}

/** A command's file as a message names it. */
export function placeOf({ file, line }: Pick<CommandSource, 'file' | 'line'>): string {
  return line ? `${file}:${line}` : file
}

export interface Form {
  readonly view: string
  readonly layout?: string | false | undefined
  /** With GET it is a search form. */
  readonly method?: string | undefined
  /** Whether a save keeps what others have saved since the form was opened. */
  readonly merge?: boolean | undefined
  readonly keepFiles?: boolean | undefined
}

/** A command with all that can be worked out before a request arrives. */
export interface Command {
  readonly name: string
  /** The name as its file spells it, such as `admin/ImportCommand`. */
  readonly label: string
  readonly file: string
  readonly line: number | undefined
  readonly Class: CommandClass
  readonly options: z.output<typeof optionsSchema>
  readonly routes: readonly Route[]
  /** The pattern of its first route. */
  readonly path: string
  readonly methods: readonly string[]
  /** The variables of its host and of all its routes. */
  readonly variables: readonly string[]
  /** The outer first. */
  readonly scopes: readonly Scope[]
  /** Those of `variables` that belong to its scopes. */
  readonly scopeVariables: readonly string[]
  /** Undefined where it answers at any host. */
  readonly host: HostPattern | undefined
  /** All of these must hold. Empty means public. */
  readonly access: readonly Exclude<Access, 'public'>[]
  /** What can be asked of `access` before the scopes are loaded. Without scopes, all of it. */
  readonly accessBeforeScopes: Command['access']
  /** Whether it is the config's `auth.login`. */
  readonly isLogin: boolean
  readonly interceptors: readonly Interceptor[]
  /** Those among them that wrap `process()`. */
  readonly around: readonly Interceptor[]
  readonly form: Form | undefined
  /** The fields of `input` without which `load` does not run. */
  readonly needsOfLoad: readonly string[]
  readonly input: Shape | undefined
  readonly headers: Shape | undefined
  readonly cookies: Shape | undefined
  readonly offers: Offers
  readonly cors: Cors | undefined
  readonly rateLimit: BucketedLimit | undefined
  readonly limits: Limits
  readonly timeout: number
  /** Mistakes that do not stop the start. */
  readonly warnings: readonly FrontError[]
}

/** Globs come from configs, so there are few, and each meets every command. */
const matchers = new Map<string, picomatch.Matcher>()

export function matchesGlob(name: string, globs: string | readonly string[] | undefined): boolean {
  return toList(globs).some((glob) => {
    if (!matchers.has(glob)) matchers.set(glob, picomatch(glob, { nocase: true }))
    return matchers.get(glob)?.(name)
  })
}

function invalidCommand({ file, line }: CommandSource, problem: string): FrontError {
  return new FrontError('FC_COMMAND_INVALID', `${placeOf({ file, line })}: ${problem}`, { file, line })
}

/** The command's options, once class and options are known to be sound. */
function checkedOptions(source: CommandSource, settings: Settings): Command['options'] {
  const { exported } = source
  const invalid = (problem: string) => invalidCommand(source, problem)
  const prototype: unknown = typeof exported === 'function' ? exported.prototype : undefined
  if (!(prototype instanceof FrontCommand)) {
    throw invalid(
      'the default export is not a command. Write "export default class extends FrontCommand { … }", or give a helper a name that does not end in "Command".',
    )
  }
  const { data: options, error } = optionsSchema.safeParse((exported as typeof FrontCommand)[OPTIONS])
  if (error) throw invalid(`the options of with() are not valid. ${describeIssues(error)}`)
  // Ignoring `static access` would leave a command open that its author believes guarded.
  const misplaced = Object.keys(optionsSchema.shape).find(
    (option) => option in (exported as object) && !FREE_STATIC_NAMES.includes(option),
  )
  if (misplaced) {
    throw invalid(
      `"static ${misplaced}" has no effect. Write "extends FrontCommand.with({ ${misplaced}: … })".`,
    )
  }
  if (typeof prototype.process !== 'function') throw invalid('the class needs a process() method.')
  if (options.once && !options.form) throw invalid('"once" needs "form", the view that carries the token.')
  if (options.once && formOf(options)?.method === 'GET') {
    throw invalid('"once" is for a form that changes something, and a GET form must not. Remove one of them.')
  }
  if (options.signed && formOf(options)?.method === 'GET') {
    throw invalid(
      '"signed" cannot have a GET form, whose fields would change the address. Remove one of them.',
    )
  }
  const input = options.input && shapeOf(options.input)
  const stray = Object.keys(options.choices ?? {}).find((path) => !shapeAtPath(path, input))
  if (stray) {
    throw invalid(
      `"choices" has "${stray}", which is no field of "input".${didYouMean(stray, [...(input?.fields.keys() ?? [])])}`,
    )
  }
  const strange = options.formats?.find((format) => !Object.hasOwn(settings.formats, format))
  if (strange) {
    throw invalid(
      `the config's "formats" has no "${strange}".${didYouMean(strange, Object.keys(settings.formats))}`,
    )
  }

  return options
}

export function planCommand(source: CommandSource, settings: Settings): Command {
  const { name, file, line, exported } = source
  const options = checkedOptions(source, settings)
  const chain = (exported as typeof FrontCommand)[CHAIN]
  const form = formOf(options)
  const scopes = Object.entries(options.scope ?? {}).map(([name, scope]) => ({ ...scope, name }))
  const prefix = scopes.map(({ path = '' }) => path).join('')
  const [host] = scopes.flatMap((scope) => (scope.host ? new HostPattern(scope.host, settings) : []))
  const inHost = host?.variables ?? []
  const routes = routesOf(
    options.path ?? conventionalPath(name),
    options.methods ?? [...new Set(form ? ['GET', form.method ?? 'POST'] : ['GET'])],
    prefix,
  )
  const clash = whyScopesClash(chain, routes, inHost)
  if (clash) throw invalidCommand(source, clash)
  const isLogin = name.toLowerCase() === settings.auth.login?.toLowerCase()
  const access = [
    ...signInOfScopes(options, chain),
    ...accessOf(name, options.access, settings.auth, isLogin),
  ]
  const signIn = access.some((rule) => typeof rule !== 'function') ? (['user'] as const) : []
  const rateLimit = options.rateLimit ?? settings.rateLimit
  const interceptors = settings.interceptors.filter(
    ({ include, exclude }) => (!include || matchesGlob(name, include)) && !matchesGlob(name, exclude),
  )
  return {
    name,
    label: `${name}Command`,
    file,
    line,
    Class: exported as CommandClass,
    options,
    routes,
    path: name.toLowerCase() === UNKNOWN.toLowerCase() ? '/*' : (routes[0]?.pattern ?? '/*'),
    methods: [...new Set(routes.flatMap((route) => route.methods))],
    variables: [...new Set([...inHost, ...routes.flatMap((route) => route.variables)])],
    scopes,
    scopeVariables: [...inHost, ...(routesOf('/', [], prefix)[0]?.variables ?? [])],
    host,
    access,
    accessBeforeScopes: scopes.length === 0 ? access : signIn,
    isLogin,
    interceptors,
    around: interceptors.filter((interceptor) => interceptor.around !== undefined),
    form,
    needsOfLoad: needsOfLoad(options.load && chain.findLast(({ load }) => load)),
    input: options.input && shapeOf(options.input),
    headers: options.headers && shapeOf(options.headers),
    cookies: options.cookies && shapeOf(options.cookies),
    offers: offersOf(options, settings.formats),
    cors: (options.cors ?? settings.cors) || undefined,
    rateLimit: rateLimit ? { ...rateLimit, bucket: options.rateLimit ? name : '*' } : undefined,
    limits: mergeLimits(settings.limits, options.limits),
    timeout: options.timeout ?? settings.timeout,
    warnings: unclearedOptions(source, options, chain),
  }
}

/** In release 1.1, `undefined` cleared a base's option. */
function unclearedOptions(
  source: CommandSource,
  options: Command['options'],
  chain: readonly GivenOptions[],
): FrontError[] {
  const isLeftUndefined = (name: keyof GivenOptions) =>
    chain.findLast((given) => name in given)?.[name] === undefined
  return CLEARABLE.filter((name) => options[name] !== undefined && isLeftUndefined(name)).map(
    (name) =>
      new FrontError(
        'FC_OPTION_UNDEFINED',
        `${placeOf(source)}: "${name}: undefined" leaves the base's "${name}" in force. Write "${name}: false" to clear it, or leave it out to keep it.`,
        { file: source.file, line: source.line },
      ),
  )
}

function formOf({ form }: Command['options']): Form | undefined {
  if (!form) return undefined
  return typeof form === 'string' ? { view: form } : form
}

/**
 * By the options beside `load`, which also decide the type of its input: the variables that every path has. Where
 * nothing says that there is a body, all of the input.
 */
function needsOfLoad({ path, form, methods, input }: GivenOptions = {}): string[] {
  if (path) {
    const [first, ...others] = routesOf(path, [])
    return first?.variables.filter((name) => others.every(({ variables }) => variables.includes(name))) ?? []
  }
  return input && !form && !methods ? [...shapeOf(input).fields.keys()] : []
}

/** A function replaces a base's `access: 'user'`, but the `load` of that base's scope counts on a user. */
function signInOfScopes({ scope, access }: Command['options'], chain: readonly GivenOptions[]): 'user'[] {
  if (!scope || typeof access !== 'function') return []
  const replaced = chain.findLast((given) => given.access && typeof given.access !== 'function')?.access
  return replaced && replaced !== 'public' ? ['user'] : []
}

function accessOf(
  name: string,
  own: Access | undefined,
  auth: Settings['auth'],
  isLogin: boolean,
): Command['access'] {
  const stated = Object.entries(auth.rules)
    .filter(([glob]) => matchesGlob(name, glob))
    .map(([, access]) => access)
    .concat(own ?? [])
  // A sign-in page behind the default would redirect to itself for ever.
  return (stated.length > 0 || isLogin ? stated : [auth.default]).filter((access) => access !== 'public')
}
