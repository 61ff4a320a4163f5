import { resolve } from 'node:path'
import type { Settings } from '../../core/api/config.js'
import type { AssetSet } from '../../core/assets/asset-set.js'
import { readText } from '../../core/base/files.js'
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
import { misnamedCommands } from './misnamed.js'
import { stampOfUnsaved, type Unsaved, withLineFeeds } from './unsaved.js'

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
  readonly assets: AssetSet | undefined
  /** Warnings of the files that look like commands, and are not loaded. */
  readonly misnamed: readonly Finding[]
  readonly failures: readonly Finding[]
}

type Part<Keys extends keyof Application> = Pick<Application, Keys | 'failures'>
type Modules = Part<'commandNames' | 'commandFiles' | 'commands' | 'files' | 'assets' | 'misnamed'>
type Messages = Part<'locales' | 'messageFiles'>

/** Makes a template that does not parse into one that does. */
export type Repair = (source: string) => string

/** Loads the parts of an application, and keeps those that an edit has not touched. It goes on past one that fails. */
export class ApplicationLoader {
  #modules: Modules | undefined
  #lastSoundModules: Modules | undefined
  #messages: { stamp: string; part: Messages } | undefined
  #lastSoundMessages: Messages | undefined
  readonly #templates = new Map<string, { source: string; template: Template }>()

  constructor(private readonly settings: Settings) {}

  /** Files have changed on disk. */
  forget(): void {
    this.#modules = this.#messages = undefined
  }

  /** With `repair`, a part that does not load is stood in for, by a repaired template or by its last sound state. */
  async load(unsaved: Unsaved, repair?: Repair): Promise<Application> {
    const modules = (this.#modules ??= await loadModules(this.settings))
    const stamp = stampOfUnsaved(unsaved, /\.json$/)
    if (this.#messages?.stamp !== stamp) {
      this.#messages = { stamp, part: await loadMessages(this.settings, unsaved) }
    }
    const messages = this.#messages.part
    if (modules.commands) this.#lastSoundModules = modules
    if (messages.locales) this.#lastSoundMessages = messages
    const views = await this.#loadViews(unsaved, repair)
    return {
      settings: this.settings,
      ...((repair && this.#lastSoundModules) ?? modules),
      ...((repair && this.#lastSoundMessages) ?? messages),
      ...views,
      failures: [...views.failures, ...modules.failures, ...messages.failures],
    }
  }

  async #loadViews(unsaved: Unsaved, repair?: Repair): Promise<Part<'viewSets' | 'templateLines'>> {
    const failures: Finding[] = []
    const templateLines = new Map<string, string[]>()
    const parseOnce: typeof parseTemplate = (source, file, ...rest) => {
      templateLines.set(file, source.split('\n'))
      const earlier = this.#templates.get(file)
      const template = earlier?.source === source ? earlier.template : parseTemplate(source, file, ...rest)
      this.#templates.set(file, { source, template })
      return template
    }
    const parse: typeof parseTemplate = (saved, file, ...rest) => {
      const source = withLineFeeds(unsaved.get(resolve(this.settings.root, file)) ?? saved)
      try {
        return parseOnce(source, file, ...rest)
      } catch (error) {
        if (!(error instanceof FrontError)) throw error
        failures.push(asFinding(error))
        return parseOnce(repair?.(source) ?? '', file, ...rest)
      }
    }
    const views = await attempt(failures, () => loadViews(this.settings, { parse }))
    // What a broken template offers to the others is not known, so nothing can be said of them.
    const isWhole = views && (repair !== undefined || failures.length === 0)
    return { viewSets: isWhole ? [views.base, ...views.themes.values()] : [], templateLines, failures }
  }
}

async function loadModules(settings: Settings): Promise<Modules> {
  const failures: Finding[] = []
  const sources = await attempt(failures, () => loadCommands(settings, { findLines: true }))
  const commands = sources && (await attempt(failures, () => new CommandSet(sources, settings)))
  const assets = await attempt(failures, () => loadAssets(settings))
  return {
    commandNames: sources && [...sources.map(({ name }) => name), UNKNOWN],
    commandFiles: sources?.map(({ file }) => file) ?? [],
    commands,
    assets,
    misnamed: await misnamedCommands(settings),
    files: assets && new Set(assets.names),
    failures: [...failures, ...(commands?.warnings ?? []).map(asFinding)],
  }
}

async function loadMessages(settings: Settings, unsaved: Unsaved): Promise<Messages> {
  const failures: Finding[] = []
  const read: typeof readText = async (root, path) =>
    withLineFeeds(unsaved.get(path) ?? (await readText(root, path)))
  const messageFiles = await attempt(failures, () => readMessageFiles(settings, read))
  const locales = messageFiles && (await attempt(failures, () => localesFrom(messageFiles, settings)))
  return { locales, messageFiles: messageFiles ?? [], failures }
}

async function attempt<Loaded>(
  failures: Finding[],
  load: () => Loaded | Promise<Loaded>,
): Promise<Loaded | undefined> {
  try {
    return await load()
  } catch (error) {
    if (!(error instanceof FrontError)) throw error
    failures.push(asFinding(error))
  }
}

/** Such a message names its place itself, most often right after its code. */
export function asFinding({ code, message, file, line }: FrontError): Finding {
  const [, namedFile, namedLine] = /^FC_\w+: (\S+\.\w+):(\d+)/.exec(message) ?? []
  const place = namedFile ? { file: namedFile, line: Number(namedLine) } : { file, line }
  // A correct program may hand on an option that it was not given.
  const severity = code === 'FC_OPTION_UNDEFINED' ? 'warning' : 'error'
  return { severity, kind: 'load', ...place, message }
}
