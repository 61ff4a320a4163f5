import picomatch from 'picomatch'
import type { z } from 'zod'
import type { Interceptor, Settings } from '../api/config.js'
import { type CommandClass, FrontCommand, OPTIONS } from '../api/front-command.js'
import { optionsSchema } from '../api/options.js'
import { type Access, type BucketedLimit, type Cors, DEFAULT_LIMITS, type Limits } from '../api/policies.js'
import { describeIssues, didYouMean, FrontError } from '../base/front-error.js'
import { toList } from '../base/values.js'
import { type Offers, offersOf } from '../http/negotiation.js'
import { type Shape, shapeOf } from '../input/shape.js'
import { conventionalPath, type Route, routesOf } from './routes.js'

export const UNKNOWN = 'Unknown'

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
  readonly methods: readonly string[]
  /** The path variables of all its routes. */
  readonly variables: readonly string[]
  /** All of these must hold. Empty means public. */
  readonly access: readonly Exclude<Access, 'public'>[]
  readonly interceptors: readonly Interceptor[]
  readonly input: Shape | undefined
  readonly headers: Shape | undefined
  readonly cookies: Shape | undefined
  readonly offers: Offers
  readonly cors: Cors | undefined
  readonly rateLimit: BucketedLimit | undefined
  readonly limits: Limits
  readonly timeout: number
}

export function matchesGlob(name: string, globs: string | readonly string[] | undefined): boolean {
  return toList(globs).some((glob) => picomatch.isMatch(name, glob, { nocase: true }))
}

/** The command's options, once class and options are known to be sound. */
function checkedOptions(source: CommandSource, settings: Settings): Command['options'] {
  const { file, line, exported } = source
  const invalid = (problem: string) =>
    new FrontError('FC_COMMAND_INVALID', `${placeOf(source)}: ${problem}`, { file, line })
  const prototype: unknown = typeof exported === 'function' ? exported.prototype : undefined
  if (!(prototype instanceof FrontCommand)) {
    throw invalid(
      'the default export is not a command. Write "export default class extends FrontCommand { … }", or give a helper a name that does not end in "Command".',
    )
  }
  const { data: options, error } = optionsSchema.safeParse((exported as typeof FrontCommand)[OPTIONS])
  if (error) throw invalid(`the options of with() are not valid. ${describeIssues(error)}`)
  // Ignoring `static access` would leave a command open that its author believes guarded.
  const misplaced = Object.keys(optionsSchema.shape).find((option) => option in (exported as object))
  if (misplaced) {
    throw invalid(
      `"static ${misplaced}" has no effect. Write "extends FrontCommand.with({ ${misplaced}: … })".`,
    )
  }
  if (typeof prototype.process !== 'function') throw invalid('the class needs a process() method.')
  if (options.once && !options.form) throw invalid('"once" needs "form", the view that carries the token.')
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
  const routes = routesOf(
    options.path ?? conventionalPath(name),
    options.methods ?? (options.form ? ['GET', 'POST'] : ['GET']),
  )
  const rateLimit = options.rateLimit ?? settings.rateLimit
  return {
    name,
    label: `${name}Command`,
    file,
    line,
    Class: exported as CommandClass,
    options,
    routes,
    methods: [...new Set(routes.flatMap((route) => route.methods))],
    variables: [...new Set(routes.flatMap((route) => route.variables))],
    access: accessOf(name, options.access, settings.auth),
    interceptors: settings.interceptors.filter(
      ({ include, exclude }) => (!include || matchesGlob(name, include)) && !matchesGlob(name, exclude),
    ),
    input: options.input && shapeOf(options.input),
    headers: options.headers && shapeOf(options.headers),
    cookies: options.cookies && shapeOf(options.cookies),
    offers: offersOf(options, settings.formats),
    cors: (options.cors ?? settings.cors) || undefined,
    rateLimit: rateLimit ? { ...rateLimit, bucket: options.rateLimit ? name : '*' } : undefined,
    limits: { ...DEFAULT_LIMITS, ...settings.limits, ...options.limits },
    timeout: options.timeout ?? settings.timeout,
  }
}

function accessOf(name: string, own: Access | undefined, auth: Settings['auth']): Command['access'] {
  const stated = Object.entries(auth.rules)
    .filter(([glob]) => matchesGlob(name, glob))
    .map(([, access]) => access)
    .concat(own ?? [])
  // A sign-in page behind the default would redirect to itself for ever.
  const isLogin = name.toLowerCase() === auth.login?.toLowerCase()
  return (stated.length > 0 || isLogin ? stated : [auth.default]).filter((access) => access !== 'public')
}
