import type { Readable } from 'node:stream'
import type { Interceptor, Settings } from '../api/config.js'
import type { Context, Services, State, User } from '../api/context.js'
import type { FrontCommand } from '../api/front-command.js'
import type { HostRequest } from '../api/host.js'
import { OutcomeFactory, type ResponseHeaders } from '../api/outcomes.js'
import { type Cors, DEFAULT_LIMITS } from '../api/policies.js'
import type { Awaitable } from '../base/awaitable.js'
import { hangUp } from '../base/http-error.js'
import type { Logger } from '../base/logger.js'
import type { Body } from '../body/request-body.js'
import type { Command } from '../commands/command.js'
import { commandUrl, queryString } from '../commands/url-for.js'
import type { Controller } from '../controller.js'
import { chooseOffer } from '../http/negotiation.js'
import { IncomingRequest } from '../http/request.js'
import type { Locale } from '../i18n/locale.js'
import type { Claim } from '../session/form-tokens.js'
import { LazySession } from '../session/session.js'
import type { Registry } from './registry.js'
import type { Submission } from './submission.js'

/** One request on its way through the stages. Whatever costs something is made on first use. */
export class Exchange extends OutcomeFactory implements Context {
  readonly startedAt = performance.now()
  readonly settings: Settings
  readonly request: IncomingRequest

  // Resolving and guarding
  resolvedBy = ''
  command: Command | undefined
  instance: FrontCommand | undefined
  /** The commands that ran, in order. */
  readonly trail: Command[] = []
  /** The interceptors whose `preHandle` let the request through. */
  readonly entered: Interceptor[] = []
  user: User | undefined
  authenticatedBy: 'nobody' | 'bearer' | 'session' | undefined
  countedIn: string[] | undefined

  // Input
  input: unknown
  bytes: Promise<Buffer> | undefined
  body: Promise<Body | undefined> | undefined
  isReading = false
  /** What does not count against the command's `timeout`, such as waiting for the body. */
  uncountedTime = 0
  submission: Submission | undefined
  claim: Claim | undefined
  uploadFolder: Promise<string> | undefined

  // What the response must say, whichever outcome it comes from
  vary = ''
  cors: Cors | undefined
  validators: ResponseHeaders | undefined
  newFlash: Map<string, unknown> | undefined
  /** The response holds something of this visitor's alone. */
  isPersonal = false
  /** The response's stream, and the one that the command opened. Both are closed at the end, sent or not. */
  stream: Readable | undefined
  source: Readable | undefined
  /** The response failed after it had begun. */
  hasBrokenOff = false
  /** The error that the log line reports. */
  error: Error | undefined

  #session: LazySession | undefined
  #language: Locale | undefined
  #log: Logger | undefined
  #abort: AbortController | undefined
  #state: State | undefined

  constructor(
    readonly controller: Controller,
    readonly registry: Registry,
    readonly host: HostRequest,
  ) {
    super()
    this.settings = controller.settings
    this.request = new IncomingRequest(host, this.settings.limits.fields ?? DEFAULT_LIMITS.fields)
  }

  /** `command`, for the stages that come after resolving. */
  get running(): Command {
    return this.command ?? this.registry.unknown
  }

  get services(): Services {
    return this.controller.services
  }

  get state(): State {
    return (this.#state ??= {})
  }

  get session(): LazySession {
    return (this.#session ??= new LazySession(this))
  }

  /** The session, if anything has touched it. */
  get usedSession(): LazySession | undefined {
    return this.#session
  }

  get language(): Locale {
    return (this.#language ??= this.registry.locales.choose(this))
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

  get signal(): AbortSignal {
    if (!this.#abort) {
      this.#abort = new AbortController()
      if (this.host.hungUp) this.abort(hangUp())
      else this.host.onHangUp(() => this.abort(hangUp()))
    }
    return this.#abort.signal
  }

  abort(reason?: Error): void {
    ;(this.#abort ??= new AbortController()).abort(reason)
  }

  flash(key: string, value: unknown): void {
    ;(this.newFlash ??= new Map()).set(key, value)
  }

  /** The address of a command, or of a `/path` such as a file in `public/`. */
  urlFor(name: string, input?: object, method?: string): string {
    const { basePath } = this.request
    if (name.startsWith('/')) return basePath + name + (input ? queryString(input) : '')
    return basePath + commandUrl(this.registry.get(name, 'A link or redirect'), input, this.settings, method)
  }

  t(key: string, values?: object): string {
    return this.language.translate(key, values)
  }

  /** Notes that the response depends on a request header. */
  varyBy(header: string): void {
    if (this.vary === '') this.vary = header
    else if (this.vary !== header && !this.vary.split(', ').includes(header)) this.vary += `, ${header}`
  }

  /** Waits for application code, but not past the command's `timeout`. */
  inTime<Value>(value: Awaitable<Value>): Awaitable<Value> {
    // A query builder may return a promise of its own make, which must not pass for a value.
    const isPending = typeof (value as Partial<Promise<Value>> | undefined)?.then === 'function'
    return isPending ? this.controller.deadlines.race(this, value as Promise<Value>) : value
  }

  /** Handling an error, or cleaning up, gets a whole `timeout` of its own. */
  restartClock(): void {
    this.uncountedTime = performance.now() - this.startedAt
  }

  stage(name: string): void {
    this.controller.dev?.onStage(this, name)
  }
}

/** Once a response has begun, only the log can tell of an error. */
export function breakOff(exchange: Exchange, error: Error): void {
  exchange.error ??= error
  exchange.hasBrokenOff = true
}
