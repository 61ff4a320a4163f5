import type { Settings } from '../../core/api/config.js'
import type { AssetSet } from '../../core/assets/asset-set.js'
import { UNKNOWN } from '../../core/commands/command.js'
import { loadAssets } from '../../core/loading/load-assets.js'
import { COMMAND_FILE } from '../../core/loading/load-commands.js'
import type { Finding } from './findings.js'
import {
  type CommandFile,
  commandFileOf,
  type KnownCommands,
  loadCommandFiles,
  planCommands,
  type Skipped,
} from './loading/commands.js'
import { attempt } from './loading/failures.js'
import { type LoadedMessages, loadMessages } from './loading/messages.js'
import { type LoadedViews, ViewLoader } from './loading/views.js'
import type { Outdated } from './outdated.js'
import { newFilesIn, stampOfUnsaved, type Unsaved } from './unsaved.js'

export { asFinding } from './loading/failures.js'

/** The application as it would start. Of what did not load only the name is known, and nothing is said about the rest. */
export interface Application extends LoadedViews, LoadedMessages {
  readonly settings: Settings
  /** Of all commands, whether they load or not. */
  readonly commandNames: readonly string[]
  readonly commands: KnownCommands | undefined
  /** The files of the commands that `commands` lacks, since they do not load or their options are not saved. */
  readonly unsureCommands: ReadonlySet<string>
  /** The paths of the static files. */
  readonly files: ReadonlySet<string> | undefined
  readonly assets: AssetSet | undefined
}

type Commands = Pick<Application, 'commandNames' | 'commands' | 'unsureCommands' | 'failures'>

interface Modules {
  readonly commandFiles: readonly CommandFile[]
  readonly assets: AssetSet | undefined
  readonly failures: readonly Finding[]
}

/** The commands as they are saved, as they last loaded, and as far as they are sure. */
const KEPT_PLANS = 3
const NONE: ReadonlySet<string> = new Set()

/** Loads the parts of an application, and keeps those that an edit has not touched. It goes on past a file that fails. */
export class ApplicationLoader {
  #modules: Modules | undefined
  #plans: { files: readonly CommandFile[]; plan: Commands }[] = []
  #lastSoundCommands = new Map<string, CommandFile>()
  #messages: { stamp: string; part: LoadedMessages } | undefined
  #lastSoundMessages: LoadedMessages | undefined
  readonly #views: ViewLoader

  constructor(
    private readonly settings: Settings,
    private readonly skipped: Skipped,
  ) {
    this.#views = new ViewLoader(settings)
  }

  /** Files have changed on disk. */
  forget(): void {
    this.#modules = this.#messages = undefined
    this.#plans = []
  }

  /** Runs the saved commands, if they have changed, and adds those that are not on disk yet. */
  async commandFiles(unsaved: Unsaved): Promise<CommandFile[]> {
    const { commandFiles } = await this.#loadModules()
    const added = newFilesIn(this.settings.commands, unsaved)
      .filter((name) => COMMAND_FILE.test(name))
      .map((name) => commandFileOf(this.settings, name))
      .filter(({ file }) => !commandFiles.some((saved) => saved.file === file))
    return [...commandFiles, ...added]
  }

  /** Only what is sure to hold for the editor's texts. */
  async load(unsaved: Unsaved, outdated: Outdated): Promise<Application> {
    const files = (await this.commandFiles(unsaved)).map(({ name, file, source, failure }) => ({
      name,
      file,
      source: outdated.options.has(file) ? undefined : source,
      failure: outdated.failures.has(file) ? undefined : failure,
    }))
    const views = await this.#views.load(unsaved)
    this.#views.remember(views)
    return this.#assemble(unsaved, this.#plan(files), views, await this.#loadMessages(unsaved))
  }

  /** The best that is known, taken as sure: each command and the messages as they last loaded. */
  async loadLastKnown(unsaved: Unsaved, templates: 'repaired' | 'as last parsed'): Promise<Application> {
    const files = await this.commandFiles(unsaved)
    const { failures } = this.#plan(files)
    const commands = this.#plan(files.map((one) => this.#lastSoundCommands.get(one.file) ?? one))
    const messages = await this.#loadMessages(unsaved)
    const views =
      templates === 'repaired'
        ? { ...(await this.#views.load(unsaved)), shapelessTemplates: NONE }
        : await this.#views.loadAsLastParsed(unsaved)
    return this.#assemble(unsaved, { ...commands, unsureCommands: NONE, failures }, views, {
      ...(this.#lastSoundMessages ?? messages),
      failures: messages.failures,
    })
  }

  async #assemble(
    unsaved: Unsaved,
    commands: Commands,
    views: LoadedViews,
    messages: LoadedMessages,
  ): Promise<Application> {
    const { settings } = this
    const { assets, failures } = await this.#loadModules()
    const added = newFilesIn(settings.public, unsaved).map((name) => `/${name}`)
    return {
      settings,
      ...commands,
      ...views,
      ...messages,
      assets,
      files: assets && new Set([...assets.names, ...added]),
      failures: [...views.failures, ...commands.failures, ...failures, ...messages.failures],
    }
  }

  async #loadModules(): Promise<Modules> {
    if (this.#modules) return this.#modules
    const failures: Finding[] = []
    const commandFiles = await loadCommandFiles(this.settings, this.skipped)
    const assets = await attempt(failures, () => loadAssets(this.settings))
    const { unsureCommands } = this.#plan(commandFiles)
    this.#lastSoundCommands = new Map(
      commandFiles.flatMap((one) => {
        const sound = unsureCommands.has(one.file) ? this.#lastSoundCommands.get(one.file) : one
        return sound ? [[one.file, sound]] : []
      }),
    )
    return (this.#modules = { commandFiles, assets, failures })
  }

  #plan(files: readonly CommandFile[]): Commands {
    const isSame = (one: CommandFile, other?: CommandFile) =>
      one.file === other?.file && one.source === other.source && one.failure === other.failure
    const known = this.#plans.find(
      (earlier) =>
        earlier.files.length === files.length && files.every((one, at) => isSame(one, earlier.files[at])),
    )
    if (known) return known.plan
    const { commands, failures } = planCommands(files, this.settings)
    const planned = new Set(commands?.all.map(({ file }) => file))
    // Commands that import one broken file all fail with the same words.
    const all = [...files.flatMap(({ failure }) => failure ?? []), ...failures]
    const plan = {
      commands,
      commandNames: [...files.map(({ name }) => name), UNKNOWN],
      unsureCommands: new Set(files.map(({ file }) => file).filter((file) => !planned.has(file))),
      failures: [...new Map(all.map((failure) => [`${failure.file} ${failure.message}`, failure])).values()],
    }
    this.#plans = [{ files, plan }, ...this.#plans].slice(0, KEPT_PLANS)
    return plan
  }

  async #loadMessages(unsaved: Unsaved): Promise<LoadedMessages> {
    const stamp = stampOfUnsaved(unsaved, /\.json$/)
    if (this.#messages?.stamp !== stamp) {
      this.#messages = { stamp, part: await loadMessages(this.settings, unsaved) }
    }
    const { part } = this.#messages
    if (part.locales) this.#lastSoundMessages = part
    return part
  }
}
