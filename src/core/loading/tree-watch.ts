/**
 * The system's own events for a tree of folders, with one watch for each folder. chokidar takes one for each file,
 * and looks at every file of a folder whenever one of them changes, which is most of a reload among 2,000 commands.
 */
import { type FSWatcher, lstatSync, readdirSync, realpathSync, type Stats, statSync, watch } from 'node:fs'
import { basename, dirname, join } from 'node:path'

export interface TreeListener {
  ignored(path: string): boolean
  /** `isStructural` means that a folder or a link came or went, so the tree must be watched anew. */
  onChange(path: string, isStructural: boolean): void
  onError(error: unknown): void
}

/** What editors write beside a file while it is open. */
const SCRATCH_FILE = /^\..*\.sw[px]$|~$|^\.subl.*\.tmp$/

function statOf(path: string, stat: (path: string) => Stats = statSync): Stats | undefined {
  try {
    return stat(path)
  } catch {
    return undefined
  }
}

export class TreeWatch {
  readonly #listener: TreeListener
  readonly #watchers: FSWatcher[] = []
  /** The folders and links that are being followed. */
  readonly #followed = new Set<string>()
  readonly #stamps = new Map<string, string>()

  constructor(folders: readonly string[], listener: TreeListener) {
    this.#listener = listener
    for (let folder of folders) {
      while (!statOf(folder) && dirname(folder) !== folder) folder = dirname(folder)
      this.#follow(folder, [])
    }
  }

  close(): void {
    for (const watcher of this.#watchers) watcher.close()
  }

  #follow(path: string, above: readonly string[]): void {
    if (this.#followed.has(path) || this.#listener.ignored(path)) return
    this.#followed.add(path)
    try {
      const real = realpathSync.native(path)
      if (!statSync(real).isDirectory()) return this.#followLinkedFile(path, real)
      // A link back to a parent folder would never end.
      if (above.includes(real)) return
      this.#watch(real, (name) => this.#noticed(join(path, name)))
      for (const entry of readdirSync(real, { withFileTypes: true })) {
        if (entry.isDirectory() || entry.isSymbolicLink()) {
          this.#follow(join(path, entry.name), [...above, real])
        }
      }
    } catch (error) {
      // What has gone meanwhile is an event of the folder above it.
      const { code = '' } = error as NodeJS.ErrnoException
      if (!['ENOENT', 'ENOTDIR', 'ELOOP'].includes(code)) this.#listener.onError(error)
    }
  }

  /** Through its folder, since an editor may save a file by replacing it. */
  #followLinkedFile(link: string, real: string): void {
    this.#watch(dirname(real), (name) => name === basename(real) && this.#listener.onChange(link, false))
  }

  #watch(folder: string, onEvent: (name: string) => void): void {
    const watcher = watch(folder, (_event, name) => onEvent(name ?? ''))
    this.#watchers.push(watcher.on('error', (error) => this.#listener.onError(error)))
  }

  #noticed(path: string): void {
    if (SCRATCH_FILE.test(basename(path)) || this.#listener.ignored(path)) return
    const stats = statOf(path)
    // Windows also reports that a file was read, which a reload does.
    const stamp = stats && `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`
    const isOld = stats !== undefined && Date.now() - stats.ctimeMs > 1000
    if (isOld && stamp === this.#stamps.get(path)) return
    if (stamp) this.#stamps.set(path, stamp)
    else this.#stamps.delete(path)
    const isLink = statOf(path, lstatSync)?.isSymbolicLink() ?? false
    this.#listener.onChange(path, this.#followed.has(path) || isLink || !!stats?.isDirectory())
  }
}
