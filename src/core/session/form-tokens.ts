/**
 * One-time tokens for `once`. A token is `<expiry>.<random>.<signature>`, signed with a key in the
 * visitor's session, so showing a form stores nothing more. Using one adds a field, atomically.
 */
import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { FrontResponse } from '../api/host.js'
import type { Outcome } from '../api/outcomes.js'
import { HttpError } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'

export interface Claim {
  field: string
  /** How far `process()` got. */
  state: 'unused' | 'running' | 'done'
}

const PENDING = 'pending'
const FAILED = 'failed'
const DONE = 'done'
const REDIRECTED = 'redirected '
/** Of used tokens, a session remembers this many. Older ones count as expired. */
const MAX_REMEMBERED = 100

const sign = (key: string, nonce: string) =>
  createHmac('sha256', key).update(nonce).digest('base64url').slice(0, 27)
const expiryOf = (nonce: string) => parseInt(nonce, 36)

/** Resolves to a function that makes tokens, since views render without waiting. */
export async function tokenMaker(exchange: Exchange): Promise<() => string> {
  const { session, settings } = exchange
  if (!(await session.fields()).formKey) {
    // Another tab may have added its key meanwhile, and then that one counts.
    const isFirst = await session.write('formKey', randomBytes(18).toString('base64url'), 'add')
    if (!isFirst) await session.refresh()
  }
  const key = (await session.fields()).formKey ?? ''
  exchange.isPersonal = true
  return () => {
    const nonce = `${(Date.now() + settings.session.formTimeout).toString(36)}.${randomBytes(9).toString('base64url')}`
    return `${nonce}.${sign(key, nonce)}`
  }
}

/** A program has no form to take a token from, and no double click. */
export function needsToken({ running, claim, authenticatedBy, request }: Exchange): boolean {
  return Boolean(running.options.once) && !claim && authenticatedBy !== 'bearer' && !request.hasJsonBody
}

/** Claims the token for this request, or answers in its place. */
export async function claimToken(exchange: Exchange, token = ''): Promise<Outcome | undefined> {
  const { session } = exchange
  const [, nonce = '', signature = ''] = /^(\w+\.[\w-]+)\.([\w-]{27})$/.exec(token) ?? []
  const field = `form:${nonce}`

  for (let fields = await session.fields(); ; fields = await session.refresh()) {
    const isOurs =
      signature &&
      fields.formKey &&
      timingSafeEqual(Buffer.from(signature), Buffer.from(sign(fields.formKey, nonce)))
    const first = isOurs ? fields[field] : undefined
    if (first === undefined) {
      if (!isOurs || expiryOf(nonce) <= Math.max(Date.now(), Number(fields.formFloor ?? 0))) {
        return exchange.reject({ '': 'front.formExpired' })
      }
      if (await session.write(field, PENDING, 'add')) {
        exchange.claim = { field, state: 'unused' }
        await forgetOldTokens(exchange, fields)
        return undefined
      }
    } else if (first === PENDING) {
      // The second half of a double click: its answer is the one that the browser shows.
      await exchange.inTime(sleep(25))
      exchange.signal.throwIfAborted()
    } else if (first.startsWith(REDIRECTED)) {
      return exchange.redirect(first.slice(REDIRECTED.length), undefined, { external: true })
    } else if (first === FAILED) {
      return exchange.reject({ '': 'front.formFailed' }, { status: 409 })
    } else {
      throw new HttpError(409, 'front.formRepeated')
    }
  }
}

async function forgetOldTokens({ session }: Exchange, fields: Record<string, string>): Promise<void> {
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

/** Records what a repeat gets. A refusal gives the token back; after a fault nobody knows what was done. */
export async function settleToken(exchange: Exchange, { status, headers }: FrontResponse): Promise<void> {
  const { session, claim } = exchange
  if (!claim) return
  const { field, state } = claim
  exchange.claim = undefined
  const { location } = headers
  try {
    if (!(await session.fields())[field]) return
    if (state === 'unused' || (state === 'running' && status >= 400 && status < 499)) {
      await session.take(field)
    } else if (status >= 300 && status < 400 && location) {
      await session.write(field, REDIRECTED + String(location))
    } else await session.write(field, state === 'done' ? DONE : FAILED)
  } catch (err) {
    exchange.log.warn({ err }, 'The result of a one-time form was not recorded.')
  }
}
