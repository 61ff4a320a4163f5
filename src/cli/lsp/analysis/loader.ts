import { readFileSync, realpathSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { Settings } from '../../../core/api/config.js'
import { listFiles } from '../../../core/base/files.js'
import { FrontError, messageOf } from '../../../core/base/front-error.js'
import { COMMAND_FILE } from '../../../core/loading/load-commands.js'
import { findConfig } from '../../../core/loading/load-config.js'
import { failureOf } from '../../../core/loading/modules/failure.js'
import { urlOf } from '../../../core/loading/modules/hooks.js'
import { importAll, prepareLoader } from '../../../core/loading/modules/loader.js'
import { loadSettings } from '../../application.js'
import { Checker } from '../../check/checker.js'
import type { Finding } from '../../check/findings.js'
import { asFinding } from '../../check/loading/failures.js'
import type { Note, Start } from '../protocol.js'

/** A line that printed while its module loaded. */
export interface Print {
  readonly path: string
  readonly line: number | undefined
  /** The file as it was then. */
  readonly source: string
}

/** Runs the application's modules, and tells the server when, so that it can end a load that never finishes. */
export class Loader {
  readonly configFile: string | undefined
  settings: Settings | undefined
  checker: Checker | undefined
  /** Why there is no checker. Only a new process can load the config again. */
  failure: Finding | undefined
  readonly #prints = new Map<string, Print>()

  constructor(
    private readonly start: Start,
    private readonly tell: (note: Note) => Promise<unknown>,
  ) {
    const file = findConfig(start.config)
    this.configFile = file && resolve(file)
  }

  get prints(): Print[] {
    return [...this.#prints.values()].filter(({ path, source }) => sourceOf(path) === source)
  }

  async load(): Promise<void> {
    const stopListening = [process.stdout, process.stderr].map((stream) => this.#notePrintsTo(stream))
    try {
      if (!this.checker && !this.failure) await this.#loadConfig()
      await this.tell({ front: 'loading', path: undefined })
      this.checker?.forget()
      await this.checker?.load()
    } finally {
      for (const stop of stopListening) stop()
      const { settings } = this
      const liveFolders = settings && [settings.commands, settings.views, settings.locales, settings.public]
      await this.tell({ front: 'loaded', liveFolders })
    }
  }

  async #loadConfig(): Promise<void> {
    await this.tell({ front: 'loading', path: this.configFile })
    try {
      this.settings = { ...(await loadSettings({ config: this.start.config })), watch: true }
    } catch (error) {
      const known =
        error instanceof FrontError ? error : new FrontError('FC_CONFIG_INVALID', messageOf(error))
      this.failure = asFinding(known)
      return
    }
    this.checker = new Checker(this.settings, this.configFile, new Map(this.start.skipped))
    if (this.start.isCareful) await this.#importOneByOne(this.settings)
  }

  /** The check then finds them loaded, and reports those that throw. */
  async #importOneByOne({ commands, root }: Settings): Promise<void> {
    const names = (await listFiles(commands)).filter((name) => COMMAND_FILE.test(name))
    const skipped = new Map(this.start.skipped)
    const paths = names
      .map((name) => realpathSync.native(join(commands, name)))
      .filter((path) => !skipped.has(path))
    if (paths.length === 0) return
    await prepareLoader({ paths, folders: [realpathSync.native(commands), root], willReload: true })
    for (const path of paths) {
      await this.tell({ front: 'loading', path, isCommand: true })
      await importAll([urlOf(path)]).catch(() => {})
    }
  }

  #notePrintsTo(stream: NodeJS.WriteStream): () => void {
    const write = stream.write.bind(stream)
    stream.write = (...args: unknown[]) => {
      const { path, line } = failureOf(new Error(), '')
      const source = path && sourceOf(path)
      if (source && this.#prints.get(path)?.source !== source) this.#prints.set(path, { path, line, source })
      return write(...(args as [string]))
    }
    return () => (stream.write = write)
  }
}

function sourceOf(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8')
  } catch {
    return undefined
  }
}
