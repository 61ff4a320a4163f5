import type { Awaitable } from '../base/awaitable.js'
import type { Logger } from '../base/logger.js'
import type {
  CommandContext,
  Context,
  FrontRequest,
  Services,
  Session,
  SignInOptions,
  State,
  User,
} from './context.js'
import { type FetchHandler, runFetchHandler } from './fetch-handler.js'
import type { AnySchema, Bound, Inferred } from './inference.js'
import { type CommandOptions, mergeOptions } from './options.js'
import { type Outcome, OutcomeFactory } from './outcomes.js'
import { METHODS } from './policies.js'

/** Symbols, so that no field of a subclass can collide with them. */
export const OPTIONS = Symbol('options')
export const LOAD_OPTIONS = Symbol('load options')
export const CONTEXT = Symbol('context')

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- TypeScript knows a mixin only by `any[]`
type Mixin<Instance> = abstract new (...args: any[]) => Instance

type SchemaOption = 'input' | 'headers' | 'cookies' | 'output'
/** Without the schemas, since the compiler is slow to intersect two types of schema. */
type SimpleOptions = Omit<CommandOptions, 'load' | 'allow' | 'validate' | SchemaOption>
type PlainOptions = SimpleOptions & {
  [Option in SchemaOption]?: AnySchema | undefined
}

export type CommandClass = new (context: Context) => FrontCommand

/**
 * One page or action. Each request gets a new instance.
 *
 *     export default class HelloCommand extends FrontCommand.with({
 *       input: z.object({ name: z.string().default('world') }),
 *     }) {
 *       process() {
 *         return this.forward('hello', { name: this.input.name })
 *       }
 *     }
 */
export abstract class FrontCommand extends OutcomeFactory {
  /** @internal */
  static [OPTIONS]: CommandOptions = {}
  /** @internal The options that stood beside `load`, which decide the type of its input. */
  static [LOAD_OPTIONS]: CommandOptions | undefined;
  /** @internal */
  [CONTEXT]: CommandContext

  /** What the schemas of the same names bound. */
  declare readonly input: unknown
  declare readonly headers: unknown
  declare readonly cookies: unknown

  constructor(context?: Context) {
    super()
    this[CONTEXT] = context as CommandContext
  }

  /** A base class with these options. It chains, so an application can have base commands of its own. */
  static with<
    Self extends Mixin<FrontCommand>,
    Options extends PlainOptions,
    Schema = unknown,
    const Path = unknown,
    Form = unknown,
    Methods = unknown,
    const Rule = unknown,
    Loaded = never,
  >(
    this: Self,
    options: Options &
      SimpleOptions &
      Inferred<InstanceType<Self>, Schema, Path, Form, Methods, Rule, Loaded> &
      Record<Exclude<keyof Options, keyof CommandOptions>, never>,
  ): Self & Mixin<Bound<Options>> {
    const Base = this as unknown as typeof FrontCommand
    const given = options as CommandOptions
    abstract class Configured extends Base {}
    Configured[OPTIONS] = mergeOptions(Base[OPTIONS], given)
    if (given.load) Configured[LOAD_OPTIONS] = given
    return Configured as unknown as Self & Mixin<Bound<Options>>
  }

  /** Turns a Fetch handler, from `Request` to `Response`, into a command. */
  static adapt(
    handler: FetchHandler,
    options: Omit<CommandOptions, 'input' | 'form' | 'once' | 'load' | 'validate' | 'fragment'> = {},
  ): CommandClass {
    return class extends this.with<typeof FrontCommand, PlainOptions>({ methods: METHODS, ...options }) {
      process() {
        return runFetchHandler(handler, this[CONTEXT])
      }
    }
  }

  abstract process(): Awaitable<Outcome>

  /** The values that the form starts with. */
  defaults?(): Awaitable<object | undefined>
  /** The model of the form's view, each time it is shown. */
  formModel?(): Awaitable<object | undefined>
  /** With either of these, a client that is up to date gets 304 and `process()` does not run. */
  etag?(): Awaitable<string | number | undefined>
  lastModified?(): Awaitable<Date | undefined>
  /** The first say on an error that comes after the guards and `preHandle`. Return nothing to leave it to the config's `errors`. */
  onError?(error: Error): Awaitable<Outcome | undefined | void>

  get request(): FrontRequest {
    return this[CONTEXT].request
  }

  get user(): User | undefined {
    return this[CONTEXT].user
  }

  get session(): Session {
    return this[CONTEXT].session
  }

  get services(): Services {
    return this[CONTEXT].services
  }

  get locale(): string {
    return this[CONTEXT].locale
  }

  /** What `forward()` would answer in: `html`, `json` or a name from `formats`. */
  get format(): string | undefined {
    return this[CONTEXT].format
  }

  get log(): Logger {
    return this[CONTEXT].log
  }

  /** Aborts when the client hangs up or the command's time is over. */
  get signal(): AbortSignal {
    return this[CONTEXT].signal
  }

  /** What filters and interceptors left in `context.state`. */
  get state(): State {
    return this[CONTEXT].state
  }

  /** Shows once, as `@flash.<key>`, on the page that the visitor sees next. */
  flash(key: string, value: unknown): void {
    this[CONTEXT].flash(key, value)
  }

  /**
   * Starts a signed-in session. Resolves to a redirect to the page that asked for it, else home.
   * @example return this.signIn(user.id, { remember: this.input.remember })
   */
  signIn(id: string | number, options?: SignInOptions): Promise<Outcome> {
    return this[CONTEXT].signIn(String(id), options)
  }

  signOut(): Promise<void> {
    return this[CONTEXT].signOut()
  }

  urlFor(name: string, input?: object): string {
    return this[CONTEXT].urlFor(name, input)
  }

  /** A message from `locales/`, in the request's language. */
  t(key: string, values?: object): string {
    return this[CONTEXT].t(key, values)
  }
}
