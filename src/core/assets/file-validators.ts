import { createHash, type Hash } from 'node:crypto'
import { createReadStream, readFileSync, type Stats } from 'node:fs'
import { type Validators, wholeSeconds } from '../http/preconditions.js'

/** A larger file would keep its first request waiting. */
const MAX_HASHED_BYTES = 16 * 1024 * 1024
const MAX_REMEMBERED = 2000
/** A file system's clock is coarse, so a file as young as this may change again under the same time. */
const SETTLING_MS = 50

export interface FileValidators extends Validators {
  etag: string
  /** What `stat` said when the content was read. Undefined if that proves nothing yet. */
  stamp: string | undefined
  modifiedAt: number
}

const known = new Map<string, FileValidators>()

/**
 * Size and modification time survive a change, as in a reproducible image. So the tag is a hash of the content, and
 * the date heeds the inode's change time, which no program can set.
 */
export async function fileValidators(path: string, stats: Stats): Promise<FileValidators> {
  const before = known.get(path)
  if (before?.stamp === stampOf(stats)) return before
  const readAt = Date.now()
  const hash = createHash('sha256')
  if (stats.size > MAX_HASHED_BYTES) hash.update(stampOf(stats))
  else for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer)
  return remember(path, stats, hash, readAt)
}

/** The same for a caller that cannot wait, with the bytes that the tag was made of. */
export function readWithValidators(
  path: string,
  stats: Stats,
): { bytes: Buffer | undefined; validators: FileValidators } {
  const readAt = Date.now()
  const bytes = stats.size > MAX_HASHED_BYTES ? undefined : readFileSync(path)
  const hash = createHash('sha256').update(bytes ?? stampOf(stats))
  return { bytes, validators: remember(path, stats, hash, readAt) }
}

export const stampOf = ({ ino, size, mtimeMs, ctimeMs }: Stats) => `${ino},${size},${mtimeMs},${ctimeMs}`

function remember(path: string, stats: Stats, hash: Hash, readAt: number): FileValidators {
  const etag = `"${hash.digest('base64url').slice(0, 22)}"`
  const before = known.get(path)
  // Dates count whole seconds, and two contents must not share one.
  const earliest = before ? before.modifiedAt + (before.etag === etag ? 0 : 1000) : 0
  const now = {
    etag,
    modifiedAt: Math.max(wholeSeconds(stats.ctimeMs), earliest),
    stamp: readAt - stats.ctimeMs > SETTLING_MS ? stampOf(stats) : undefined,
  }
  if (known.size >= MAX_REMEMBERED) known.clear()
  known.set(path, now)
  return now
}
