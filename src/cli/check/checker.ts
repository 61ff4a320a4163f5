import { readFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import type { Settings } from '../../core/api/config.js'
import { messageOf } from '../../core/base/front-error.js'
import { compareAccessList } from './access-list.js'
import { type Application, loadApplication, type ParsedTemplates } from './application.js'
import { checkCall, checkOptions } from './calls.js'
import type { Code } from './code.js'
import { Compiler } from './compiler/compiler.js'
import { NoTypes } from './compiler/program.js'
import { byPlace, type Finding, type Report } from './findings.js'
import { lackingTranslations } from './messages.js'
import { withScanned } from './scan.js'
import { findSites } from './sites.js'
import { checkTemplates } from './templates/check-templates.js'
import { Verdicts } from './verdicts.js'

const IGNORE = 'check-ignore'
const NOT_CHECKED = 'The fields of models were not checked.'

/** Checks one application. A later run reuses what was read of the files that have not changed. */
export class Checker {
  #compiler: Compiler | undefined
  readonly #templates: ParsedTemplates = new Map()

  constructor(
    private readonly settings: Settings,
    private readonly configFile: string | undefined,
  ) {}

  async run(): Promise<Report> {
    const application = await loadApplication(this.settings, this.#templates)
    const { findings, checked, unchecked, notes } = await this.#judge(application)
    const { commands, failures } = application
    const access = commands ? await compareAccessList(this.settings.root, commands) : []
    const heeded = await this.#notIgnored(findings, application)
    return {
      findings: [...failures, ...[...heeded, ...access].sort(byPlace), ...lackingTranslations(application)],
      checked,
      unchecked: unchecked.toSorted(byPlace),
      notes,
    }
  }

  async #judge(application: Application): Promise<Report> {
    const { settings, configFile } = this
    const typed = application.commandFiles.filter((file) => file.endsWith('ts'))
    const untyped = application.commandFiles.length - typed.length
    const withoutTypes = async (...notes: string[]) => ({
      ...judge(application, await withScanned(settings)),
      notes,
    })
    if (typed.length === 0) {
      return untyped > 0 ? withoutTypes(`${NOT_CHECKED} The commands are JavaScript.`) : withoutTypes()
    }
    try {
      this.#compiler ??= new Compiler(settings.root)
      const compiled = this.#compiler.read(typed, configFile?.endsWith('ts') ? configFile : undefined)
      const notes = untyped > 0 ? [`The models of JavaScript commands (${untyped}) were not checked.`] : []
      return { ...judge(application, await withScanned(settings, compiled)), notes }
    } catch (error) {
      // A later TypeScript may change its API, and that should not stop the checks that need none.
      const reason =
        error instanceof NoTypes ? error.message : `Reading their types failed: ${messageOf(error)}`
      return withoutTypes(`${NOT_CHECKED} ${reason}`)
    }
  }

  /** A comment silences its own line, or the next one if it stands alone. */
  async #notIgnored(findings: readonly Finding[], { templateLines }: Application): Promise<Finding[]> {
    const lines = new Map(templateLines)
    const heeded: Finding[] = []
    for (const finding of findings) {
      const { file = '', line = 0 } = finding
      if (!lines.has(file)) {
        lines.set(
          file,
          (await readFile(resolve(this.settings.root, file), 'utf8').catch(() => '')).split('\n'),
        )
      }
      const [above = '', own = ''] = [line - 2, line - 1].map((index) => lines.get(file)?.[index])
      const isIgnored = own.includes(IGNORE) || (above.includes(IGNORE) && /^\s*(\{\{~?!|\/[/*])/.test(above))
      if (!isIgnored) heeded.push(finding)
    }
    return heeded
  }
}

function judge(application: Application, code: Code): ReturnType<Verdicts['judge']> {
  const verdicts = new Verdicts()
  const use = { application, verdicts, isConditional: false }
  const usage = checkTemplates(use, findSites(use, code), code)
  const byFile = new Map(application.commands?.all.map((command) => [command.file, command]))
  for (const [file, own] of code.commands) {
    const command = byFile.get(file)
    for (const call of own.calls) checkCall(use, call, command, usage)
    if (command) checkOptions(use, command, own, code, usage)
  }
  for (const call of code.otherCalls) checkCall(use, call, undefined, usage)
  return verdicts.judge()
}
