import { existsSync, realpathSync, statSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type FSWatcher, watch } from 'chokidar'
import { DiagnosticSeverity, Range } from 'vscode-languageserver'
import { isInside } from '../../core/base/files.js'
import { messageOf } from '../../core/base/front-error.js'
import { CODE_FILE, savedTextsOfEdited } from '../check/unsaved.js'
import { isCode, isForeign, isSetUp, isTest } from '../dev/changes.js'
import { AnalysisProcess, Ended } from './analysis-process.js'
import type { Method, ParamsOf, Problem, Question, ResultOf, Start } from './protocol.js'
import { localPathOf } from './uris.js'

/** What an install touches. The rest of node_modules is too much to watch. */
const INSTALLED = /^node_modules([\\/](\.package-lock\.json|\.modules\.yaml|typescript))?$/
/** Each may cost a wait. More than these share a module that hangs, and that should be said soon. */
const MOST_SKIPPED = 3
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
  /** It answers while its successor starts, which takes seconds, and for as long as that one cannot load all that it did. */
  #previous: AnalysisProcess | undefined
  #needsRestart = false
  /** How each file was when its last change was noted. The editor and the watcher both tell of a save. */
  readonly #stamps = new Map<string, string>()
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

  /** The watcher may be late, and until then the file would seem to be as it was loaded. */
  noteSave(uri: string): void {
    const path = localPathOf(uri)
    const { root } = this.options
    if (path && isInside(root, path)) this.#noteChange(join(this.#realRoot, relative(root, path)))
    this.#forgetDisk()
  }

  #forgetDisk(): void {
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
    this.#forgetDisk()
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
      if (!analysis.liveFolders || problems.some((one) => this.#isInSharedModule(one, analysis))) {
        return [...problems, ...(await this.#fromLastLoad(problems))]
      }
      if (analysis === this.#current) this.#takeOver(analysis.liveFolders)
      return problems
    } catch (error) {
      if (!(error instanceof Ended)) return [this.#problem(`The check failed: ${messageOf(error)}`)]
      if (analysis !== this.#current) return this.diagnose()
      const { isCareful, skipped } = analysis.start
      if (error.path && error.isCommand && skipped.length < MOST_SKIPPED) {
        const message = `This file, or one that it imports, ${error.message}. ${ADVICE}`
        this.#current = this.#start(true, [...skipped, [error.path, message]])
      } else if (error.path || (isCareful && !analysis.hasAnswered)) {
        return [...(await this.#endOfAll(error)), ...(await this.#fromLastLoad([]))]
      } else {
        this.#current = this.#start(true, skipped)
      }
      return this.diagnose()
    }
  }

  /** Which file is the cause is not known, so after an edit to any code this is only a note. */
  async #endOfAll({ path, message }: Ended): Promise<Problem[]> {
    const code = this.options.documents().flatMap(([uri, text]) => {
      const file = localPathOf(uri)
      return file && CODE_FILE.test(file) ? [[file, text] as const] : []
    })
    const who = path ? 'This file, or one that it imports,' : "The application's code"
    const problem = this.#problem(`${who} ${message}, so nothing can be checked. ${ADVICE}`, path)
    const isEdited = (await savedTextsOfEdited(new Map(code))).size > 0
    return [isEdited ? asNote(problem, 'With the saved files') : problem]
  }

  /** A failure outside the commands folder. Only an earlier process still has that module as it last loaded. */
  #isInSharedModule({ uri, diagnostic }: Problem, { liveFolders = [] }: AnalysisProcess): boolean {
    const path = join(this.#realRoot, relative(this.options.root, localPathOf(uri) ?? ''))
    return diagnostic.code === 'FC_COMMAND_LOAD' && !liveFolders.some((folder) => isInside(folder, path))
  }

  /** The marks that the last analysis which could load the code has, beyond the `present` ones. */
  async #fromLastLoad(present: readonly Problem[]): Promise<Problem[]> {
    const problems = await this.#previous
      ?.ask('diagnose', undefined, this.options.documents())
      .catch(() => [])
    const keyOf = ({ uri, diagnostic }: Problem) => `${uri} ${JSON.stringify(diagnostic.range.start)}`
    const taken = new Set(present.map(keyOf))
    // What has no place of its own stands in the config, and was said of another text.
    const isOfNames = ({ uri, diagnostic }: Problem) =>
      !/\/front\.config\.\w+$/.test(uri) && diagnostic.code !== 'FC_COMMAND_LOAD'
    return (problems ?? [])
      .filter((problem) => isOfNames(problem) && !taken.has(keyOf(problem)))
      .map((problem) =>
        problem.diagnostic.code === 'FC_TEMPLATE_SYNTAX'
          ? problem
          : asNote(problem, 'With the code as last loaded'),
      )
  }

  stop(): void {
    this.#current.stop()
    this.#previous?.stop()
    void this.#watcher.close()
  }

  #start(isCareful: boolean, skipped: Start['skipped'] = []): AnalysisProcess {
    const { root, config, loadTimeout } = this.options
    return new AnalysisProcess({ root, config, isCareful, skipped }, loadTimeout)
  }

  #upToDate(): AnalysisProcess {
    if (!this.#needsRestart) return this.#current
    this.#needsRestart = false
    const outdated = this.#current
    this.#current = this.#start(outdated.start.skipped.length > 0)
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
    const { isAlive, liveFolders, start } = this.#current
    const isLive = liveFolders?.some((folder) => isInside(folder, path))
    const loadsOnce = isSetUp(name) || INSTALLED.test(name) || (isCode(name) && !isTest(name))
    if (!isLive && !loadsOnce && !/\.(hbs|json)$/.test(name)) return
    const stats = statSync(path, { throwIfNoEntry: false })
    const stamp = `${stats?.ino} ${stats?.size} ${stats?.mtimeMs} ${stats?.ctimeMs}`
    if (stats?.isFile() && this.#stamps.get(path) === stamp) return
    this.#stamps.set(path, stamp)
    this.#needsRestart ||= loadsOnce && (!isAlive || !isLive || start.skipped.length > 0)
    this.#forgetDisk()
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

function asNote({ uri, diagnostic }: Problem, state: string): Problem {
  const message = `${state}: ${diagnostic.message as string}`
  return { uri, diagnostic: { ...diagnostic, severity: DiagnosticSeverity.Information, message } }
}
