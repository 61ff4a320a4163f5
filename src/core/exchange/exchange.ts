import type { Interceptor, Settings } from '../api/config.js'
import type { CommandContext, Services, SignInOptions, State, User } from '../api/context.js'
import { CONTEXT, type FrontCommand } from '../api/front-command.js'
import type { HostRequest } from '../api/host.js'
import { type Outcome, OutcomeFactory } from '../api/outcomes.js'
import { DEFAULT_LIMITS } from '../api/policies.js'
import type { Store } from '../api/store.js'
import { Identity } from '../auth/identity.js'
import type { Awaitable } from '../base/awaitable.js'
import { hangUp } from '../base/http-error.js'
import type { Logger } from '../base/logger.js'
import { RequestBody } from '../body/request-body.js'
import type { CommandSet } from '../commands/command-set.js'
import type { Command } from '../commands/command.js'
import type { RequestScopes } from '../commands/scopes.js'
import { linkTo, queryString } from '../commands/url-for.js'
import { isLocalPath } from '../http/headers.js'
import { chooseOffer } from '../http/negotiation.js'
import { RETURN_FIELD } from '../forms/hidden-fields.js'
import { IncomingRequest } from '../http/request.js'
import { ResponseNotes } from '../http/response-notes.js'
import type { Locale } from '../i18n/locale.js'
import { chooseTimeZone } from '../i18n/time-zone.js'
import { Flash } from '../session/flash.js'
import { FormToken } from '../forms/once/index.js'
import { LazySession } from '../session/session.js'
import { timedStore } from '../session/timed-store.js'
import type { PageContext } from '../views/page-context.js'
import type { Application } from './application.js'
import type { Timed } from './deadlines.js'
import type { Registry } from './registry.js'
import type { Submission } from '../forms/sent/index.js'

/**
 * One request on its way through the stages. It joins the parts, each of which owns a piece of the request's
 * state, and is the `Context` that an application's functions see. Whatever costs something is made on first use.
 */
export class Exchange extends OutcomeFactory implements CommandContext, PageContext, Timed {
  readonly startedAt = performance.now()
  readonly settings: Settings
  readonly request: IncomingRequest
  readonly notes = new ResponseNotes()

  // Each of these is written by the one stage that is named.
  /** resolve: the pattern or the setting that chose the command. */
  resolvedBy = ''
  /** resolve: the pattern of the chosen route. */
  matchedPath: string | undefined
  /** guard: the buckets of rate limits that have counted this request. */
  countedIn: string[] | undefined
  /** scope: the records for applications, and the roles and variables for `can` and for links. */
  scope: CommandContext['scope']
  scopes: RequestScopes | undefined
  /** interceptors: those whose `preHandle` let the request through. */
  readonly entered: Interceptor[] = []
  /** load */
  record: unknown
  /** bind, and before it load */
  input: unknown
  submission: Submission | undefined
  /** process: it failed inside an interceptor's `around`, so its form may be sent again. */
  wasUndone = false

  #command: Command | undefined
  readonly #trail: Command[] = []
  #instance: FrontCommand | undefined
  #uncountedTime = 0
  #pausedAt: number | undefined
  #abort: AbortController | undefined

  #body: RequestBody | undefined
  #identity: Identity | undefined
  #store: Store | undefined
  #session: LazySession | undefined
  #flashes: Flash | undefined
  #formToken: FormToken | undefined
  #language: Locale | undefined
  #timeZone: string | undefined
  #log: Logger | undefined
  #state: State | undefined

  constructor(
    readonly application: Application,
    readonly registry: Registry,
    readonly host: HostRequest,
  ) {
    super()
    this.settings = application.settings
    this.request = new IncomingRequest(host, this.settings.limits.fields ?? DEFAULT_LIMITS.fields)
  }

  // The way from command to command

  /** For applications. It may be a copy with the request's own `path`, so compare `running` and not this. */
  get command(): Command | undefined {
    const command = this.#command
    const path = this.matchedPath
    return command && path !== undefined && path !== command.path ? { ...command, path } : command
  }

  /** `command`, for the stages that come after resolving. */
  get running(): Command {
    return this.#command ?? this.commands.unknown
  }

  /** The commands that ran, in order. */
  get trail(): readonly Command[] {
    return this.#trail
  }

  get wasForwarded(): boolean {
    return this.#trail.length > 1
  }

  /** Names a command that may come to run, for the predicates that are asked about it. */
  consider(command: Command): void {
    this.#command = command
  }

  /** Begins a command's run. What belonged to the one before it is dropped. */
  enter(command: Command): void {
    this.#trail.push(command)
    this.#command = command
    this.#instance = this.input = this.record = undefined
    this.notes.useCors(command.cors)
    this.notes.useValidators(undefined)
  }

  /** Drops the instance, so that its `onError` is not asked about a later error. */
  leave(): void {
    this.#instance = undefined
  }

