import type { IncomingHttpHeaders } from 'node:http'
import type { Logger } from '../base/logger.js'
import type { Outcome, OutcomeFactory } from './outcomes.js'

/**
 * What the config's `services` makes. Describe yours by declaration merging:
 *
 *     declare module 'front-command' {
 *       interface Services { shelf: Shelf }
 *     }
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- applications fill it in
export interface Services {}

/** It is apart from `User`, since an application can narrow only a field that is inherited. */
interface AnyUser {
  id: string | number
  roles?: readonly string[]
}

/**
 * Whoever the config's `auth` found. Add fields, or narrow `id`, by declaration merging:
 *
 *     declare module 'front-command' {
 *       interface User { id: number; name: string }
 *     }
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- applications fill it in
export interface User extends AnyUser {}

export interface SignInOptions {
  /**
   * Whether the sign-in outlives the browser, for `session.rememberTimeout`. By default it does not, but a user who is
   * signed in already stays as remembered as before.
   */
  remember?: boolean | undefined
}

/** What filters and interceptors pass along in one request. Describe yours by declaration merging. */
export interface State {
  [key: string]: unknown
}

export type Query = Record<string, string | string[] | undefined>

export interface FrontRequest {
  /** The id in the log line and in `X-Request-Id`. */
  readonly id: string
  /** The method, after a form's `_method` has been applied. */
  readonly method: string
  /** The path and the query as sent, with the base path. */
  readonly url: string
  /** Empty, or like `/shop`. */
  readonly basePath: string
  /** The path below the base path, still percent-encoded. A filter may rewrite it. */
  path: string
  /** The query's texts by name. A filter may rewrite it. */
  query: Query
  /** The path's variables, as texts. */
  readonly params: Readonly<Record<string, string | undefined>>
  /** The headers, by their names in lower case. */
  readonly headers: IncomingHttpHeaders
  /** The cookies' texts by name. */
  readonly cookies: Readonly<Record<string, string | undefined>>
  /** The body's media type, in lower case and without parameters. */
  readonly contentType: string | undefined
  /** The client's address. It comes from a header only behind a trusted proxy, as do `host` and `secure`. */
  readonly ip: string
  /** The host that the client asked for. */
  readonly host: string
  /** Whether the client used HTTPS. */
  readonly secure: boolean
}

/** The visitor's server-side session. Values travel as JSON. */
export interface Session {
  /** Undefined where there is no such value, or no session. */
  get<Value = unknown>(key: string): Promise<Value | undefined>
  /** Starts a session if there is none. The value comes back in its JSON form. */
  set(key: string, value: unknown): Promise<void>
  /** Removes one value. */
  delete(key: string): Promise<void>
}

/**
 * Lets a test's mock leave `path` out, as in release 1.1. An optional `path` would read as perhaps undefined, and
 * through this signature it stays a string.
 */
type CommandInMock = { readonly name: string; readonly [path: `path${string}`]: string }

/** One request, as filters, interceptors and other configured functions see it. */
export interface Context extends OutcomeFactory {
  /** The request as it came, unchecked. */
  readonly request: FrontRequest
  /** The command's `name`, and the `path` that matched. It is undefined until one is found. */
  readonly command:
    | {
        readonly name: string
        /**
         * The pattern that the request matched, below the base path, such as `/books/:id`. It suits the label of a
         * metric. It stays the same after `forwardTo`, and is `/*` where no command answers.
         */
        readonly path: string
      }
    | CommandInMock
    | undefined
  /** Who is signed in. It is undefined for an anonymous visitor, and before the guards. */
  readonly user: User | undefined
  /** What the `input` schema made. It is undefined until it is bound. */
  readonly input: unknown
  /** The records of the command's `scope` option, by name. It is undefined without one, and before the guards. */
  readonly scope?: Readonly<Record<string, unknown>> | undefined
  /** The visitor's session, with `get`, `set` and `delete`, which return promises. */
  readonly session: Session
  /** What the config's `services` made. */
  readonly services: Services
  /** The request's language, such as `en` or `es-MX`. */
  readonly locale: string
  /** What `forward()` would answer in: `html`, `json` or a name from `formats`. */
  readonly format: string | undefined
  /** A pino logger that adds the request's id. */
  readonly log: Logger
  /** Aborts when the client hangs up or the command's time is over. */
  readonly signal: AbortSignal
  /** An object for this request alone, which middleware can fill and views see as `@state`. */
  readonly state: State
  /** Leaves a value for the next page that the visitor sees, as `@flash.<key>`. */
  flash(key: string, value: unknown): void
  /** The address of a command's name or of a `/path`, with the base path. */
  urlFor(name: string, input?: object): string
  /** A message from `locales/`, in the request's language. */
  t(key: string, values?: object): string
}

/** What `FrontCommand` needs of a request beyond the public context. */
export interface CommandContext extends Context {
  signIn(id: string, options?: SignInOptions): Promise<Outcome>
  signOut(): Promise<void>
  /** Undefined for a safe method. */
  readBody(): Promise<Buffer | undefined>
}
