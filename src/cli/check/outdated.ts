/** Unsaved code never runs. So this tells which of the things that the saved code gave may no longer hold. */
import { existsSync, realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import { shown } from '../../core/base/files.js'
import { reachedFrom } from '../../core/loading/modules/needs.js'
import { versions } from '../../core/loading/modules/versions.js'
import type { Edits } from './compiler/edits.js'

export interface Outdated {
  /** The commands whose options may differ in the editor. Each has the files that must be saved. */
  readonly options: ReadonlyMap<string, readonly string[]>
  /** Those that may load in the editor, even if they fail as saved. */
  readonly failures: ReadonlySet<string>
  /** The files that must be saved for the config to be known. */
  readonly settings: readonly string[]
  /** The files that differ from what is saved, so that a line of the saved file means nothing in them. */
  readonly edited: ReadonlySet<string>
}

export const NOTHING_OUTDATED: Outdated = {
  options: new Map(),
  failures: new Set(),
  settings: [],
  edited: new Set(),
}

/** The real paths of a module and of all that it has imported. */
export function filesLoadedBy(path: string): Set<string> {
  return versions.withImports([...reachedFrom([realPathOf(path)]).keys()])
}

/** `saved` has the saved text of each edited file. Without `edits`, which needs the compiler, any edit counts. */
export function findOutdated(
  root: string,
  entries: { commands: readonly string[]; config: string | undefined },
  saved: ReadonlyMap<string, string | undefined>,
  edits: Edits | undefined,
): Outdated {
  const realPaths = new Map([...saved.keys()].map((path) => [path, realPathOf(path)]))
  const named = (paths: Iterable<string>) => [...paths].map((path) => shown(root, path))
  function editsBelow(file: string): { touched: string[]; changesOptions: boolean } {
    const entry = realPathOf(resolve(root, file))
    const loaded = filesLoadedBy(entry)
    const touched = [...realPaths].filter(([, real]) => loaded.has(real)).map(([path]) => path)
    return {
      touched,
      changesOptions: touched.length > 0 && (edits?.mayChangeOptions(entry, touched) ?? true),
    }
  }

  // A new file may be what an import was missing.
  const hasNewFile = [...saved.values()].includes(undefined)
  const [options, failures] = [new Map<string, string[]>(), new Set<string>()]
  for (const file of entries.commands) {
    const { touched, changesOptions } = editsBelow(file)
    if (touched.length > 0 || hasNewFile) failures.add(file)
    if (changesOptions || touched.some((path) => !edits?.parses(path))) options.set(file, named(touched))
  }
  // The config imports most of an application. A service that is half typed must not put all marks in doubt.
  const config = entries.config === undefined ? undefined : editsBelow(entries.config)
  const settings = config?.changesOptions ? named(config.touched) : []
  return { options, failures, settings, edited: new Set(named(saved.keys())) }
}

export function realPathOf(path: string): string {
  return existsSync(path) ? realpathSync.native(path) : path
}
