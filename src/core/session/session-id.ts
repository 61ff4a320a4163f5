/**
 * A session's id is a letter and 32 characters. The letter tells anonymous (`a`) from signed-in (`u`) and remembered
 * (`r`), so an anonymous visitor needs no store, and the store can be told a session's lifetime before it is read.
 *
 * A signed-in id ends in a short digest of its user. It grants nothing. But when the session has expired, the cookie
 * still tells whose unsaved text a form holds, so that the next person at this browser is not shown it.
 */
import { createHash, randomBytes } from 'node:crypto'

const ID = /^[aur][\w-]{32}$/
/** The letter and 132 random bits. */
const RANDOM_LENGTH = 23
/** Older ids are random to their end. */
const OWNER_MARK = '_o_'

export const isSessionId = (id: unknown): id is string => typeof id === 'string' && ID.test(id)
export const isRememberedId = (id: string) => id.startsWith('r')
export const isUsersId = (id: string | undefined) => id?.[0] === 'u' || id?.[0] === 'r'
export const namesOwner = (id: string) => isUsersId(id) && id.startsWith(OWNER_MARK, RANDOM_LENGTH)

export function anonymousId(): string {
  return `a${randomBytes(24).toString('base64url')}`
}

export function usersId(owner: string, isRemembered = false): string {
  const start = (isRemembered ? 'r' : 'u') + randomBytes(18).toString('base64url')
  return withOwner(start, owner)
}

export function isOwnedBy(id: string, owner: string): boolean {
  return id === withOwner(id, owner)
}

function withOwner(id: string, owner: string): string {
  const random = id.slice(0, RANDOM_LENGTH)
  const digest = createHash('sha256')
    .update(random + owner)
    .digest('base64url')
  return random + OWNER_MARK + digest.slice(0, 7)
}
