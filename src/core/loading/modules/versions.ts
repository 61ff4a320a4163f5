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

export class Versions {
  #latest = 0
  readonly #versions = new Map<string, number>()
  readonly #stamps = new Map<string, string>()
  /** From a module's URL to the files that it has imported. */
  readonly #imports = new Map<string, Set<string>>()
  /** The files whose present version something has imported. */
  readonly #imported = new Set<string>()
  /** Files outside a folder that only failed attempts have imported. They can be mended without a restart. */
  readonly #unproven = new Set<string>()

  urlOf(path: string): string {
    return urlOf(path, this.#versions.get(path))
  }

  /**
   * Renews those of a folder's files that are out of date, and returns them. A file that is `missing` keeps its
   * version, as it may come back unchanged when a folder is replaced.
   */
  renew(files: readonly string[], missing: readonly string[]): Set<string> {
    this.#noteImports()
    const present = [...files, ...this.#unproven]
    const outdated = new Set(present.filter((path) => this.#restamp(path)))
    for (const gone of missing) {
      for (const path of present) if (this.#dependsOn(path, gone)) outdated.add(path)
    }
    // A set's loop also visits what is added on the way.
    for (const changed of outdated) {
      for (const path of [...present, ...missing]) {
        if (!outdated.has(path) && this.#dependsOn(path, changed)) outdated.add(path)
      }
    }

    const version = ++this.#latest
    for (const path of outdated) {
      this.#imports.delete(this.urlOf(path))
      this.#imported.delete(path)
      this.#versions.set(path, version)
    }
    tellHooks({ versions: [...outdated].map((path) => [path, version]) })
    requireAfresh([...outdated])
    return outdated
  }

  /** Node.js remembers a failure too. So what a failed attempt has imported is renewed for the next one. */
  async attempt<Result>(files: readonly string[], load: () => Promise<Result>): Promise<Result> {
    const untried = files.filter((path) => !this.#imported.has(path))
    const importedBefore = new Set(this.#imported)
    try {
      const result = await load()
      this.#unproven.clear()
      return result
    } catch (error) {
      const wasSeen = this.#noteImports()
      for (const path of untried) {
        const wasTried = !wasSeen || this.#imported.has(path)
        if (wasTried && !this.outsideImporterOf(path, files)) this.#stamps.set(path, FAILED)
      }
      for (const path of this.#imported) {
        if (importedBefore.has(path) || files.includes(path)) continue
        this.#unproven.add(path)
        this.#restamp(path)
      }
      throw error
    }
  }

  /** A file that imports `path` and is not among those that can be renewed. */
  outsideImporterOf(path: string, files: readonly string[]): string | undefined {
    return [...this.#imports]
      .filter(([, imported]) => imported.has(path))
      .map(([url]) => fileURLToPath(url))
      .find((importer) => !files.includes(importer))
  }

  /** True if the file was known with another stamp. */
  #restamp(path: string): boolean {
    const before = this.#stamps.get(path)
    this.#stamps.set(path, stampOf(path))
    return before !== undefined && before !== this.#stamps.get(path)
  }

  #dependsOn(path: string, other: string): boolean {
    if (!MODULE.test(path)) return false
    // Such as an .sql file, which a command reads as it loads.
    if (!MODULE.test(other)) return readSource(path).includes(basename(other))
    if (requireCache[path]?.children.some(({ filename }) => filename === other)) return true
    const seen = this.#imports.get(this.urlOf(path))
    return seen ? seen.has(other) : this.#seemsToImport(path, other)
  }

  /** For a file that was loaded before the hooks. It goes by the last part of a name, to allow for aliases. */
  #seemsToImport(path: string, other: string): boolean {
    const names = stemOf(other) === 'index' ? ['index', '.', '..', basename(dirname(other))] : [stemOf(other)]
    return importsIn(readSource(path)).some(
      ({ specifier }) => specifier.includes('*') || names.includes(stemOf(specifier.replace(/^[#@~]/, ''))),
    )
  }

  /** False if there are no hooks. */
  #noteImports(): boolean {
    const seen = takeSeenImports()
    for (const { importer, path } of seen ?? []) {
      this.#imported.add(path)
      if (importer) this.#imports.set(importer, (this.#imports.get(importer) ?? new Set<string>()).add(path))
    }
    return seen !== undefined
  }
}

/** One for the process, like the modules that it describes. */
export const versions = new Versions()
