import { resolve } from 'node:path'
import type { Settings } from '../../core/api/config.js'
import { messageOf } from '../../core/base/front-error.js'
import { compareAccessList } from './access-list.js'
import { type Application, ApplicationLoader } from './application.js'
import { checkCall, checkOptions } from './calls.js'
import type { Code } from './code.js'
import { Compiler } from './compiler/compiler.js'
import { NoTypes } from './compiler/program.js'
import { mentionCommandsInConfig } from './config-names.js'
import { byPlace, type Finding, type Report } from './findings.js'
import { checkLanguages } from './languages.js'
import { mayGive } from './links.js'
import type { Skipped } from './loading/commands.js'
import type { Mention } from './mentions.js'
import { misnamedCommands } from './misnamed.js'
import { findOutdated, NOTHING_OUTDATED, type Outdated } from './outdated.js'
import { withScanned } from './scan.js'
import { findSites } from './sites.js'
import { checkTemplates } from './templates/check-templates.js'
import { ALL_SAVED, currentText, savedTextsOfEdited, stampOfUnsaved, type Unsaved } from './unsaved.js'
import { Results } from './results.js'

const IGNORE = 'check-ignore'
const MODULE = /\.([cm]?[jt]sx?|json)$/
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
  readonly outdated: Outdated
}

/** The report on an editor's texts, and what could not be part of it. */
export interface Review {
  readonly report: Report
  readonly application: Application
  readonly outdated: Outdated
}

/** Checks one application. A later run reuses what was read of the files that have not changed. */
export class Checker {
  readonly #loader: ApplicationLoader
  #compiler: Compiler | undefined
  #last: { stamp: string; reading: Reading; outdated: Outdated } | undefined

  constructor(
    private readonly settings: Settings,
    private readonly configFile: string | undefined,
    skipped: Skipped = new Map(),
  ) {
    this.#loader = new ApplicationLoader(settings, skipped)
  }

  /** Checks the files as they are on disk now. */
  async run(): Promise<Report> {
    this.forget()
    return (await this.review(ALL_SAVED)).report
  }

  /** Files have changed on disk. */
  forget(): void {
    this.#loader.forget()
    this.#last = undefined
  }

  /** Runs the application's modules, if they have changed. The other methods do so too, but may take long after it. */
  async load(): Promise<void> {
    await this.#loader.commandFiles(ALL_SAVED)
  }

  /** Finds only what it would also find if these texts were saved, as long as the config is as it was loaded. */
  async review(unsaved: Unsaved): Promise<Review> {
    const { reading, outdated } = await this.#readCode(unsaved)
    const application = await this.#loader.load(unsaved, outdated)
    const { findings, checked, unchecked, notes } = await this.#judge(application, reading, unsaved)
    const misnamed = await misnamedCommands(this.settings, unsaved)
    const heeded = await this.#notIgnored([...findings, ...misnamed], application, unsaved)
    const access = await compareAccessList(application, unsaved)
    const all = [...application.failures, ...[...heeded, ...access].sort(byPlace)]
    const report = {
      findings: [...all, ...checkLanguages(application)],
      checked,
      unchecked: unchecked.toSorted(byPlace),
      notes,
    }
    return { report, application, outdated }
  }

  /** What is wrong with the names, if each file that is broken or not saved is taken as it last loaded. */
  async findAsLastLoaded(unsaved: Unsaved): Promise<Finding[]> {
    const { reading } = await this.#readCode(unsaved)
    const application = await this.#loader.loadLastKnown(unsaved, 'as last parsed')
    const { findings } = await this.#judge(application, reading, unsaved)
    return this.#notIgnored(findings, application, unsaved)
  }

  /** Takes the same way as the check, and gives the names on it: those of one file, or else all. */
  async survey(unsaved: Unsaved, file?: string): Promise<Survey> {
    const { reading, outdated } = await this.#readCode(unsaved)
    const application = await this.#loader.loadLastKnown(unsaved, 'repaired')
    return this.#withCode(reading, unsaved, (reading) => {
      const mentions: Mention[] = []
      const results = new Results((mention) => {
        if (file === undefined || mention.place.file === file) mentions.push(mention)
      })
      hearCallers(application, reading.code, results, file?.endsWith('.hbs') ? file : undefined)
      return { ...reading, application, mentions, outdated }
    })
  }

  #judge(application: Application, reading: Reading, unsaved: Unsaved): Promise<Report> {
    const { shapelessTemplates, unsureCommands } = application
    // A command whose `path` is not known may answer at any address.
    const isSure = ({ file = '', kind }: Finding) =>
      !shapelessTemplates.has(file) && (kind !== 'file' || unsureCommands.size === 0)
    return this.#withCode(reading, unsaved, ({ code, notes }) => {
      const results = new Results()
      hearCallers(application, code, results)
      const { findings, ...counts } = results.conclude()
      return { findings: findings.filter(isSure), ...counts, notes }
    })
  }

  /** Types are worked out as `use` asks for them, so it is there that the compiler may fail. */
  async #withCode<Result>(
    reading: Reading,
    unsaved: Unsaved,
    use: (reading: Reading) => Result,
  ): Promise<Result> {
    try {
      return use(reading)
    } catch (error) {
      return use(await this.#readWithoutTypes(error, unsaved))
    }
  }

  /** A later TypeScript may change its API, and that should not stop the checks that need none. */
  async #readWithoutTypes(error: unknown, unsaved: Unsaved): Promise<Reading> {
    const reason =
      error instanceof NoTypes ? error.message : `Reading their types failed: ${messageOf(error)}`
    return { code: await withScanned(this.settings, unsaved), notes: [`${NOT_CHECKED} ${reason}`] }
  }

  async #readCode(unsaved: Unsaved): Promise<{ reading: Reading; outdated: Outdated }> {
    const commands = (await this.#loader.commandFiles(unsaved)).map(({ file }) => file)
    const stamp = commands.join() + stampOfUnsaved(unsaved, MODULE)
    if (this.#last?.stamp === stamp) return this.#last
    const reading = await this.#read(commands, unsaved).catch((error) =>
      this.#readWithoutTypes(error, unsaved),
    )
    const saved = await savedTextsOfEdited(new Map([...unsaved].filter(([path]) => MODULE.test(path))))
    const edits = reading.code.files.length > 0 ? this.#compiler?.editsTo(saved) : undefined
    const outdated =
      saved.size > 0
        ? findOutdated(this.settings.root, { commands, config: this.configFile }, saved, edits)
        : NOTHING_OUTDATED
    this.#last = { stamp, reading, outdated }
    return this.#last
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
