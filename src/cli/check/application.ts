import type { Settings } from '../../core/api/config.js'
import { FrontError } from '../../core/base/front-error.js'
import { UNKNOWN } from '../../core/commands/command.js'
import { CommandSet } from '../../core/commands/command-set.js'
import type { Locales } from '../../core/i18n/locales.js'
import { loadAssets } from '../../core/loading/load-assets.js'
import { loadCommands } from '../../core/loading/load-commands.js'
import { localesFrom, type MessageFile, readMessageFiles } from '../../core/loading/load-locales.js'
import { loadViews } from '../../core/loading/load-views.js'
import { parseTemplate, type Template } from '../../core/views/template.js'
import type { ViewSet } from '../../core/views/view-set.js'
import type { Finding } from './findings.js'

/** The application as it would start. A part that failed to load is undefined, and nothing is said about names in it. */
export interface Application {
  readonly settings: Settings
  /** Known even while two commands clash. */
  readonly commandNames: readonly string[] | undefined
  readonly commandFiles: readonly string[]
  readonly commands: CommandSet | undefined
  /** The views folder, then the same seen through each theme. Empty if it failed to load. */
  readonly viewSets: readonly ViewSet[]
  /** The lines of each template, by its file. */
  readonly templateLines: ReadonlyMap<string, readonly string[]>
  readonly locales: Locales | undefined
  readonly messageFiles: readonly MessageFile[]
  /** The paths of the static files. */
  readonly files: ReadonlySet<string> | undefined
  readonly failures: readonly Finding[]
}

/** What earlier loads have parsed, by file. */
export type ParsedTemplates = Map<string, { source: string; template: Template }>

/** Goes on past a part that does not load, so that one run shows as much as it can. */
export async function loadApplication(settings: Settings, parsed: ParsedTemplates): Promise<Application> {
  const errors: FrontError[] = []
  async function attempt<Part>(load: () => Part | Promise<Part>): Promise<Part | undefined> {
    try {
      return await load()
    } catch (error) {
      if (!(error instanceof FrontError)) throw error
      errors.push(error)
    }
  }
  const templateLines = new Map<string, string[]>()
  const parse: typeof parseTemplate = (source, file, ...rest) => {
    templateLines.set(file, source.split('\n'))
    const earlier = parsed.get(file)
    const template = earlier?.source === source ? earlier.template : parseTemplate(source, file, ...rest)
    parsed.set(file, { source, template })
    return template
  }

  const sources = await attempt(() => loadCommands(settings, { findLines: true }))
  const views = await attempt(() => loadViews(settings, { parse }))
  const messageFiles = await attempt(() => readMessageFiles(settings))
  const locales = messageFiles && (await attempt(() => localesFrom(messageFiles, settings)))
  const commands = sources && (await attempt(() => new CommandSet(sources, settings)))
  const assets = await attempt(() => loadAssets(settings))
  return {
    settings,
    commandNames: sources && [...sources.map(({ name }) => name), UNKNOWN],
    commandFiles: sources?.map(({ file }) => file) ?? [],
    commands,
    viewSets: views ? [views.base, ...views.themes.values()] : [],
    templateLines,
    locales,
    messageFiles: messageFiles ?? [],
    files: assets && new Set(assets.names),
    failures: [...errors, ...(commands?.warnings ?? [])].map(asFinding),
  }
}

/** Such a message names its place itself, most often right after its code. */
export function asFinding({ message, file, line }: FrontError): Finding {
  const [, namedFile, namedLine] = /^FC_\w+: (\S+\.\w+):(\d+)/.exec(message) ?? []
  const place = namedFile ? { file: namedFile, line: Number(namedLine) } : { file, line }
  return { severity: 'error', kind: 'load', ...place, message }
}
