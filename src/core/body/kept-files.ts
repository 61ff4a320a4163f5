/** The files that wait for their form to be sent again. They lie in this process's temporary folder, and end with it. */
import { randomBytes } from 'node:crypto'
import { rm } from 'node:fs/promises'
import { UploadFolder } from './upload-folder.js'
import { copyUpload } from './uploads.js'

const LIFETIME = 30 * 60_000
const MB = 1024 * 1024
/** Anybody can send a form, and can have as many sessions as they like. */
const BOUNDS = {
  visitor: { files: 20, bytes: 50 * MB },
  network: { files: 200, bytes: 200 * MB },
  all: { files: 2000, bytes: 1000 * MB },
}

export interface Owner {
  visitor: string
  network: string
}

interface Entry extends Owner {
  size: number
  copy: Promise<{ file: File; path: string }>
  expiry: NodeJS.Timeout
}

export class KeptFiles {
  /** The oldest first. */
  readonly #entries = new Map<string, Entry>()
  #folder: UploadFolder | undefined

  /** Resolves to the file's id, or to undefined where there is no room. */
  async keep(file: File, owner: Owner): Promise<string | undefined> {
    if (!this.#makeRoom(file.size, owner)) return undefined
    const id = randomBytes(18).toString('base64url')
    const copy = (this.#folder ??= new UploadFolder())
      .pathOf(id)
      .then(async (path) => ({ file: await copyUpload(file, path), path }))
    const expiry = setTimeout(() => void this.forget(id), LIFETIME).unref()
    // It counts from now on, so that uploads at one moment cannot pass a bound together.
    this.#entries.set(id, { ...owner, size: file.size, copy, expiry })
    try {
      await copy
      return id
    } catch (error) {
      await this.forget(id)
      throw error
    }
  }

  /** Whether the file is still there. Its time starts again. */
  renew(id: string): boolean {
    const entry = this.#entries.get(id)
    if (!entry) return false
    this.#entries.delete(id)
    this.#entries.set(id, entry)
    entry.expiry.refresh()
    return true
  }

  /** A copy at this path, which outlasts the kept file. Undefined if that is gone, or another visitor's. */
  async copyTo(path: string, id: string, visitor: string): Promise<File | undefined> {
    const entry = this.#entries.get(id)
    if (entry?.visitor !== visitor) return undefined
    return entry.copy.then(({ file }) => copyUpload(file, path)).catch(() => undefined)
  }

  async forget(id: string): Promise<void> {
    const entry = this.#entries.get(id)
    this.#entries.delete(id)
    clearTimeout(entry?.expiry)
    await entry?.copy.then(({ path }) => rm(path, { force: true })).catch(() => undefined)
  }

  async close(): Promise<void> {
    await Promise.all([...this.#entries.keys()].map((id) => this.forget(id)))
    await this.#folder?.remove().catch(() => undefined)
  }

  /** A visitor's own oldest files make room for a new one. Nobody else's do. */
  #makeRoom(size: number, { visitor, network }: Owner): boolean {
    const fits = (entries: [string, Entry][], { files, bytes }: typeof BOUNDS.all) =>
      entries.length < files && entries.reduce((sum, [, entry]) => sum + entry.size, size) <= bytes
    if (!fits([], BOUNDS.visitor)) return false
    const own = [...this.#entries].filter(([, entry]) => entry.visitor === visitor)
    while (!fits(own, BOUNDS.visitor)) void this.forget(own.shift()?.[0] ?? '')
    const all = [...this.#entries]
    const ofNetwork = all.filter(([, entry]) => entry.network === network)
    return fits(ofNetwork, BOUNDS.network) && fits(all, BOUNDS.all)
  }
}
