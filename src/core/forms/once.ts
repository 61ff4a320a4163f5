/**
 * One-time tokens for `once`. A token is `<expiry>.<random>.<signature>`, signed with a key in the
 * visitor's session, so showing a form stores nothing more. Using one adds a field, atomically:
 * `<keyed digest of the values>:<result>`. A field without a digest matches no values.
 */
import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Context } from '../api/context.js'
import type { FrontResponse } from '../api/host.js'
import type { Outcome } from '../api/outcomes.js'
import type { Awaitable } from '../base/awaitable.js'
import { CLIENT_HUNG_UP, HttpError } from '../base/http-error.js'
import { TOKEN_FIELD } from './hidden-fields.js'
import { describeValues, type SentForm } from './digest.js'
import type { LazySession, SessionContext } from '../session/session.js'

interface TokenContext extends SessionContext, Pick<Context, 'signal' | 'log' | 'reject' | 'redirect'> {
  readonly session: LazySession
  readonly running: { readonly name: string }
  inTime<Value>(value: Awaitable<Value>): Awaitable<Value>
}

const PENDING = 'pending'
const FAILED = 'failed'
const DONE = 'done'
const REDIRECTED = 'redirected '
/** Of used tokens, a session remembers this many. Older ones count as expired. */
const MAX_REMEMBERED = 100

const sign = (key: string, text: string) =>
  createHmac('sha256', key).update(text).digest('base64url').slice(0, 27)
const expiryOf = (nonce: string) => parseInt(nonce, 36)

/** Resolves to a function that makes tokens, since views render without waiting. */
export async function tokenMaker({ session, settings, notes }: TokenContext): Promise<() => string> {
  if (!(await session.fields()).formKey) {
    // Another tab may have added its key meanwhile, and then that one counts.
    const isFirst = await session.write('formKey', randomBytes(18).toString('base64url'), 'add')
    if (!isFirst) await session.refresh()
  }
  const key = (await session.fields()).formKey ?? ''
  notes.markPersonal()
  return () => {
    const nonce = `${(Date.now() + settings.session.formTimeout).toString(36)}.${randomBytes(9).toString('base64url')}`
    return `${nonce}.${sign(key, nonce)}`
  }
}

/** The token that a request has sent, from its claim to the record of what came of it. */
export class FormToken {
  readonly #context: TokenContext
  /** The session's field for it, for as long as this request holds the claim. */
  #field: string | undefined
  /** What the field's value begins with, for the values of this request. */
  #digest = ''
  /** How far `process()` got. */
  #progress: 'unused' | 'running' | 'done' = 'unused'

  constructor(context: TokenContext) {
    this.#context = context
  }

  get isClaimed(): boolean {
    return this.#field !== undefined
  }

  /** Claims the token for this request, or answers in its place. */
  async claim(form: SentForm | undefined): Promise<Outcome | undefined> {
    const context = this.#context
    const { session } = context
    // htmx sends the fields of a DELETE in the query.
    const token = form?.text(TOKEN_FIELD) ?? String(context.request.query[TOKEN_FIELD])
    const [, nonce = '', signature = ''] = /^(\w+\.[\w-]+)\.([\w-]{27})$/.exec(token) ?? []
    const field = `form:${nonce}`
    const values = context.running.name + (await describeValues(context.request, form))

    for (let fields = await session.fields(); ; fields = await session.refresh()) {
      if (!isSigned(nonce, signature, fields.formKey)) return context.reject({ '': 'front.formExpired' })
      const first = fields[field]
      // Keyed, since the values may hold a password.
      const digest = `${sign(fields.formKey ?? '', values)}:`
      if (first !== undefined && !first.startsWith(digest)) {
        return context.reject({ '': 'front.formChanged' }, { status: 409 })
      } else if (first === digest + PENDING) {
        // The second half of a double click: its answer is the one that the browser shows.
        await context.inTime(sleep(25))
        context.signal.throwIfAborted()
      } else if (first !== undefined) {
        return this.#repeat(first.slice(digest.length))
      } else if (expiryOf(nonce) <= Math.max(Date.now(), Number(fields.formFloor ?? 0))) {
        return context.reject({ '': 'front.formExpired' })
      } else if (await session.write(field, digest + PENDING, 'add')) {
        this.#digest = digest
        this.#field = field
        this.#progress = 'unused'
        await forgetOldTokens(session, fields)
        return undefined
      }
    }
  }

  /** After a `forwardTo`, the first command's work stays done, whatever the next one does. */
  began(): void {
    if (this.#progress === 'unused') this.#progress = 'running'
  }

  ended(outcome: Outcome): void {
    if (this.#progress === 'running') this.#progress = outcome.kind === 'form' ? 'unused' : 'done'
  }

  /** Records what a repeat gets. A refusal gives the token back; after a fault nobody knows what was done. */
  async settle(response: FrontResponse): Promise<void> {
    const { session, log } = this.#context
    const field = this.#field
    if (field === undefined) return
    this.#field = undefined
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
    if (first === FAILED) return this.#context.reject({ '': 'front.formFailed' }, { status: 409 })
    throw new HttpError(409, 'front.formRepeated')
  }
}

function isSigned(nonce: string, signature: string, key: string | undefined): boolean {
  if (!signature || !key) return false
  return timingSafeEqual(Buffer.from(signature), Buffer.from(sign(key, nonce)))
}

async function forgetOldTokens(session: LazySession, fields: Record<string, string>): Promise<void> {
  const used = Object.keys(fields).filter((field) => field.startsWith('form:'))
  if (used.length <= MAX_REMEMBERED) return
  const forgotten = used.sort().slice(0, MAX_REMEMBERED / 2)
  // The floor goes first, so that no forgotten token is ever good again.
  const floor = Math.max(
    Number(fields.formFloor ?? 0),
    expiryOf(forgotten.at(-1)?.slice('form:'.length) ?? ''),
  )
  await session.write('formFloor', String(floor))
  await Promise.all(forgotten.map((field) => session.take(field)))
}
