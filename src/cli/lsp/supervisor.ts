import { existsSync, realpathSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type FSWatcher, watch } from 'chokidar'
import { DiagnosticSeverity, Range } from 'vscode-languageserver'
import { isInside } from '../../core/base/files.js'
import { messageOf } from '../../core/base/front-error.js'
import { isCode, isForeign, isSetUp, isTest } from '../dev/changes.js'
import { AnalysisProcess, Ended } from './analysis-process.js'
import type { Method, ParamsOf, Problem, Question, ResultOf } from './protocol.js'

/** What an install touches. The rest of node_modules is too much to watch. */
const INSTALLED = /^node_modules([\\/](\.package-lock\.json|\.modules\.yaml|typescript))?$/
const ADVICE = `Move such work into the config's "services", or into a method.`

interface Options {
  root: string
  config: string | undefined
  loadTimeout: number
  documents: () => Question['documents']
  /** The diagnostics may be out of date. */
  onChange: () => void
}

/** Keeps an analysis running, and starts another when it has ended, or code that loads only once has changed. */
export class Supervisor {
  #current: AnalysisProcess
  /** It answers while its successor starts, which takes seconds, and for as long as that one cannot load the config. */
  #previous: AnalysisProcess | undefined
  #needsRestart = false
  readonly #realRoot: string
  readonly #watcher: FSWatcher
  readonly #watchedOutside = new Set<string>()

  constructor(private readonly options: Options) {
    this.#realRoot = realpathSync.native(options.root)
    // Not every editor reports changes on disk, such as those of a checkout.
    this.#watcher = watch(this.#realRoot, {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      ignored: (path) => isForeign(this.#nameOf(path)) && !INSTALLED.test(this.#nameOf(path)),
    })
    this.#watcher.on('all', (_event, path) => this.#noteChange(path))
    this.#watcher.on('error', (error) => console.error('A folder cannot be watched.', error))
    this.#current = this.#start(false)
  }

  noteSave(): void {
    for (const analysis of [this.#current, this.#previous]) if (analysis) analysis.hasDiskChanged = true
  }

  /** Undefined while there is no analysis. The diagnostics say why. */
  async ask<Name extends Method>(method: Name, params: ParamsOf<Name>): Promise<ResultOf<Name> | undefined> {
    const analysis = this.#previous?.isAlive ? this.#previous : this.#upToDate()
    try {
      return await analysis.ask(method, params, this.options.documents())
    } catch (error) {
      if (!(error instanceof Ended)) throw error
      return analysis === this.#current ? undefined : this.ask(method, params)
    }
  }

  /** A rename must see all files as they are now, so no earlier analysis will do. */
  async rename(params: ParamsOf<'rename'>): Promise<ResultOf<'rename'>> {
    this.noteSave()
    try {
      return await this.#upToDate().ask('rename', params, this.options.documents())
    } catch (error) {
      throw error instanceof Ended ? new Error(`The application's code ${error.message}.`) : error
    }
  }

  async diagnose(): Promise<Problem[]> {
    const analysis = this.#upToDate()
    try {
      const problems = await analysis.ask('diagnose', undefined, this.options.documents())
      if (analysis === this.#current && analysis.liveFolders) this.#takeOver(analysis.liveFolders)
      return problems
    } catch (error) {
      if (!(error instanceof Ended)) return [this.#problem(`The check failed: ${messageOf(error)}`)]
      if (analysis !== this.#current) return this.diagnose()
      if (error.path || (analysis.start.isCareful && !analysis.hasAnswered)) {
        const who = error.path ? 'This file, or one that it imports,' : "The application's code"
        return [this.#problem(`${who} ${error.message}, so nothing can be checked. ${ADVICE}`, error.path)]
      }
      this.#current = this.#start(true)
      return this.diagnose()
    }
  }

  stop(): void {
    this.#current.stop()
    this.#previous?.stop()
    void this.#watcher.close()
  }

  #start(isCareful: boolean): AnalysisProcess {
    const { root, config, loadTimeout } = this.options
    return new AnalysisProcess({ root, config, isCareful }, loadTimeout)
  }

  #upToDate(): AnalysisProcess {
    if (!this.#needsRestart) return this.#current
    this.#needsRestart = false
    const outdated = this.#current
    this.#current = this.#start(false)
    const isOfUse = outdated.isAlive && outdated.hasAnswered && outdated.liveFolders
    if (isOfUse && !this.#previous?.isAlive) this.#previous = outdated
    else outdated.stop()
    return this.#current
  }

  #takeOver(liveFolders: readonly string[]): void {
    this.#previous?.stop()
    this.#previous = undefined
    for (const folder of liveFolders) {
      if (isInside(this.#realRoot, folder) || this.#watchedOutside.has(folder)) continue
      this.#watchedOutside.add(folder)
      this.#watcher.add(folder)
    }
  }

  #nameOf(path: string): string {
    return relative(this.#realRoot, path)
  }

  #noteChange(path: string): void {
    const name = this.#nameOf(path)
    const { isAlive, liveFolders } = this.#current
    const isLive = liveFolders?.some((folder) => isInside(folder, path))
    const loadsOnce = isSetUp(name) || INSTALLED.test(name) || (isCode(name) && !isTest(name))
    if (!isLive && !loadsOnce && !/\.(hbs|json)$/.test(name)) return
    this.#needsRestart ||= loadsOnce && (!isAlive || !isLive)
    this.noteSave()
    this.options.onChange()
  }

  #problem(message: string, path?: string): Problem {
    const { root, config = 'front.config.ts' } = this.options
    const fallback = existsSync(resolve(root, config)) ? resolve(root, config) : join(root, 'package.json')
    return {
      uri: pathToFileURL(path ? join(root, this.#nameOf(path)) : fallback).href,
      diagnostic: {
        range: Range.create(0, 0, 1, 0),
        severity: DiagnosticSeverity.Error,
        source: 'front-command',
        message,
      },
    }
  }
}
