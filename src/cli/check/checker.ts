import { resolve } from 'node:path'
import type { Settings } from '../../core/api/config.js'
import { messageOf } from '../../core/base/front-error.js'
import { compareAccessList } from './access-list.js'
import { type Application, ApplicationLoader, type Repair } from './application.js'
import { checkCall, checkOptions } from './calls.js'
import type { Code } from './code.js'
import { Compiler } from './compiler/compiler.js'
import { NoTypes } from './compiler/program.js'
import { mentionCommandsInConfig } from './config-names.js'
import { byPlace, type Finding, type Report } from './findings.js'
import { mayGive } from './links.js'
import type { Mention } from './mentions.js'
import { lackingTranslations } from './messages.js'
import { withScanned } from './scan.js'
import { findSites } from './sites.js'
import { checkTemplates } from './templates/check-templates.js'
import { ALL_SAVED, currentText, stampOfUnsaved, type Unsaved } from './unsaved.js'
import { Results } from './results.js'

const IGNORE = 'check-ignore'
const NOT_CHECKED = 'The fields of models were not checked.'

/** The application's code, and why part of it could not be read. */
interface Reading {
  readonly code: Code
  readonly notes: readonly string[]
}

/** What the check meets on its way, for an editor. */
export interface Survey extends Reading {
  readonly application: Application
  readonly mentions: readonly Mention[]
}

/** Checks one application. A later run reuses what was read of the files that have not changed. */
export class Checker {
  readonly #loader: ApplicationLoader
  #compiler: Compiler | undefined
  #last: { stamp: string; reading: Reading } | undefined

  constructor(
    private readonly settings: Settings,
    private readonly configFile: string | undefined,
  ) {
    this.#loader = new ApplicationLoader(settings)
  }

  /** Checks the files as they are on disk now. */
  run(): Promise<Report> {
    this.forget()
    return this.check(ALL_SAVED)
  }

  /** Files have changed on disk. */
  forget(): void {
    this.#loader.forget()
    this.#last = undefined
  }

  /** Runs the application's modules, if they have changed. The other methods do so too, but may take long after it. */
  async load(): Promise<void> {
    await this.#loader.load(ALL_SAVED)
  }

  async check(unsaved: Unsaved): Promise<Report> {
    const application = await this.#loader.load(unsaved)
    const { findings, checked, unchecked, notes } = await this.#withCode(application, unsaved, (reading) => {
      const results = new Results()
      hearCallers(application, reading.code, results)
      return { ...results.conclude(), notes: reading.notes }
    })
    const { commands, failures } = application
    const access = commands ? await compareAccessList(this.settings.root, commands) : []
    const heeded = await this.#notIgnored([...findings, ...application.misnamed], application, unsaved)
    return {
      findings: [...failures, ...[...heeded, ...access].sort(byPlace), ...lackingTranslations(application)],
      checked,
      unchecked: unchecked.toSorted(byPlace),
      notes,
    }
  }

  /** Takes the same way as `check`, and gives the names on it: those of one file, or else all. */
  async survey(unsaved: Unsaved, repair: Repair, file?: string): Promise<Survey> {
    const application = await this.#loader.load(unsaved, repair)
    return this.#withCode(application, unsaved, (reading) => {
      const mentions: Mention[] = []
      const results = new Results((mention) => {
        if (file === undefined || mention.place.file === file) mentions.push(mention)
      })
      hearCallers(application, reading.code, results, file?.endsWith('.hbs') ? file : undefined)
      return { ...reading, application, mentions }
    })
  }

  /** Types are worked out as `use` asks for them, so it is there that the compiler may fail. */
  async #withCode<Result>(
    { commandFiles }: Application,
    unsaved: Unsaved,
    use: (reading: Reading) => Result,
  ): Promise<Result> {
    const stamp = commandFiles.join() + stampOfUnsaved(unsaved, /\.[cm]?[jt]sx?$/)
    try {
      if (this.#last?.stamp !== stamp) {
        this.#last = { stamp, reading: await this.#read(commandFiles, unsaved) }
      }
      return use(this.#last.reading)
    } catch (error) {
      // A later TypeScript may change its API, and that should not stop the checks that need none.
      const reason =
        error instanceof NoTypes ? error.message : `Reading their types failed: ${messageOf(error)}`
      return use({ code: await withScanned(this.settings, unsaved), notes: [`${NOT_CHECKED} ${reason}`] })
    }
  }

  async #read(commandFiles: readonly string[], unsaved: Unsaved): Promise<Reading> {
    const { settings, configFile } = this
    const typed = commandFiles.filter((file) => file.endsWith('ts'))
    const untyped = commandFiles.length - typed.length
    if (typed.length === 0) {
      const notes = untyped > 0 ? [`${NOT_CHECKED} The commands are JavaScript.`] : []
      return { code: await withScanned(settings, unsaved), notes }
    }
    this.#compiler ??= new Compiler(settings.root)
    const compiled = this.#compiler.read(typed, configFile?.endsWith('ts') ? configFile : undefined, unsaved)
    const notes = untyped > 0 ? [`The models of JavaScript commands (${untyped}) were not checked.`] : []
    return { code: await withScanned(settings, unsaved, compiled), notes }
  }

  /** A comment silences its own line, or the next one if it stands alone. */
  async #notIgnored(
    findings: readonly Finding[],
    { templateLines }: Application,
    unsaved: Unsaved,
  ): Promise<Finding[]> {
    const lines = new Map(templateLines)
    const heeded: Finding[] = []
    for (const finding of findings) {
      const { file = '', line = 0 } = finding
      if (!lines.has(file)) {
        lines.set(file, (await currentText(resolve(this.settings.root, file), unsaved)).split('\n'))
      }
      const [above = '', own = ''] = [line - 2, line - 1].map((index) => lines.get(file)?.[index])
      const isIgnored = own.includes(IGNORE) || (above.includes(IGNORE) && /^\s*(\{\{~?!|\/[/*])/.test(above))
      if (!isIgnored) heeded.push(finding)
    }
    return heeded
  }
}

/** Tells `results` what each caller makes of each name: in all files, or at least in the template `focus`. */
function hearCallers(application: Application, code: Code, results: Results, focus?: string): void {
  const lacksOrigin = application.settings.origin === undefined && !mayGive(code.config, 'origin')
  const use = { application, results, isConditional: false, lacksOrigin }
  const usage = checkTemplates(use, findSites(use, code), code, focus)
  if (focus) return
  const byFile = new Map(application.commands?.all.map((command) => [command.file, command]))
  for (const [file, own] of code.commands) {
    const command = byFile.get(file)
    for (const call of own.calls) checkCall(use, call, command, usage)
    if (command) checkOptions(use, command, own, code, usage)
  }
  for (const call of code.otherCalls) checkCall(use, call, undefined, usage)
  mentionCommandsInConfig(use, code.config)
}
