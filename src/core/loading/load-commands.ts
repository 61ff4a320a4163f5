import { realpathSync } from 'node:fs'
import { join, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Settings } from '../api/config.js'
import { lineAt, shown } from '../base/files.js'
import type { FrontError } from '../base/front-error.js'
import type { Logger } from '../base/logger.js'
import type { CommandSource } from '../commands/command.js'
import { type ListedFile, Listing } from './listing.js'
import { failedLoad, unfinishedLoad } from './load-errors.js'
import { defaultExportOf, importAll, prepareLoader } from './modules/loader.js'
import { readSource } from './modules/source-files.js'
import { type FolderFiles, versions } from './modules/versions.js'
import { NeverLoads, stillLoading } from './modules/waiting.js'

export const COMMAND_FILE = /(?<=[^/])Command\.m?[jt]s$/

/** How long a load waits for the one before it, which may be waiting for a module that never loads. */
const TURN_MS = 1000

/** Modules last as long as the process, so a controller that starts later must know what an earlier one loaded. */
const folders = new Map<string, CommandsFolder>()

export interface LoadOptions {
  log?: Logger
  /** Whether messages should point to a command's line, for someone who is editing it. */
  findLines?: boolean
  /** The real paths of commands that must not run, since they are known to hang or to end the process. */
  skipped?: ReadonlySet<string>
  /** Told of commands that are slow to load, while the wait goes on. By default the process warns. */
  onDelay?: (error: FrontError, seconds: number) => void
}

/** Imports the commands that are new or out of date, and returns all of them. */
export function loadCommands(settings: Settings, options: LoadOptions = {}): Promise<CommandSource[]> {
  const folder = folders.get(settings.commands) ?? new CommandsFolder()
  folders.set(settings.commands, folder)
  return folder.load(settings, options)
}

class CommandsFolder {
  readonly #listing = new Listing()
  readonly #files: FolderFiles = { known: new Set(), unproven: new Set() }
  /** The files of the last load that succeeded. Any other may have changed. */
  #loaded = new Set<ListedFile>()
  readonly #modules = new Map<string, { url: string; exported: unknown }>()
  /** A command that has not changed stays the same object, so that it need not be planned again. */
  readonly #sources = new WeakMap<ListedFile, { source: CommandSource; root: string }>()
  #hasLoaded = false
  #turn: Promise<unknown> = Promise.resolve()
  #latest = new AbortController()

  /** Loads run in turn. One that keeps the next waiting is broken off, and has another try after it. */
  async load(settings: Settings, options: LoadOptions): Promise<CommandSource[]> {
    const [earlier, own] = [this.#latest, new AbortController()]
    const breakOff = setTimeout(() => earlier.abort(), TURN_MS)
    const loaded = this.#turn.then(() => {
      clearTimeout(breakOff)
      return this.#load(settings, options, own.signal)
    })
    this.#latest = own
    this.#turn = loaded.catch(() => {})
    try {
      return await loaded
    } catch (error) {
      if (!own.signal.aborted) throw error
    }
    for (let turn; turn !== this.#turn; await turn) turn = this.#turn
    return this.load(settings, options)
  }

  async #load(settings: Settings, options: LoadOptions, signal: AbortSignal): Promise<CommandSource[]> {
    const files = await this.#listing.read(settings.commands)
    const isReloading = this.#hasLoaded
    this.#hasLoaded = true
    if (files.length === 0) return []
    const paths = files.map(({ path }) => path)
    const listed = new Set(files)
    const touched = files.filter((file) => !this.#loaded.has(file)).map(({ path }) => path)
    const replaced = [...this.#loaded].filter((file) => !listed.has(file)).map(({ path }) => path)

    await prepareLoader({
      paths: touched,
      folders: ownFolders(settings, paths),
      willReload: settings.watch,
      isReloading,
    })
    this.#renew(paths, new Set([...touched, ...replaced]), settings, options)
    const commands = files.filter(({ name, path }) => COMMAND_FILE.test(name) && !options.skipped?.has(path))
    const due = commands
      .map(({ path }) => path)
      .filter((path) => this.#modules.get(path)?.url !== versions.urlOf(path))
    await versions.attempt(this.#files, () => this.#import(due, settings, options, signal))
    this.#loaded = listed
    return commands.map((file) => this.#sourceOf(file, settings, options))
  }

  #renew(paths: string[], touched: Set<string>, { root }: Settings, { log }: LoadOptions): void {
    const renewed = versions.renew(this.#files, new Set(paths), touched)
    for (const [path, importer] of versions.importedFromOutside(this.#files.known)) {
      if (renewed.has(path)) log?.warn(keptOldCopy(shown(root, path), shown(root, importer)))
    }
  }

  async #import(
    paths: string[],
    settings: Settings,
    options: LoadOptions,
    signal: AbortSignal,
  ): Promise<void> {
    const { onDelay = ({ message }) => process.emitWarning(message) } = options
    const root = realPathOf(settings.root)
    const unfinished = (urls: string[], problem: string) =>
      unfinishedLoad(
        urls.map((url) => fileURLToPath(url)),
        problem,
        root,
      )
    const modules = await importAll(
      paths.map((path) => versions.urlOf(path)),
      { signal, onDelay: (urls, seconds) => onDelay(unfinished(urls, stillLoading(seconds)), seconds) },
    ).catch(async (error: unknown) => {
      if (error === signal.reason) throw error
      if (error instanceof NeverLoads) throw unfinished(error.urls, error.message)
      throw await failedLoad(error, paths, root, signal)
    })
    paths.forEach((path, index) => {
      this.#modules.set(path, { url: versions.urlOf(path), exported: defaultExportOf(modules[index]) })
    })
  }

  #sourceOf(
    file: ListedFile,
    settings: Settings,
    { findLines = settings.watch }: LoadOptions,
  ): CommandSource {
    const { root, commands: folder } = settings
    const exported = this.#modules.get(file.path)?.exported
    const { source: kept, root: keptRoot } = this.#sources.get(file) ?? {}
    if (kept && keptRoot === root && kept.exported === exported && findLines === (kept.line !== undefined)) {
      return kept
    }
    const source = {
      name: file.name.replace(COMMAND_FILE, ''),
      file: shown(root, join(folder, file.name)),
      line: findLines ? lineOfCommand(readSource(file.path)) : undefined,
      exported,
    }
    this.#sources.set(file, { source, root })
    return source
  }
}

/** Innermost first. A file that is linked into the commands folder counts as one more. */
function ownFolders({ root, commands }: Settings, paths: string[]): [string, ...string[]] {
  const folder = realpathSync.native(commands)
  return [folder, ...paths.filter((path) => !path.startsWith(folder + sep)), realPathOf(root)]
}

/** The root of a config need not exist, if its folders are given whole. */
function realPathOf(folder: string): string {
  try {
    return realpathSync.native(folder)
  } catch {
    return folder
  }
}

/** Where a message about the command should point: at its path, or else at its class. */
export function lineOfCommand(source: string): number {
  const pathAt = source.search(/\bpath\s*:/)
  return lineAt(source, pathAt >= 0 ? pathAt : source.search(/export\s+default/))
}

function keptOldCopy(file: string, importer: string): string {
  return `${file} ran again for the commands, but ${importer} keeps the old one until a restart. Move what both use out of the commands folder.`
}
