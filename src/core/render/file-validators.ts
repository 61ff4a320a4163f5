import { createHash } from 'node:crypto'
import { createReadStream, type Stats } from 'node:fs'
import { type Validators, wholeSeconds } from '../http/preconditions.js'

/** A larger file would keep its first request waiting. */
const MAX_HASHED_BYTES = 16 * 1024 * 1024
const MAX_REMEMBERED = 2000
/** A file system's clock is coarse, so a file as young as this may change again under the same time. */
const SETTLING_MS = 50

interface Known extends Validators {
  /** What `stat` said when the content was read. Undefined if that proves nothing yet. */
  stamp: string | undefined
  modifiedAt: number
}

const known = new Map<string, Known>()

/**
 * Size and modification time survive a change, as in a reproducible image. So the tag is a hash of the content, and
 * the date heeds the inode's change time, which no program can set.
 */
export async function fileValidators(path: string, stats: Stats): Promise<Validators> {
  const { ino, size, mtimeMs, ctimeMs } = stats
  const stamp = [ino, size, mtimeMs, ctimeMs].join()
  const before = known.get(path)
  if (before?.stamp === stamp) return before

  const isSettled = Date.now() - ctimeMs > SETTLING_MS
  const etag = await contentTag(size <= MAX_HASHED_BYTES ? createReadStream(path) : [stamp])
  // Dates count whole seconds, and two contents must not share one.
  const earliest = before ? before.modifiedAt + (before.etag === etag ? 0 : 1000) : 0
  const now = {
    etag,
    modifiedAt: Math.max(wholeSeconds(ctimeMs), earliest),
    stamp: isSettled ? stamp : undefined,
  }
  if (known.size >= MAX_REMEMBERED) known.clear()
  known.set(path, now)
  return now
}

async function contentTag(chunks: AsyncIterable<Uint8Array> | Iterable<string>): Promise<string> {
  const hash = createHash('sha256')
  for await (const chunk of chunks) hash.update(chunk)
  return `"${hash.digest('base64url').slice(0, 22)}"`
}
