import { lstatSync, realpathSync } from 'node:fs'
import { sep } from 'node:path'
import { listFiles } from '../base/files.js'

/** The coarsest clock of a file system. A file this young could change again and keep its times. */
const TICK_MS = 2000

export interface ListedFile {
  /** Below the folder, such as `admin/ImportCommand.ts`. */
  readonly name: string
  /** The real path, which is how Node.js knows the file. */
  readonly path: string
}

/**
 * Lists a folder again and again, without reading its files. A file that is sure to be as it was is the same
 * object as last time, so whatever has been worked out from it still holds.
 */
export class Listing {
  #before = new Map<string, { file: ListedFile; stamp: string | undefined }>()

  async read(folder: string): Promise<ListedFile[]> {
    const names = await listFiles(folder)
    const before = this.#before
    this.#before = new Map()
    const realFolder = names.length > 0 ? realpathSync.native(folder) : folder
    const settledBy = Date.now() - TICK_MS
    return names.map((name) => {
      const place = realFolder + sep + name
      const stats = lstatSync(place)
      const isSure = stats.isFile() && stats.ctimeMs < settledBy
      const stamp = isSure
        ? `${place} ${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`
        : undefined
      const known = before.get(name)
      const entry =
        stamp && known?.stamp === stamp ? known : { file: { name, path: realpathSync.native(place) }, stamp }
      this.#before.set(name, entry)
      return entry.file
    })
  }
}
