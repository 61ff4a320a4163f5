import type { Settings } from '../api/config.js'
import { FrontError } from '../base/front-error.js'
import type { Logger } from '../base/logger.js'
import type { CommandSource } from '../commands/command.js'
import { Registry, type Sources } from '../exchange/registry.js'
import type { ViewProbe } from '../views/views.js'
import { digestOf } from './digest.js'
import { loadAssets } from './load-assets.js'
import { loadCommands } from './load-commands.js'
import { loadLocales } from './load-locales.js'
import { loadViews } from './load-views.js'

interface Tools {
  log?: Logger
  probe?: ViewProbe
}

export async function loadSources(settings: Settings, { log, probe }: Tools = {}): Promise<Sources> {
  const [commands, views, locales, digest, assets] = await Promise.all([
    loadCommands(settings, { log }),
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
  #queue: Promise<unknown> = Promise.resolve()

  constructor(settings: Settings, sources: Sources, tools: Tools) {
    this.#settings = settings
    this.#tools = tools
    this.#sources = sources
    this.current = new Registry(sources, settings)
  }

  /** Reloads run in turn, or a slow old one could overwrite a newer one. Resolves to false if it was stale. */
  reload({ isStale = (): boolean => false } = {}): Promise<boolean> {
    const reloaded = this.#queue.then(async () => {
      const sources = await loadSources(this.#settings, this.#tools)
      if (isStale()) return false
      this.#publish(sources, this.#registered)
      return true
    })
    this.#queue = reloaded.catch(() => {})
    return reloaded
  }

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
