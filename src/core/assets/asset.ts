import { type Stats, statSync } from 'node:fs'
import mime from 'mime'
import { ignoreMissing } from '../base/files.js'
import { compressOnlyOnce } from '../http/compression.js'
import { withCharset } from '../http/headers.js'
import { type FileValidators, readWithValidators, stampOf } from './file-validators.js'

const MAX_HELD_FILE_BYTES = 512 * 1024
/** A page names several files, and should not ask the disk about each of them at each view. */
const FINGERPRINT_TRUSTED_MS = 1000

/** How many more bytes the files of one application may hold in memory. */
export interface Budget {
  bytes: number
}

/** A file's content at one time. */
export interface Version {
  readonly validators: FileValidators
  readonly fingerprint: string
  /** Undefined for a file that is too large to hold. */
  readonly bytes: Buffer | undefined
}

/**
 * One static file. Its reads are synchronous, since a template cannot wait for a fingerprint, and since the thread
 * pool would cost a small file more than all the rest of its request. Each content is read once.
 */
export class Asset {
  readonly type: string
  readonly #budget: Budget
  #version: Version | undefined
  #checkedAt = -Infinity

  constructor(
    readonly path: string,
    budget: Budget,
    /** Whether its name holds a hash of its content. */
    readonly isImmutable = false,
  ) {
    this.type = withCharset(mime.getType(path) ?? 'application/octet-stream')
    this.#budget = budget
  }

  /** For an address. Undefined if the file has gone. */
  get fingerprint(): string | undefined {
    if (performance.now() - this.#checkedAt > FINGERPRINT_TRUSTED_MS) this.#update(this.#stats())
    return this.#version?.fingerprint
  }

  /** For an answer: what is on disk now. Undefined if the file has gone, or is large and its fingerprint not needed. */
  current(needsFingerprint: boolean): Version | undefined {
    const stats = this.#stats()
    if (stats && !needsFingerprint && !this.#fits(stats.size)) return undefined
    this.#update(stats)
    return this.#version
  }

  #update(stats: Stats | undefined): void {
    if (!stats || stampOf(stats) !== this.#version?.validators.stamp) {
      const version = stats && this.#read(stats)
      this.#budget.bytes += this.#heldBytes - (version?.bytes?.length ?? 0)
      this.#version = version
    }
    this.#checkedAt = performance.now()
  }

  #read(stats: Stats): Version {
    const { bytes, validators } = readWithValidators(this.path, stats)
    const held = bytes && this.#fits(bytes.length) ? compressOnlyOnce(bytes) : undefined
    return { validators, fingerprint: validators.etag.slice(1, -1), bytes: held }
  }

  #fits(size: number): boolean {
    return size <= Math.min(MAX_HELD_FILE_BYTES, this.#budget.bytes + this.#heldBytes)
  }

  get #heldBytes(): number {
    return this.#version?.bytes?.length ?? 0
  }

  #stats(): Stats | undefined {
    try {
      const stats = statSync(this.path)
      return stats.isFile() ? stats : undefined
    } catch (error) {
      return ignoreMissing(error as NodeJS.ErrnoException)
    }
  }
}
