import { statSync } from 'node:fs'
import { join } from 'node:path'
import { type FSWatcher, watch } from 'chokidar'

/** Longer than the 50 ms in which chokidar drops a file's further changes, so those are read too. */
const QUIET_MS = 80

interface Options {
  ignored(path: string): boolean
  /** At once, for each file or folder that is added, changed or removed. */
  onChange(path: string): void
  /** When the changes have stopped. */
  onQuiet(): void
  onError(error: unknown): void
}

/** Watches folders and all that is below them. */
export class FolderWatcher {
  readonly #folders: string[]
  readonly #options: Options
  #watcher: FSWatcher | undefined
  #timer: NodeJS.Timeout | undefined
  #turn: Promise<void> = Promise.resolve()
  #mustReopen = false
  #isClosed = false

  private constructor(folders: string[], options: Options) {
    this.#folders = folders
    this.#options = options
  }

  static async start(folders: string[], options: Options): Promise<FolderWatcher> {
    const watcher = new FolderWatcher(folders, options)
    await watcher.#open()
    return watcher
  }

  async close(): Promise<void> {
    this.#isClosed = true
    clearTimeout(this.#timer)
    await this.#turn
    await this.#watcher?.close()
  }

  async #open(): Promise<void> {
    const watcher = watch(this.#folders, {
      ignoreInitial: true,
      ignored: (path) => this.#options.ignored(path),
    })
    this.#watcher = watcher
    watcher.on('error', (error) => this.#options.onError(error))
    watcher.on('all', (_event, path) => this.#changed(path))
    watcher.on('raw', (event, name, details) => {
      const { watchedPath } = details as { watchedPath?: string }
      if (event === 'rename' && name && watchedPath) this.#renamed(join(watchedPath, name))
    })
    await new Promise<void>((resolve) => watcher.once('ready', resolve))
  }

  /** chokidar may miss that a folder was replaced by one of the same name, and go on watching the old one. */
  #renamed(path: string): void {
    if (this.#options.ignored(path) || !isFolder(path)) return
    this.#mustReopen = true
    this.#changed(path)
  }

  #changed(path: string): void {
    if (this.#isClosed) return
    this.#options.onChange(path)
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => {
      this.#turn = this.#turn.then(() => this.#settle()).catch((error) => this.#options.onError(error))
    }, QUIET_MS)
  }

  /** The listener reads the files after the new watcher stands, so nothing is lost between the two. */
  async #settle(): Promise<void> {
    if (this.#mustReopen) {
      this.#mustReopen = false
      await this.#watcher?.close()
      await this.#open()
    }
    if (!this.#isClosed) this.#options.onQuiet()
  }
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory()
  } catch {
    return false
  }
}
