/**
 * The tokens of `once`. One is `<expiry>.<form><random>.<signature>`, signed with a key in the visitor's session, so showing
 * a form stores nothing more. Using one adds the field `form:<expiry>.<form><random>` to the session.
 */
import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto'
import type { LazySession, SessionContext } from '../../session/session.js'
import { digestOf } from '../manifest.js'

export const USED_PREFIX = 'form:'
/** Of used tokens, a session remembers this many. Older ones count as expired. */
const MAX_REMEMBERED = 100

export const sign = (key: string, text: string) =>
  createHmac('sha256', key).update(text).digest('base64url').slice(0, 27)
export const expiryOf = (nonce: string) => parseInt(nonce, 36)

/** Tells the forms of two commands, or of two records, apart. */
const markOf = (command: string, address: string) =>
  digestOf(`${command} ${address.split('?', 1)[0]}`).slice(0, 6)

/** For one page. Views render without waiting, so the session has been read by then. */
export interface Tokens {
  make(command: string, address: string): string
  /** A text that changes each time that this visitor sends the form. Empty until the first time. */
  sendingsOf(command: string, address: string): string
}

export async function tokensFor(
  context: SessionContext & { readonly session: LazySession },
): Promise<Tokens> {
  const { session, settings, notes } = context
  if (!(await session.fields()).formKey) {
    // Another tab may have added its key meanwhile, and then that one counts.
    const isFirst = await session.write('formKey', randomBytes(18).toString('base64url'), 'add')
    if (!isFirst) await session.refresh()
  }
  const fields = await session.fields()
  const used = usedIn(fields)
  notes.markPersonal()
  return {
    make(command, address) {
      // A 304 would bring back a token that has been used.
      notes.useValidators(undefined)
      const expiry = (Date.now() + settings.session.formTimeout).toString(36)
      const nonce = `${expiry}.${markOf(command, address)}${randomBytes(9).toString('base64url')}`
      return `${nonce}.${sign(fields.formKey ?? '', nonce)}`
    },
    sendingsOf(command, address) {
      const mark = used.length > 0 ? `.${markOf(command, address)}` : ''
      const count = used.filter((field) => field.includes(mark)).length
      // The count goes down only when the floor goes up.
      return count > 0 ? `${count} ${fields.formFloor ?? ''}` : ''
    },
  }
}

/** The part of a token that is signed. Undefined unless this key has signed it. */
export function nonceOf(token: string | undefined, key: string | undefined): string | undefined {
  const [, nonce, signature] = /^(\w{1,20}\.[\w-]{1,40})\.([\w-]{27})$/.exec(token ?? '') ?? []
  if (!nonce || !signature || !key) return undefined
  return timingSafeEqual(Buffer.from(signature), Buffer.from(sign(key, nonce))) ? nonce : undefined
}

const usedIn = (fields: Record<string, string>) =>
  Object.keys(fields).filter((field) => field.startsWith(USED_PREFIX))

export async function forgetOldTokens(session: LazySession, fields: Record<string, string>): Promise<void> {
  const used = usedIn(fields)
  if (used.length <= MAX_REMEMBERED) return
  const forgotten = used.sort().slice(0, MAX_REMEMBERED / 2)
  // Tokens that expire before `formFloor` count as used. It is written first, so that a forgotten token cannot be replayed.
  const floor = Math.max(
    Number(fields.formFloor ?? 0),
    expiryOf(forgotten.at(-1)?.slice(USED_PREFIX.length) ?? ''),
  )
  await session.write('formFloor', String(floor))
  await Promise.all(forgotten.map((field) => session.take(field)))
}
