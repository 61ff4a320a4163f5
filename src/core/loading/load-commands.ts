import { realpathSync } from 'node:fs'
import { join } from 'node:path'
import type { Settings } from '../api/config.js'
import { isInside, lineAt, listFiles, shown } from '../base/files.js'
import { FrontError, messageOf } from '../base/front-error.js'
import type { Logger } from '../base/logger.js'
import type { CommandSource } from '../commands/command.js'
import { failureOf } from './modules/failure.js'
import { defaultExportOf, importAll, prepareLoader } from './modules/loader.js'
import { readSource } from './modules/source-files.js'
import { versions } from './modules/versions.js'

export const COMMAND_FILE = /(?<=[^/])Command\.m?[jt]s$/

/** Modules last as long as the process, so a controller that starts later must know what an earlier one loaded. */
const folders = new Map<string, CommandsFolder>()

interface Options {
  log?: Logger
  /** Whether messages should point to a command's line, for someone who is editing it. */
  findLines?: boolean
}

/** Imports the commands that are new or out of date, and returns all of them. */
export function loadCommands(settings: Settings, options: Options = {}): Promise<CommandSource[]> {
  const folder = folders.get(settings.commands) ?? new CommandsFolder()
  folders.set(settings.commands, folder)
  return folder.load(settings, options)
}

class CommandsFolder {
  /** Every file that the folder has held, by its real path, which is how Node.js knows it. */
  readonly #known = new Set<string>()
  readonly #commands = new Map<string, { url: string; exported: unknown }>()
  #hasLoaded = false
  #turn: Promise<unknown> = Promise.resolve()

  load(settings: Settings, options: Options): Promise<CommandSource[]> {
    const loaded = this.#turn.then(() => this.#load(settings, options))
    this.#turn = loaded.catch(() => {})
    return loaded
  }

  async #load(settings: Settings, { log, findLines = settings.watch }: Options): Promise<CommandSource[]> {
    const { root, commands: folder } = settings
    const names = await listFiles(folder)
    const isReloading = this.#hasLoaded
    this.#hasLoaded = true
    if (names.length === 0) return []
    const files = names.map((name) => ({ name, path: realpathSync.native(join(folder, name)) }))
    const commands = files.filter(({ name }) => COMMAND_FILE.test(name))
    const paths = files.map(({ path }) => path)

    await this.#prepare(settings, paths, isReloading)
    for (const path of this.#renew(paths)) {
      const importer = versions.outsideImporterOf(path, [...this.#known])
      if (importer && this.#known.has(path)) log?.warn(keptOldCopy(shown(root, path), shown(root, importer)))
    }
    const due = commands
      .map(({ path }) => path)
      .filter((path) => this.#commands.get(path)?.url !== versions.urlOf(path))
    await versions.attempt([...this.#known], () => this.#import(due, settings))

    return commands.map(({ name, path }) => ({
      name: name.replace(COMMAND_FILE, ''),
      file: shown(root, join(folder, name)),
      line: findLines ? lineOfCommand(readSource(path)) : undefined,
      exported: this.#commands.get(path)?.exported,
    }))
  }

  #prepare({ root, commands, watch }: Settings, paths: string[], isReloading: boolean): Promise<void> {
    const folder = realpathSync.native(commands)
    const linked = paths.filter((path) => !isInside(folder, path))
    return prepareLoader({
      paths,
      folders: [folder, ...linked, realPathOf(root)],
      willReload: watch,
      isReloading,
    })
  }

  #renew(paths: string[]): Set<string> {
    const present = new Set(paths)
    const missing = [...this.#known].filter((path) => !present.has(path))
    for (const path of paths) this.#known.add(path)
    return versions.renew(paths, missing)
  }

  async #import(paths: string[], settings: Settings): Promise<void> {
    if (paths.length === 0) return
    const modules = await importAll(paths.map((path) => versions.urlOf(path))).catch(
      async (error: unknown) => {
        throw await explain(error, paths, settings)
      },
    )
    paths.forEach((path, index) => {
      const exported = defaultExportOf(modules[index])
      this.#commands.set(path, { url: versions.urlOf(path), exported })
    })
  }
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
function lineOfCommand(source: string): number {
  const pathAt = source.search(/\bpath\s*:/)
  return lineAt(source, pathAt >= 0 ? pathAt : source.search(/export\s+default/))
}

function keptOldCopy(file: string, importer: string): string {
  return `${file} ran again for the commands, but ${importer} keeps the old one until a restart. Move what both use out of the commands folder.`
}

/** Asks for each command by itself, to learn which of them fail. No module runs a second time for that. */
async function explain(cause: unknown, paths: string[], settings: Settings): Promise<FrontError> {
  const causes = new Map<string, { error: unknown; entry: string }>()
  for (const entry of paths) {
    await importAll([versions.urlOf(entry)]).catch((error: unknown) => {
      if (!causes.has(messageOf(error))) causes.set(messageOf(error), { error, entry })
    })
  }
  const root = realPathOf(settings.root)
  const failures = [...causes.values()].map(({ error, entry }) => {
    const { path, line, problem } = failureOf(error, entry)
    const file = shown(root, path)
    return { file, line, text: `${line ? `${file}:${line}` : file}: ${problem}` }
  })
  const message = failures.map(({ text }) => text).join('\n') || messageOf(cause)
  return new FrontError('FC_COMMAND_LOAD', message, {
    cause,
    file: failures[0]?.file,
    line: failures[0]?.line,
  })
}
