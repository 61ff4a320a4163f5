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
  readonly id: string
  /** The method that the command sees: a POST with `_method=PUT` reads `PUT`. */
  readonly method: string
  /** Path and query as sent, base path included. */
  readonly url: string
  /** Empty, or like `/shop`. */
  readonly basePath: string
  /** The path below the base path, still percent-encoded. A filter may rewrite it. */
  path: string
  /** A filter may rewrite it. */
  query: Query
  readonly params: Readonly<Record<string, string | undefined>>
  readonly headers: IncomingHttpHeaders
  readonly cookies: Readonly<Record<string, string | undefined>>
  /** The body's media type, in lower case and without parameters. */
  readonly contentType: string | undefined
  readonly ip: string
  readonly host: string
  readonly secure: boolean
}

/** The visitor's server-side session. Values travel as JSON. */
export interface Session {
  get<Value = unknown>(key: string): Promise<Value | undefined>
  set(key: string, value: unknown): Promise<void>
  delete(key: string): Promise<void>
}

/** One request, as filters, interceptors and other configured functions see it. */
export interface Context extends OutcomeFactory {
  readonly request: FrontRequest
  /** Set once the request is resolved. */
  readonly command:
    | {
        readonly name: string
        /**
         * The pattern that the request matched, below the base path, such as `/books/:id`. It suits the label of a
         * metric. It stays the same after `forwardTo`, and is `/*` where no command answers.
         */
        readonly path: string
      }
    | undefined
  /** Set once the request is authenticated. */
  readonly user: User | undefined
  /** Set once the input is bound. */
  readonly input: unknown
  readonly session: Session
  readonly services: Services
  readonly locale: string
  /** What `forward()` would answer in: `html`, `json` or a name from `formats`. */
  readonly format: string | undefined
  readonly log: Logger
  readonly signal: AbortSignal
  /** Commands see it as `this.state`, and views as `@state`. */
  readonly state: State
  flash(key: string, value: unknown): void
  urlFor(name: string, input?: object): string
  t(key: string, values?: object): string
}

/** What `FrontCommand` needs of a request beyond the public context. */
export interface CommandContext extends Context {
  signIn(id: string, options?: SignInOptions): Promise<Outcome>
  signOut(): Promise<void>
  /** Undefined for a safe method. */
  readBody(): Promise<Buffer | undefined>
}
