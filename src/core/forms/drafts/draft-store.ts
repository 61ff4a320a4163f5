/**
 * The text of a form that was refused because the sign-in had ended. It lies in an entry of its own, which the store
 * drops in time, and the session's field `draft:<digest>` points to it. So a session stays small.
 */
import { createHash, randomBytes } from 'node:crypto'
import { type LazySession, presentedId, type SessionContext } from '../../session/session.js'

const PREFIX = 'draft:'
const LIFETIME = 30 * 60_000
const MAX_BYTES = 64 * 1024
/** Anybody can send a form, so the room for drafts is rationed, in units. The counts start again with each lifetime. */
const UNIT_BYTES = 8 * 1024
const UNITS_FOR_ONE_NETWORK = 64
const UNITS_FOR_ALL = 2048

export interface Draft {
  command: string
  /** The path's variables and the query's fields, which tell the forms of two records apart. */
  address: Record<string, unknown>
  values: Record<string, unknown>
  /** The fields whose files were not kept. */
  files: readonly string[]
  /** The page that held the form, and the form's manifest. A draft of release 1.1 has neither. */
  page?: string | undefined
  manifest?: string | undefined
}

export interface StoredDraft extends Draft {
  id: string
}

interface Pointer {
  field: string
  id: string
  command: string
  keptAt: number
}

export interface DraftContext extends SessionContext {
  readonly session: LazySession
}

/** Resolves to false where there is no room for it. */
export async function keepDraft(
  { session, store }: DraftContext,
  draft: Draft,
  network: string,
): Promise<boolean> {
  const text = JSON.stringify(draft)
  const bytes = Buffer.byteLength(text)
  if (bytes > MAX_BYTES) return false
  for (let unit = 0; unit < bytes / UNIT_BYTES; unit++) {
    if ((await store.increment(`drafts by:${network}`, LIFETIME)).count > UNITS_FOR_ONE_NETWORK) return false
    if ((await store.increment('drafts by:all', LIFETIME)).count > UNITS_FOR_ALL) return false
  }
  // Session ids begin with a, u or r, so a cookie cannot load a draft as a session.
  const id = `d${randomBytes(24).toString('base64url')}`
  await store.create(id, { text }, LIFETIME)
  // A double click leaves one draft.
  const field = PREFIX + createHash('sha256').update(text).digest('base64url').slice(0, 16)
  return session.write(field, JSON.stringify({ id, command: draft.command, keptAt: Date.now() }))
}

/** The newest first. A store that is out of reach hides them, and the page goes on. */
export async function waitingDrafts(context: DraftContext): Promise<Pointer[]> {
  if (presentedId(context) === undefined) return []
  const fields = await context.session.fields().catch(() => ({}))
  return Object.entries<string>(fields)
    .filter(([field]) => field.startsWith(PREFIX))
    .map(([field, text]) => ({ ...(JSON.parse(text) as Pointer), field }))
    .filter(({ keptAt }) => Date.now() - keptAt < LIFETIME)
    .sort((a, b) => b.keptAt - a.keptAt)
}

export async function readDraft(
  { store }: DraftContext,
  { id, keptAt }: Pointer,
): Promise<StoredDraft | undefined> {
  const text = (await store.read(id, Math.max(keptAt + LIFETIME - Date.now(), 1)))?.text
  return text === undefined ? undefined : { ...(JSON.parse(text) as Draft), id }
}

/** Only one of the visitor's own drafts can be named. */
export async function forgetDraft(context: DraftContext, id: string): Promise<void> {
  const pointer = (await waitingDrafts(context)).find((waiting) => waiting.id === id)
  if (!pointer) return
  await context.session.take(pointer.field)
  await context.store.destroy(id)
}
