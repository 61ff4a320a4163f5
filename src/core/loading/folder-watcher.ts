import { type TreeListener, TreeWatch } from './tree-watch.js'

/** An editor, or git, writes files in several steps. */
const QUIET_MS = 80

interface Options {
  ignored: (path: string) => boolean
  /** At once, for each file or folder that is added, changed or removed. */
  onChange: (path: string) => void
  /** When the changes have stopped. */
  onQuiet: () => void
  onError: (error: unknown) => void
}

interface Watch {
  close(): Promise<void> | void
}

/** Watches folders and all that is below them. */
export class FolderWatcher {
  readonly #folders: string[]
  readonly #options: Options
  #watch: Watch | undefined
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
    await this.#watch?.close()
  }

  async #open(): Promise<void> {
    const listener: TreeListener = {
      ...this.#options,
      onChange: (path, isStructural) => this.#changed(path, isStructural),
    }
    const mustPoll = !/^(false|0|)$/i.test(process.env.CHOKIDAR_USEPOLLING ?? '')
    this.#watch = mustPoll ? await poll(this.#folders, listener) : new TreeWatch(this.#folders, listener)
  }

  #changed(path: string, isStructural: boolean): void {
    if (this.#isClosed) return
    this.#mustReopen ||= isStructural
    this.#options.onChange(path)
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => {
      this.#turn = this.#turn.then(() => this.#settle()).catch((error) => this.#options.onError(error))
    }, QUIET_MS)
  }

  /** The listener reads the files after the new watch stands, so nothing is lost between the two. */
  async #settle(): Promise<void> {
    if (this.#mustReopen) {
      this.#mustReopen = false
      await this.#watch?.close()
      await this.#open()
    }
    if (!this.#isClosed) this.#options.onQuiet()
  }
}

/** For a folder that sends no events, such as one that a container shares with its host. */
async function poll(folders: string[], listener: TreeListener): Promise<Watch> {
  const { watch } = await import('chokidar')
  const watcher = watch(folders, { ignoreInitial: true, ignored: (path) => listener.ignored(path) })
  watcher.on('error', (error) => listener.onError(error))
  watcher.on('all', (_event, path) => listener.onChange(path, false))
  await new Promise<void>((resolve) => watcher.once('ready', resolve))
  return watcher
}