  get instance(): FrontCommand {
    if (!this.#instance) {
      this.#instance = new this.running.Class(this)
      // A subclass's constructor may not have passed it on.
      this.#instance[CONTEXT] = this
    }
    return this.#instance
  }

  useInput(input: unknown): void {
    const command: { input: unknown } = this.instance
    command.input = this.input = input
  }

  stage(name: string): void {
    this.application.dev?.onStage(this, name)
  }

  // The parts. A getter named `used…` gives one only if something has needed it.

  get usedInstance(): FrontCommand | undefined {
    return this.#instance
  }

  get body(): RequestBody {
    return (this.#body ??= new RequestBody(this))
  }

  get usedBody(): RequestBody | undefined {
    return this.#body
  }

  get identity(): Identity {
    return (this.#identity ??= new Identity(this))
  }

  get session(): LazySession {
    return (this.#session ??= new LazySession(this))
  }

  get usedSession(): LazySession | undefined {
    return this.#session
  }

  get flashes(): Flash {
    return (this.#flashes ??= new Flash(this))
  }

  get usedFlashes(): Flash | undefined {
    return this.#flashes
  }

  get formToken(): FormToken {
    return (this.#formToken ??= new FormToken(this))
  }

  get usedFormToken(): FormToken | undefined {
    return this.#formToken
  }

  get language(): Locale {
    return (this.#language ??= this.registry.locales.choose(this))
  }

  get timeZone(): string {
    return (this.#timeZone ??= chooseTimeZone(this))
  }

  get commands(): CommandSet {
    return this.registry.commands
  }

  get store(): Store {
    const { store } = this.application
    // The default one, in memory, answers at once.
    return this.settings.session.store ? (this.#store ??= timedStore(store, this)) : store
  }

  get hasFormatField(): boolean {
    return this.#command?.input?.fields.has('format') ?? false
  }

  // What applications see

  get user(): User | undefined {
    return this.#identity?.user
  }

  set user(user: User | undefined) {
    this.identity.assume(user)
  }

  get services(): Services {
    return this.application.services
  }

  get state(): State {
    return (this.#state ??= this.host.state ?? {})
  }

  get locale(): string {
    return this.language.tag
  }

  get format(): string | undefined {
    return chooseOffer(this, this.running.offers)?.format
  }

  get log(): Logger {
    return (this.#log ??= this.host.log.child({ id: this.request.id }))
  }

  flash(key: string, value: unknown): void {
    this.flashes.add(key, value)
  }

  /** The address of a command, or of a `/path` such as a file in `public/`. */
  urlFor(name: string, input?: object, method?: string): string {
    const { basePath } = this.request
    if (name.startsWith('/')) return basePath + name + (input ? queryString(input) : '')
    return linkTo(this.commands.get(name, 'A link or redirect'), input, this, method)
  }

  t(key: string, values?: object): string {
    return this.language.translate(key, values, this)
  }

  async signIn(id: string, options?: SignInOptions): Promise<Outcome> {
    await this.identity.signIn(id, options)
    const body = await this.#body?.parsed
    const address = this.request.query[RETURN_FIELD] ?? body?.text(RETURN_FIELD)
    return this.redirect(typeof address === 'string' && isLocalPath(address) ? address : '/')
  }

  signOut(): Promise<void> {
    return this.identity.signOut()
  }

  async readBody(): Promise<Buffer | undefined> {
    return this.request.isSafe ? undefined : this.body.exactBytes(this.running.limits)
  }

  // The clock

  get timeout(): number {
    return (this.#command ?? this.settings).timeout
  }

  timeLeft(): number {
    if (this.#pausedAt !== undefined) return this.timeout
    return this.startedAt + this.#uncountedTime + this.timeout - performance.now()
  }

  /** Waits for application code, but not past the command's `timeout`. */
  inTime<Value>(value: Awaitable<Value>): Awaitable<Value> {
    // A query builder may return a thenable that is no `Promise`, and it must be awaited too.
    const isPending = typeof (value as Partial<Promise<Value>> | undefined)?.then === 'function'
    return isPending ? this.application.deadlines.race(this, value as Promise<Value>) : value
  }

  pauseClock(): void {
    this.#pausedAt = performance.now()
  }

  resumeClock(): void {
    if (this.#pausedAt !== undefined) this.#uncountedTime += performance.now() - this.#pausedAt
    this.#pausedAt = undefined
  }

  /** Handling an error, or cleaning up, gets a whole `timeout` of its own. */
  restartClock(): void {
    this.#uncountedTime = performance.now() - this.startedAt
  }

  get signal(): AbortSignal {
    if (!this.#abort) {
      this.#abort = new AbortController()
      if (this.host.hungUp) this.abort(hangUp())
      else this.host.onHangUp(() => this.abort(hangUp()))
    }
    return this.#abort.signal
  }

  abort(reason?: Error): void {
    this.#abort ??= new AbortController()
    this.#abort.abort(reason)
  }
}
