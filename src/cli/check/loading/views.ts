/** Loads the templates so that one which does not parse costs only itself. */
import { resolve } from 'node:path'
import type { Settings } from '../../../core/api/config.js'
import { lineAt, readText, shown } from '../../../core/base/files.js'
import { FrontError } from '../../../core/base/front-error.js'
import { loadViews } from '../../../core/loading/load-views.js'
import { syntaxFaultsIn } from '../../../core/views/syntax-faults.js'
import { parseTemplate, type Template } from '../../../core/views/template.js'
import type { ViewSet } from '../../../core/views/view-set.js'
import type { Finding } from '../findings.js'
import { repair } from '../repair.js'
import { listCurrentFiles, type Unsaved, withLineFeeds } from '../unsaved.js'
import { asFinding, attempt } from './failures.js'

export interface LoadedViews {
  /** The views folder, then the same seen through each theme. */
  readonly viewSets: readonly ViewSet[]
  /** The lines of each template, by its file. */
  readonly templateLines: ReadonlyMap<string, readonly string[]>
  /** The files that do not parse, and are there as repaired. */
  readonly brokenTemplates: ReadonlySet<string>
  /** Those among them in which it is not known what context a tag was meant to have. */
  readonly shapelessTemplates: ReadonlySet<string>
  readonly failures: readonly Finding[]
}

interface Parsed {
  readonly written: string
  readonly template: Template
  readonly lines: readonly string[]
  readonly failure?: Finding
  readonly isShapeless?: boolean
}

/** Parses a template again only when it has changed. */
export class ViewLoader {
  readonly #latest = new Map<string, Parsed>()
  readonly #lastSound = new Map<string, Parsed>()

  constructor(private readonly settings: Settings) {}

  /** Each template that does not parse is repaired. */
  load(unsaved: Unsaved): Promise<LoadedViews> {
    return this.#load(unsaved, false)
  }

  /** A template that cannot be repaired for sure is there as it last parsed. */
  loadAsLastParsed(unsaved: Unsaved): Promise<LoadedViews> {
    return this.#load(unsaved, true)
  }

  /** For a file that a check has found whole. A survey's texts are made up, and must not be remembered. */
  remember({ templateLines, brokenTemplates }: LoadedViews): void {
    for (const [file, parsed] of this.#latest) {
      if (!templateLines.has(file)) this.#lastSound.delete(file)
      else if (!brokenTemplates.has(file)) this.#lastSound.set(file, parsed)
    }
  }

  async #load(unsaved: Unsaved, prefersLastSound: boolean): Promise<LoadedViews> {
    const { settings } = this
    const failures: Finding[] = []
    const templateLines = new Map<string, readonly string[]>()
    const [brokenTemplates, shapelessTemplates] = [new Set<string>(), new Set<string>()]

    const read: typeof readText = async (root, path) => {
      const text = unsaved.get(resolve(path)) ?? (await attempt(failures, () => readText(root, path)))
      if (text !== undefined) return withLineFeeds(text)
      for (const files of [brokenTemplates, shapelessTemplates]) files.add(shown(root, path))
      return ''
    }
    const parse: typeof parseTemplate = (written, file, ...rest) => {
      const earlier = this.#latest.get(file)
      const latest = earlier?.written === written ? earlier : parseOrRepair(written, file, ...rest)
      this.#latest.set(file, latest)
      if (latest.failure) {
        failures.push(latest.failure)
        brokenTemplates.add(file)
      }
      const used = (prefersLastSound && latest.isShapeless && this.#lastSound.get(file)) || latest
      if (used.isShapeless) shapelessTemplates.add(file)
      templateLines.set(file, used.lines)
      return used.template
    }
    const list = (folder: string) => listCurrentFiles(folder, unsaved)
    const views = await attempt(failures, () => loadViews(settings, { list, read, parse }))
    const viewSets = views ? [views.base, ...views.themes.values()] : []
    return { viewSets, templateLines, brokenTemplates, shapelessTemplates, failures }
  }
}

function parseOrRepair(...[written, ...rest]: Parameters<typeof parseTemplate>): Parsed {
  try {
    return { written, template: parseTemplate(written, ...rest), lines: written.split('\n') }
  } catch (error) {
    if (!(error instanceof FrontError)) throw error
    const { source, keepsBlocks } = repair(written)
    const failure = { ...asFinding(error), file: rest[0], ...placeOfFault(written) }
    const template = parseTemplate(source, ...rest)
    return { written, template, lines: source.split('\n'), failure, isShapeless: !keepsBlocks }
  }
}

function placeOfFault(source: string): Pick<Finding, 'line' | 'column' | 'endColumn'> {
  const [fault] = syntaxFaultsIn(source)
  if (!fault) return {}
  const column = fault.offset - source.lastIndexOf('\n', fault.offset)
  return { line: lineAt(source, fault.offset), column, endColumn: column + fault.tag.search(/\n|$/) }
}
