/** Loads and plans the commands so that one which fails costs only itself. */
import { realpathSync } from 'node:fs'
import { join } from 'node:path'
import type { Settings } from '../../../core/api/config.js'
import { FrontCommand } from '../../../core/api/front-command.js'
import { listFiles, shown } from '../../../core/base/files.js'
import { FrontError } from '../../../core/base/front-error.js'
import type { CommandSource } from '../../../core/commands/command.js'
import { CommandSet } from '../../../core/commands/command-set.js'
import { COMMAND_FILE, lineOfCommand, loadCommands } from '../../../core/loading/load-commands.js'
import { failureOf } from '../../../core/loading/modules/failure.js'
import { defaultExportOf, importAll } from '../../../core/loading/modules/loader.js'
import { readSource } from '../../../core/loading/modules/source-files.js'
import { versions } from '../../../core/loading/modules/versions.js'
import { lineOfTopLevelAwait, NeverLoads } from '../../../core/loading/modules/waiting.js'
import type { Finding } from '../findings.js'
import { asFinding } from './failures.js'

/** What is wrong with each command that must not run, by its real path. */
export type Skipped = ReadonlyMap<string, string>

/** A command's file. It has a source or a failure, unless it is not saved yet. */
export interface CommandFile {
  readonly name: string
  readonly file: string
  readonly source?: CommandSource
  readonly failure?: Finding
}

/** The commands whose options are known. */
export type KnownCommands = Pick<CommandSet, 'all' | 'find' | 'unknown'>

/** `name` is the file's path in the commands folder. */
export function commandFileOf({ root, commands }: Settings, name: string): CommandFile {
  return { name: name.replace(COMMAND_FILE, ''), file: shown(root, join(commands, name)) }
}

export async function loadCommandFiles(settings: Settings, skipped: Skipped): Promise<CommandFile[]> {
  const sources = await loadCommands(settings, { findLines: true, skipped: new Set(skipped.keys()) }).catch(
    (error: unknown) => {
      if (!(error instanceof FrontError)) throw error
      return []
    },
  )
  const byFile = new Map(sources.map((source) => [source.file, source]))
  const files: CommandFile[] = []
  for (const name of (await listFiles(settings.commands)).filter((one) => COMMAND_FILE.test(one))) {
    const command = commandFileOf(settings, name)
    const source = byFile.get(command.file)
    files.push(source ? { ...command, source } : await importAlone(command, name, settings, skipped))
  }
  return files
}

/** A module that has run, or has failed, does not run again for this. */
async function importAlone(
  command: CommandFile,
  name: string,
  { root, commands }: Settings,
  skipped: Skipped,
): Promise<CommandFile> {
  const { file } = command
  let entry = join(commands, name)
  try {
    entry = realpathSync.native(entry)
    const message = skipped.get(entry)
    if (message) return { ...command, failure: { severity: 'error', kind: 'load', file, message } }
    const [module] = await importAll([versions.urlOf(entry)])
    const line = lineOfCommand(readSource(entry))
    return { ...command, source: { ...command, line, exported: defaultExportOf(module) } }
  } catch (error) {
    const { path, line, problem } =
      error instanceof NeverLoads
        ? { ...placeOfAwait(entry), problem: error.message }
        : failureOf(error, entry)
    const faulty = shown(realpathSync.native(root), path)
    const message = `${line ? `${faulty}:${line}` : faulty}: ${problem}`
    return {
      ...command,
      failure: asFinding(new FrontError('FC_COMMAND_LOAD', message, { file: faulty, line })),
    }
  }
}

function placeOfAwait(entry: string): { path: string; line?: number } {
  const places = [...versions.withImports([entry])].map((path) => ({ path, line: lineOfTopLevelAwait(path) }))
  return places.find(({ line }) => line !== undefined) ?? { path: entry }
}

/**
 * Plans the commands as the start does. One that has no source, or is not valid, keeps its name, so that the config's
 * `home` and its globs are still judged rightly.
 */
export function planCommands(
  files: readonly CommandFile[],
  settings: Settings,
): { commands: KnownCommands | undefined; failures: Finding[] } {
  const failures: Finding[] = []
  const sources = new Map(files.map((one, index) => [one.file, one.source ?? standInFor(one, index)]))
  const standIns = new Set(files.filter(({ source }) => !source).map(({ file }) => file))
  for (;;) {
    try {
      const set = new CommandSet([...sources.values()], settings)
      const all = set.all.filter(({ file }) => !standIns.has(file))
      const find = (name: string) => (standIns.has(set.find(name)?.file ?? '') ? undefined : set.find(name))
      const warnings = set.warnings
        .filter(({ file = '' }) => !standIns.has(file))
        .map((one): Finding => ({
          ...asFinding(one),
          severity: one.code === 'FC_OPTION_UNDEFINED' ? 'warning' : 'error',
        }))
      return { commands: { all, find, unknown: set.unknown }, failures: [...failures, ...warnings] }
    } catch (error) {
      if (!(error instanceof FrontError)) throw error
      failures.push(asFinding(error))
      const index = files.findIndex(({ file }) => file === error.file)
      const faulty = files[index]
      if (faulty && (standIns.has(faulty.file) || error.code === 'FC_COMMAND_CLASH')) {
        sources.delete(faulty.file)
      } else if (faulty) {
        sources.set(faulty.file, standInFor(faulty, index))
        standIns.add(faulty.file)
      } else if (settings.home ?? settings.auth.login) {
        settings = { ...settings, home: undefined, auth: { ...settings.auth, login: undefined } }
      } else {
        return { commands: undefined, failures }
      }
    }
  }
}

function standInFor({ name, file }: CommandFile, index: number): CommandSource {
  class StandIn extends FrontCommand.with({ path: `/_front/not-loaded/${index}` }) {
    process() {
      return this.redirect('/')
    }
  }
  return { name, file, exported: StandIn }
}
