/**
 * Node.js runs a module once for each URL. A file that has changed gets a new version in its URL, and so does
 * each file of its folder that imports it. All others stay the modules that they are.
 */
import { createHash } from 'node:crypto'
import { statSync } from 'node:fs'
import { basename, dirname } from 'node:path'
import { fileURLToPath } from 'node:url'
import { urlOf } from './hooks.js'
import { requireAfresh, requireCache, takeSeenImports, tellHooks } from './loader.js'
import { importsIn, readSource } from './source-files.js'

const MODULE = /\.([cm]?[jt]s|[jt]sx|json)$/
/** No file has this stamp, so one that is given it counts as changed. */
const FAILED = 'failed'

/** The content for a module, since saving it unchanged should not reset its variables. */
function stampOf(path: string): string {
  if (MODULE.test(path)) return createHash('sha1').update(readSource(path)).digest('base64')
  const stats = statSync(path, { throwIfNoEntry: false })
  return `${stats?.size} ${stats?.mtimeMs}`
}

const stemOf = (path: string) => basename(path).replace(MODULE, '')

const ANY_NAME = '*'

function namesImportedBy(path: string): string[] {
  return importsIn(readSource(path)).map(({ specifier }) =>
    specifier.includes('*') ? ANY_NAME : stemOf(specifier.replace(/^[#@~]/, '')),
  )
}

/** What the loads of one commands folder have met, by real paths. */
export interface FolderFiles {
  /** Every file that the folder has held. */
  readonly known: Set<string>
  /** Files outside it that only failed attempts have imported. They can be repaired without a restart. */
  readonly unproven: Set<string>
}

export class Versions {
  #latest = 0
  readonly #urls = new Map<string, string>()
  readonly #stamps = new Map<string, string>()
  /** From a module's URL to the files that it has imported. */
  readonly #imports = new Map<string, Set<string>>()
  /** The files whose present version something has imported. */
  readonly #imported = new Set<string>()
  /** The files of an attempt that was broken off, which have neither loaded nor failed. */
  readonly #undecided = new Set<string>()

  urlOf(path: string): string {
    if (!this.#urls.has(path)) this.#urls.set(path, urlOf(path))
    return this.#urls.get(path) as string
  }

  /**
   * Renews those of a folder's files that are out of date, and returns them. Only those that are `touched` are
   * read. A file that is missing keeps its version, as it may come back unchanged when a folder is replaced.
   */
  renew(
    { known, unproven }: FolderFiles,
    files: ReadonlySet<string>,
    touched: ReadonlySet<string>,
  ): Set<string> {
    this.#noteImports()
    const missing = [...known].filter((path) => !files.has(path))
    for (const path of files) known.add(path)
    const present = [...files, ...unproven]
    const mayDiffer = (path: string) =>
      touched.has(path) || unproven.has(path) || this.#stamps.get(path) === FAILED
    const outdated = new Set(present.filter((path) => mayDiffer(path) && this.#restamp(path)))
    const gone = new Set(missing)
    const dependentsOf = this.#dependentsAmong([...present, ...missing])
    for (const path of missing.filter((path) => MODULE.test(path) || touched.has(path))) {
      for (const dependent of dependentsOf(path)) if (!gone.has(dependent)) outdated.add(dependent)
    }
    // A set's loop also visits what is added on the way.
    for (const changed of outdated) for (const dependent of dependentsOf(changed)) outdated.add(dependent)

    const version = ++this.#latest
    for (const path of outdated) {
      this.#imports.delete(this.urlOf(path))
      this.#imported.delete(path)
      this.#urls.set(path, urlOf(path, version))
    }
    tellHooks({ versions: [...outdated].map((path) => [path, version]) })
    requireAfresh([...outdated])
    return outdated
  }

  /**
   * Node.js remembers a failure too. So what a failed attempt has imported is renewed for the next one. An attempt
   * that was broken off has not failed, and the next one waits for the same modules, unless they have changed.
   */
  async attempt<Result>(
    { known: files, unproven }: FolderFiles,
    load: () => Promise<Result>,
  ): Promise<Result> {
    const untried = [...files].filter((path) => this.#undecided.delete(path) || !this.#imported.has(path))
    const importedBefore = new Set(this.#imported)
    const startedAt = Date.now()
    try {
      const result = await load()
      unproven.clear()
      return result
    } catch (error) {
      const wasSeen = this.#noteImports()
      const isBrokenOff = error instanceof Error && error.name === 'AbortError'
      const shared = this.importedFromOutside(files)
      for (const path of untried) {
        const wasTried = !wasSeen || this.#imported.has(path)
        if (isBrokenOff) this.#undecided.add(path)
        else if (wasTried && !shared.has(path)) this.#stamps.set(path, FAILED)
      }
      for (const path of this.withImports([...files])) {
        if (importedBefore.has(path) || files.has(path)) continue
        unproven.add(path)
        // A long wait leaves time to repair the file.
        const changedAt = statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0
        this.#stamps.set(path, changedAt >= startedAt ? FAILED : stampOf(path))
      }
      throw error
    }
  }

  /** Those of the files that a file from elsewhere imports, each with one such importer. */
  importedFromOutside(files: ReadonlySet<string>): Map<string, string> {
    const found = new Map<string, string>()
    for (const [url, imported] of this.#imports) {
      const importer = imported.size > 0 && fileURLToPath(url)
      if (!importer || files.has(importer)) continue
      for (const path of imported) if (files.has(path) && !found.has(path)) found.set(path, importer)
    }
    return found
  }

  /** The files, and all that they are known to have imported, directly or not. */
  withImports(paths: readonly string[]): Set<string> {
    this.#noteImports()
    const reached = new Set(paths)
    for (const path of reached) this.#imports.get(this.urlOf(path))?.forEach((other) => reached.add(other))
    return reached
  }

  /** True if the file was known with another stamp. */
  #restamp(path: string): boolean {
    const before = this.#stamps.get(path)
    this.#stamps.set(path, stampOf(path))
    return before !== undefined && before !== this.#stamps.get(path)
  }

  /** A function that finds which of the files must run again after a given one. */
  #dependentsAmong(files: readonly string[]): (other: string) => string[] {
    const modules = files.filter((path) => MODULE.test(path))
    let importers: Map<string, string[]> | undefined
    return (other) => {
      // Such as an .sql file, which a command reads as it loads.
      if (!MODULE.test(other)) return modules.filter((path) => readSource(path).includes(basename(other)))
      const index = (importers ??= this.#importersAmong(modules))
      const names =
        stemOf(other) === 'index' ? ['index', '.', '..', basename(dirname(other))] : [stemOf(other)]
      return [other, ...names, ANY_NAME].flatMap((key) => index.get(key) ?? [])
    }
  }

  /**
   * The importers of each path. What a file imported without the hooks is known only from its source. That goes by
   * the last part of a name, to allow for aliases.
   */
  #importersAmong(modules: readonly string[]): Map<string, string[]> {
    const importers = new Map<string, string[]>()
    for (const path of modules) {
      const required = requireCache[path]?.children.map(({ filename }) => filename) ?? []
      for (const key of [...required, ...(this.#imports.get(this.urlOf(path)) ?? namesImportedBy(path))]) {
        if (!importers.get(key)?.push(path)) importers.set(key, [path])
      }
    }
    return importers
  }

  /** False if there are no hooks. */
  #noteImports(): boolean {
    const seen = takeSeenImports()
    for (const { importer: url, path } of seen ?? []) {
      // A tsx that was registered after our hooks, as for a second application's tsconfig, repeats the query.
      const importer = url.replace(/([?&]version=\d+)(?:&version=\d+)+/, '$1')
      if (importer && !this.#imports.has(importer)) this.#imports.set(importer, new Set())
      if (!path) continue
      this.#imported.add(path)
      this.#imports.get(importer)?.add(path)
    }
    return seen !== undefined
  }
}

/** One for the process, like the modules that it describes. */
export const versions = new Versions()
