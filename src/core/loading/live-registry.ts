import type { Settings } from '../api/config.js'
import { FrontError } from '../base/front-error.js'
import type { Logger } from '../base/logger.js'
import type { CommandSource } from '../commands/command.js'
import { Registry, type Sources } from '../exchange/registry.js'
import type { ViewProbe } from '../views/views.js'
import { digestOf } from './digest.js'
import { loadAssets } from './load-assets.js'
import { loadCommands, type LoadOptions } from './load-commands.js'
import { loadLocales } from './load-locales.js'
import { loadViews } from './load-views.js'
import { STUCK_SECONDS } from './modules/waiting.js'

interface ReloadOptions {
  /** Whether the files have changed again since the reload began. */
  isStale?: () => boolean
  onDelay?: LoadOptions['onDelay']
}

interface Tools {
  log?: Logger
  probe?: ViewProbe
  /** Those of a build, in place of the commands folder. */
  commands?: readonly CommandSource[]
}

/** The first load. A slow command is reported and waited for, and under `watch` an edit may repair it. */
export async function loadSources(settings: Settings, tools: Tools = {}): Promise<Sources> {
  const { log } = tools
  let watching: Promise<{ close(): Promise<void> }> | undefined
  const onDelay: LoadOptions['onDelay'] = ({ message }, seconds) => {
    log?.[seconds < STUCK_SECONDS ? 'warn' : 'error'](`The start is held up. ${message}`)
    if (settings.watch) watching ??= watchForRepair(settings, { log, onDelay })
  }
  try {
    return await readSources(settings, tools, log && onDelay)
  } finally {
    await (await watching)?.close()
  }
}

/** Another load breaks off the one that is waiting, which then has its own next try and reports any failure. */
async function watchForRepair(settings: Settings, options: LoadOptions) {
  const { FolderWatcher } = await import('./folder-watcher.js')
  const load = () => void loadCommands(settings, options).catch(() => {})
  const watcher = await FolderWatcher.start([settings.commands], {
    ignored: () => false,
    onChange: () => {},
    onQuiet: load,
    onError: (err) => options.log?.error({ err }, 'Watching failed.'),
  })
  // The repair may have come before the watcher.
  load()
  return watcher
}

async function readSources(
  settings: Settings,
  { log, probe, commands: built }: Tools,
  onDelay: LoadOptions['onDelay'],
): Promise<Sources> {
  const [commands, views, locales, digest, assets] = await Promise.all([
    built ?? loadCommands(settings, { log, onDelay }),
    loadViews(settings, { probe }),
    loadLocales(settings),
    digestOf(settings),
    loadAssets(settings),
  ])
  return { commands, views, locales, digest, assets }
}

/** Holds the current registry. Each change builds a whole new one, so a failure leaves the last good one. */
export class LiveRegistry {
  current: Registry
  readonly #settings: Settings
  readonly #tools: Tools
  #sources: Sources
  #registered: readonly CommandSource[] = []
  #latestReload: Promise<boolean> | undefined

  constructor(settings: Settings, sources: Sources, tools: Tools) {
    this.#settings = settings
    this.#tools = tools
    this.#sources = sources
    this.current = new Registry(sources, settings)
  }

  /**
   * Resolves to false if it was stale. A reload that a later one has overtaken shares that one's result, so it can
   * neither overwrite it nor hold it up.
   */
  reload({ isStale = () => false, onDelay = this.#logDelay }: ReloadOptions = {}): Promise<boolean> {
    const later = () => (this.#latestReload === reloaded ? undefined : this.#latestReload)
    const reloaded: Promise<boolean> = readSources(this.#settings, this.#tools, onDelay).then(
      (sources) => {
        const overtaking = later()
        if (overtaking) return overtaking
        if (isStale()) return false
        this.#publish(sources, this.#registered)
        return true
      },
      (error: Error) => later() ?? Promise.reject(error),
    )
    return (this.#latestReload = reloaded)
  }

  readonly #logDelay = ({ message }: Error) => this.#tools.log?.error(`A reload is held up. ${message}`)

  register(name: string, exported: unknown): void {
    if (!/^[\p{L}\d_-]+(\/[\p{L}\d_-]+)*$/u.test(name)) {
      throw new FrontError(
        'FC_COMMAND_INVALID',
        `"${name}" is not a command's name. Use one like Hello or admin/Import.`,
      )
    }
    this.#publish(this.#sources, [...this.#without(name), { name, file: `register("${name}")`, exported }])
  }

  unregister(name: string): void {
    const rest = this.#without(name)
    if (rest.length === this.#registered.length) {
      throw new FrontError(
        'FC_COMMAND_NOT_FOUND',
        `"${name}" was not added by register(). To remove a command that has a file, delete the file.`,
      )
    }
    this.#publish(this.#sources, rest)
  }

  #without(name: string): CommandSource[] {
    return this.#registered.filter((source) => source.name.toLowerCase() !== name.toLowerCase())
  }

  #publish(sources: Sources, registered: readonly CommandSource[]): void {
    this.current = new Registry(
      { ...sources, commands: [...sources.commands, ...registered] },
      this.#settings,
    )
    this.#sources = sources
    this.#registered = registered
  }
}
