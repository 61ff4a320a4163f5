import { createHash } from 'node:crypto'
import type { Settings } from '../api/config.js'
import type { Context, SignInOptions, User } from '../api/context.js'
import type { HostRequest } from '../api/host.js'
import type { Awaitable } from '../base/awaitable.js'
import { FrontError } from '../base/front-error.js'
import { isFromHtmx } from '../http/htmx.js'
import { type LazySession, mayBeSignedIn, type SessionContext } from '../session/session.js'

interface IdentityContext extends SessionContext, Omit<Context, 'request'> {
  readonly settings: Pick<Settings, 'auth' | 'session'>
  readonly host: Pick<HostRequest, 'user' | 'hasCheckedUser' | 'onSignInOrOut'>
  readonly session: LazySession
  inTime<Value>(value: Awaitable<Value>): Awaitable<Value>
}

/** Whether the request has no credentials at all, so that there is nobody to look up. */
export function hasNoCredentials(context: IdentityContext): boolean {
  const { request, host, settings } = context
  return (
    !request.headers.authorization && !host.user && !settings.auth.authenticate && !mayBeSignedIn(context)
  )
}

/** Who is asking, and how that is known. */
export class Identity {
  readonly #context: IdentityContext
  #user: User | undefined
  #authenticatedBy: 'nobody' | 'application' | 'bearer' | 'session' | undefined

  constructor(context: IdentityContext) {
    this.#context = context
  }

  get user(): User | undefined {
    return this.#user
  }

  /** Whether the request came with a bearer token, good or not, or is an API client that `auth.authenticate` knows. */
  get isProgram(): boolean {
    if (this.#authenticatedBy !== 'application') return this.#authenticatedBy === 'bearer'
    // Basic credentials and a proxy's header also come from browsers, which still need `once` tokens and flash messages.
    const { request } = this.#context
    return !request.isFromBrowser && !isFromHtmx(request) && !request.headers['sec-fetch-site']
  }

  /** Finds out who is asking, once a request. Wrong credentials count as none. */
  async authenticate(): Promise<void> {
    if (this.#authenticatedBy) return
    const context = this.#context
    const { request, host, settings, services } = context
    const { authenticate, bearer } = settings.auth
    const known = authenticate && (await context.inTime(authenticate(context)))
    const token = /^bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1]
    if (known) {
      this.#user = known
      this.#authenticatedBy = 'application'
    } else if (token && host.hasCheckedUser) {
      this.#user = host.user
      this.#authenticatedBy = 'bearer'
    } else if (token && bearer) {
      this.#user = (await context.inTime(bearer(token, services))) || undefined
      this.#authenticatedBy = 'bearer'
    } else if (!host.user && mayBeSignedIn(context)) {
      const { user: key, stamp } = await context.session.fields()
      const user = key === undefined ? undefined : await this.#load(key)
      if (user && (!settings.auth.stamp || (await this.#stampHolds(user, stamp)))) this.#user = user
      this.#authenticatedBy = 'session'
    } else {
      this.#user = host.user
      this.#authenticatedBy = host.user ? 'session' : 'nobody'
    }
  }

  treatAsAnonymous(): void {
    this.#authenticatedBy = 'nobody'
  }

  /** For an application that assigns to `context.user`. */
  assume(user: User | undefined): void {
    this.#user = user
  }

  async signIn(key: string, { remember }: SignInOptions = {}): Promise<void> {
    const user = await this.#load(key)
    const stamp = user && (await this.#digestOfStamp(user))
    await this.#context.session.signIn({ key, owner: String(user?.id ?? key), stamp, remember })
    this.#user = user
    this.#context.host.onSignInOrOut?.()
  }

  /** For the repeat of a request that has signed in. */
  resume(sessionId: string): void {
    this.#context.session.resume(sessionId)
    this.#context.host.onSignInOrOut?.()
  }

  async signOut(): Promise<void> {
    await this.#context.session.destroy()
    this.#user = undefined
    this.#context.host.onSignInOrOut?.()
  }

  async #load(key: string): Promise<User | undefined> {
    const { settings, services } = this.#context
    const { loadUser } = settings.auth
    return loadUser ? (await this.#context.inTime(loadUser(key, services))) || undefined : { id: key }
  }

  /** A session from before the application had `stamp` takes on the present one, so that adding it signs nobody out. */
  async #stampHolds(user: User, stored: string | undefined): Promise<boolean> {
    const { session } = this.#context
    const current = await this.#digestOfStamp(user)
    if (current === stored) return true
    if (current !== undefined && stored === undefined) {
      await session.write('stamp', current, 'add')
      return true
    }
    await session.endSignIn(String(user.id))
    return false
  }

  async #digestOfStamp(user: User): Promise<string | undefined> {
    const { settings, services } = this.#context
    if (!settings.auth.stamp) return undefined
    const stamp = await this.#context.inTime(settings.auth.stamp(user, services))
    // Such a stamp would never change, and the application would believe that it ends sign-ins.
    if (stamp === undefined || (typeof stamp === 'object' && stamp !== null)) {
      throw new FrontError(
        'FC_CONFIG_INVALID',
        `"auth.stamp" returned ${stamp === undefined ? 'nothing' : 'an object'} for the user ${user.id}. It must return a text, a number or null. Does "loadUser" load that field?`,
      )
    }
    return createHash('sha256').update(`${user.id}\n${stamp}`).digest('base64url').slice(0, 22)
  }
}
