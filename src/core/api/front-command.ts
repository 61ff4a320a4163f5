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
import type { AnySchema, Bound, CheckedAccess, Inferred } from './inference.js'
import { type CommandOptions, type GivenOptions, mergeOptions } from './options.js'
import { type Outcome, OutcomeFactory } from './outcomes.js'
import { type AccessWith, METHODS } from './policies.js'

/** Symbols, so that no field of a subclass can collide with them. */
export const OPTIONS = Symbol('options')
export const CHAIN = Symbol('chain')
export const CONTEXT = Symbol('context')

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- TypeScript knows a mixin only by `any[]`
type Mixin<Instance> = abstract new (...args: any[]) => Instance

type SchemaOption = 'input' | 'headers' | 'cookies' | 'output'
/** Without the schemas, since the compiler is slow to intersect two types of schema. */
type SimpleOptions = Omit<
  GivenOptions,
  'access' | 'scope' | 'load' | 'allow' | 'choices' | 'validate' | SchemaOption
>
type PlainOptions = SimpleOptions & {
  access?: AccessWith<CallableFunction> | undefined
} & {
  [Option in SchemaOption]?: AnySchema | undefined
} & {
  // The compiler refuses an object that shares no key with this type, as `{ scope }` alone would.
  [Option in 'scope' | 'load' | 'allow' | 'choices' | 'validate']?: unknown
}
/** Only there so that an editor finds the doc comments of the options whose types are inferred. */
type Commented = { [Option in keyof Omit<CommandOptions, keyof SimpleOptions>]?: unknown }

export type CommandClass = new (context: Context) => FrontCommand

function scopeOf(this: FrontCommand): Context['scope'] {
  return this[CONTEXT].scope
}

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
  /** @internal What each `with()` was given, the base's first. */
  static [CHAIN]: readonly GivenOptions[] = [];
  /** @internal */
  [CONTEXT]: CommandContext

  /** What the `input` schema made. */
  declare readonly input: unknown
  /** What the `headers` schema made. */
  declare readonly headers: unknown
  /** What the `cookies` schema made. */
  declare readonly cookies: unknown

  constructor(context?: Context) {
    super()
    this[CONTEXT] = context as CommandContext
  }

  /**
   * A base class with these options. It chains, so an application can have base commands of its own, and `false`
   * clears a base's `form`, `load`, `when`, `cache`, `signed` or `fragment`.
   */
  static with<
    Self extends Mixin<FrontCommand>,
    Options extends PlainOptions,
    Schema = unknown,
    const Path = unknown,
    Form = unknown,
    Methods = unknown,
    const Rule = unknown,
    Loaded = never,
    ScopeName extends string = never,
    Found = never,
  >(
    this: Self,
    options: Options &
      SimpleOptions &
      Commented &
      CheckedAccess<InstanceType<Self>, ScopeName, Found> &
      Inferred<InstanceType<Self>, Schema, Path, Form, Methods, Rule, Loaded, ScopeName, Found> &
      Record<Exclude<keyof Options, keyof CommandOptions>, never>,
  ): Self & Mixin<Bound<Options>> {
    const Base = this as unknown as typeof FrontCommand
    const given = options as GivenOptions
    abstract class Configured extends Base {}
    Configured[OPTIONS] = mergeOptions(Base[OPTIONS], given)
    Configured[CHAIN] = [...Base[CHAIN], given]
    // A command without the option may have a `scope` of its own.
    if (given.scope) Object.defineProperty(Configured.prototype, 'scope', { get: scopeOf })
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

  /** Does the work, once the guards and validation have passed, and returns an outcome. */
  abstract process(): Awaitable<Outcome>

  /** The values that the form starts with, in place of the record's. */
  defaults?(): Awaitable<object | undefined>
  /** The model of the form's view, each time that it is shown. */
  formModel?(): Awaitable<object | undefined>
  /** The version of what it shows. A client that has it gets 304, and `process()` does not run. */
  etag?(): Awaitable<string | number | undefined>
  /** The date of that version, which is used in the same way. */
  lastModified?(): Awaitable<Date | undefined>
  /** Answers an error that comes after `preHandle`, or returns nothing to leave it to the config's `errors`. */
  onError?(error: Error): Awaitable<Outcome | undefined | void>

  /** The request as it came, unchecked. */
  get request(): FrontRequest {
    return this[CONTEXT].request
  }

  /** Who is signed in. It is undefined for an anonymous visitor, and before the guards. */
  get user(): User | undefined {
    return this[CONTEXT].user
  }

  /**
   * The visitor's session, with `get`, `set` and `delete`, which return promises.
   * @example const cart = await this.session.get<number[]>('cart')
   */
  get session(): Session {
    return this[CONTEXT].session
  }

  /** What the config's `services` made. */
  get services(): Services {
    return this[CONTEXT].services
  }

  /** The request's language, such as `en` or `es-MX`. */
  get locale(): string {
    return this[CONTEXT].locale
  }

  /** What `forward()` would answer in: `html`, `json` or a name from `formats`. */
  get format(): string | undefined {
    return this[CONTEXT].format
  }

  /**
   * A pino logger that adds the request's id.
   * @example this.log.info({ id: 7 }, 'saved')
   */
  get log(): Logger {
    return this[CONTEXT].log
  }

  /**
   * Aborts when the client hangs up or the command's time is over.
   * @example await fetch('https://rates.example', { signal: this.signal })
   */
  get signal(): AbortSignal {
    return this[CONTEXT].signal
  }

  /** An object for this request alone, which middleware can fill and views see as `@state`. */
  get state(): State {
    return this[CONTEXT].state
  }

  /**
   * Leaves a value for the next page that the visitor sees, as `@flash.<key>`.
   * @example this.flash('notice', 'The book was saved.')
   */
  flash(key: string, value: unknown): void {
    this[CONTEXT].flash(key, value)
  }

  /**
   * Starts a signed-in session. It resolves to a redirect to the page that asked for it, else home.
   * @example return this.signIn(7, { remember: true })
   */
  signIn(id: string | number, options?: SignInOptions): Promise<Outcome> {
    return this[CONTEXT].signIn(String(id), options)
  }

  /** Ends the session, and returns a promise. */
  signOut(): Promise<void> {
    return this[CONTEXT].signOut()
  }

  /**
   * The address of a command's name or of a `/path`, with the base path.
   * @example this.urlFor('ShowBook', { id: 7 })
   */
  urlFor(name: string, input?: object): string {
    return this[CONTEXT].urlFor(name, input)
  }

  /**
   * A message from `locales/`, in the request's language.
   * @example this.t('book.saved', { title: 'Emma' })
   */
  t(key: string, values?: object): string {
    return this[CONTEXT].t(key, values)
  }
}
