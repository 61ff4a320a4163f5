/**
 * What `once` does with a token that comes back. It claims the token's field in the session, atomically, with
 * `<keyed digest of the values>:pending <until>`, and later puts the result in place of `pending`.
 */
import { setTimeout as sleep } from 'node:timers/promises'
import type { Context } from '../../api/context.js'
import type { FrontResponse } from '../../api/host.js'
import type { Outcome } from '../../api/outcomes.js'
import { CLIENT_HUNG_UP, HttpError } from '../../base/http-error.js'
import type { Body } from '../../body/request-body.js'
import type { LazySession, SessionContext } from '../../session/session.js'
import { describeValues } from './digest.js'
import { expiryOf, forgetOldTokens, nonceOf, sign, USED_PREFIX } from './tokens.js'

interface TokenContext extends SessionContext, Pick<Context, 'signal' | 'log' | 'reject' | 'redirect'> {
  readonly session: LazySession
  readonly running: { readonly name: string }
  timeLeft(): number
  restartClock(): void
}

const PENDING = 'pending'
const FAILED = 'failed'
const DONE = 'done'
const REDIRECTED = 'redirected '
/** Release 1.0 stored the result alone. */
const HAS_DIGEST = /^[\w-]{27}:/

/** A request renews its claim for as long as it lives. One that has missed several turns has died, or lost its store. */
const RENEW_EVERY = 1000
const LEASE = 5000
const pending = () => `${PENDING} ${Date.now() + LEASE}`

const [FIRST_PAUSE, LONGEST_PAUSE] = [10, 200]

/** The token that a request has sent, from its claim to the record of what came of it. */
export class FormToken {
  /** Set where a button has sent a `once` form to a command without `once`. A page from there, such as a preview, spends no token. */
  isBorrowed = false
  readonly #context: TokenContext
  /** The session's field for it, for as long as this request holds the claim. */
  #field: string | undefined
  /** What the field's value begins with, for the values of this request. */
  #digest = ''
  /** How far `process()` got. */
  #progress: 'unused' | 'running' | 'done' = 'unused'
  #token: string | undefined
  #renewal: NodeJS.Timeout | undefined
  #renewing: Promise<unknown> | undefined

  constructor(context: TokenContext) {
    this.#context = context
  }

  get isClaimed(): boolean {
    return this.#field !== undefined
  }

  /** The token, where it will be given back. A refused form keeps it, so that no earlier copy of the page is good as well. */
  get unused(): string | undefined {
    return this.isClaimed && this.#progress === 'unused' ? this.#token : undefined
  }

  /** Claims the token for this request, or answers in its place. */
  async claim(token: string | undefined, form: Body | undefined): Promise<Outcome | undefined> {
    const context = this.#context
    const { session } = context
    const values = context.running.name + (await describeValues(context.request, form))
    let pause = FIRST_PAUSE

    for (let fields = await session.fields(); ; fields = await session.refresh()) {
      const nonce = nonceOf(token, fields.formKey)
      if (!nonce) return context.reject({ '': 'front.formExpired' })
      const field = USED_PREFIX + nonce
      const first = fields[field]
      // Keyed, since the values may hold a password.
      const digest = `${sign(fields.formKey ?? '', values)}:`
      if (first === undefined) {
        if (expiryOf(nonce) <= Math.max(Date.now(), Number(fields.formFloor ?? 0))) {
          return context.reject({ '': 'front.formExpired' })
        }
        if (await session.write(field, digest + pending(), 'add')) {
          this.#hold(token, field, digest)
          return forgetOldTokens(session, fields).then(() => undefined)
        }
      } else if (!first.startsWith(digest)) {
        return this.#conflict(HAS_DIGEST.test(first) ? 'front.formChanged' : 'front.formSentBefore')
      } else if (!first.startsWith(digest + PENDING)) {
        return this.#repeat(first.slice(digest.length))
      } else if (Number(first.slice(`${digest}${PENDING} `.length) || Infinity) < Date.now()) {
        return this.#repeat(FAILED)
      }

      // This is the second half of a double click, and its answer is the one that the browser shows.
      if (context.timeLeft() < 2 * pause) {
        context.restartClock()
        return this.#conflict('front.formSentBefore')
      }
      await sleep(pause)
      context.signal.throwIfAborted()
      pause = Math.min(pause * 1.5, LONGEST_PAUSE)
    }
  }

  #hold(token: string | undefined, field: string, digest: string): void {
    this.#token = token
    this.#field = field
    this.#digest = digest
    this.#progress = 'unused'
    this.#renewal = setInterval(() => void (this.#renewing ??= this.#renew(field)), RENEW_EVERY).unref()
  }

  async #renew(field: string): Promise<void> {
    const { session } = this.#context
    try {
      // The command may have ended the session.
      if ((await session.fields())[field]) await session.write(field, this.#digest + pending())
    } catch {
      // The next turn tries again.
    }
    this.#renewing = undefined
  }

  /** After a `forwardTo`, the first command's work stays done, whatever the next one does. */
  began(): void {
    if (this.#progress === 'unused') this.#progress = 'running'
  }

  ended(outcome: Outcome): void {
    const didNothing = outcome.kind === 'form' || (this.isBorrowed && outcome.kind === 'view')
    if (this.#progress === 'running') this.#progress = didNothing ? 'unused' : 'done'
  }

  /** Records what a repeat gets. A refusal gives the token back; after a fault nobody knows what was done. */
  async settle(response: FrontResponse): Promise<void> {
    const { session, log } = this.#context
    const field = this.#field
    if (field === undefined) return
    this.#field = undefined
    clearInterval(this.#renewal)
    // It must not land on top of the result.
    if (this.#renewing) await this.#renewing
    try {
      // The command may have ended the session.
      if (!(await session.fields())[field]) return
      const result = this.#resultOf(response)
      await (result === undefined ? session.take(field) : session.write(field, this.#digest + result))
    } catch (err) {
      log.warn({ err }, 'The result of a one-time form was not recorded.')
    }
  }

  /** Undefined where nothing was done. */
  #resultOf({ status, headers }: FrontResponse): string | undefined {
    // A hang-up is no refusal: the work may have been done.
    const wasRefused = status >= 400 && status < CLIENT_HUNG_UP
    if (this.#progress === 'unused' || (this.#progress === 'running' && wasRefused)) return undefined
    const location = status >= 300 && status < 400 ? headers.location : headers['hx-redirect']
    if (location) return REDIRECTED + String(location)
    return this.#progress === 'done' ? DONE : FAILED
  }

  #repeat(first: string): Outcome {
    if (first.startsWith(REDIRECTED)) {
      return this.#context.redirect(first.slice(REDIRECTED.length), undefined, { external: true })
    }
    if (first === FAILED) return this.#conflict('front.formFailed')
    throw new HttpError(409, 'front.formRepeated')
  }

  #conflict(message: string): Outcome {
    return this.#context.reject({ '': message }, { status: 409 })
  }
}
