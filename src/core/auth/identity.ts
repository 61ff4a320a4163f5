import type { Settings } from '../api/config.js'
import type { Services, User } from '../api/context.js'
import type { HostRequest } from '../api/host.js'
import type { Awaitable } from '../base/awaitable.js'
import { type LazySession, mayBeSignedIn, type SessionContext } from '../session/session.js'

interface IdentityContext extends SessionContext {
  readonly settings: Pick<Settings, 'auth' | 'session'>
  readonly host: Pick<HostRequest, 'user' | 'hasCheckedUser' | 'onSignInOrOut'>
  readonly session: LazySession
  readonly services: Services
  inTime<Value>(value: Awaitable<Value>): Awaitable<Value>
}

/** Whether the request has no credentials at all, so that there is nobody to look up. */
export function isStranger(context: IdentityContext): boolean {
  return !context.request.headers.authorization && !context.host.user && !mayBeSignedIn(context)
}

/** Who is asking, and how that is known. */
export class Identity {
  readonly #context: IdentityContext
  #user: User | undefined
  #authenticatedBy: 'nobody' | 'bearer' | 'session' | undefined

  constructor(context: IdentityContext) {
    this.#context = context
  }

  get user(): User | undefined {
    return this.#user
  }

  /** Whether the request came with a bearer token, good or not. */
  get isProgram(): boolean {
    return this.#authenticatedBy === 'bearer'
  }

  /** Finds out who is asking, once a request. Wrong credentials count as none. */
  async authenticate(): Promise<void> {
    if (this.#authenticatedBy) return
    const context = this.#context
    const { request, host, settings, services } = context
    const { bearer } = settings.auth
    const token = /^bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1]
    if (token && host.hasCheckedUser) {
      this.#user = host.user
      this.#authenticatedBy = 'bearer'
    } else if (token && bearer) {
      this.#user = (await context.inTime(bearer(token, services))) || undefined
      this.#authenticatedBy = 'bearer'
    } else if (!host.user && mayBeSignedIn(context)) {
      const id = await context.session.userId()
      if (id !== undefined) await this.#load(id)
      this.#authenticatedBy = 'session'
    } else {
      this.#user = host.user
      this.#authenticatedBy = host.user ? 'session' : 'nobody'
    }
  }

  treatAsStranger(): void {
    this.#authenticatedBy = 'nobody'
  }

  /** For an application that assigns to `context.user`. */
  assume(user: User | undefined): void {
    this.#user = user
  }

  async signIn(id: string): Promise<void> {
    await this.#context.session.signIn(id)
    await this.#load(id)
    this.#context.host.onSignInOrOut?.()
  }

  async signOut(): Promise<void> {
    await this.#context.session.destroy()
    this.#user = undefined
    this.#context.host.onSignInOrOut?.()
  }

  async #load(id: string): Promise<void> {
    const { settings, services } = this.#context
    const { loadUser } = settings.auth
    this.#user = loadUser ? (await this.#context.inTime(loadUser(id, services))) || undefined : { id }
  }
}
