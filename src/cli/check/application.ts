import { resolve } from 'node:path'
import type { Settings } from '../../core/api/config.js'
import { readText } from '../../core/base/files.js'
import { FrontError } from '../../core/base/front-error.js'
import { UNKNOWN } from '../../core/commands/command.js'
import { CommandSet } from '../../core/commands/command-set.js'
import type { Locales } from '../../core/i18n/locales.js'
import { loadAssets } from '../../core/loading/load-assets.js'
import { loadCommands } from '../../core/loading/load-commands.js'
import { localesFrom, type MessageFile, readMessageFiles } from '../../core/loading/load-locales.js'
import { loadViews } from '../../core/loading/load-views.js'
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

/** Goes on past a part that does not load, so that one run shows as much as it can. */
export async function loadApplication(settings: Settings): Promise<Application> {
  const errors: FrontError[] = []
  async function attempt<Part>(load: () => Part | Promise<Part>): Promise<Part | undefined> {
    try {
      return await load()
    } catch (error) {
      if (!(error instanceof FrontError)) throw error
      errors.push(error)
    }
  }
  const sources = await attempt(() => loadCommands(settings, { findLines: true }))
  const views = await attempt(() => loadViews(settings))
  const messageFiles = await attempt(() => readMessageFiles(settings))
  const locales = messageFiles && (await attempt(() => localesFrom(messageFiles, settings)))
  const commands = sources && (await attempt(() => new CommandSet(sources, settings)))
  const assets = await attempt(() => loadAssets(settings))
  const viewSets = views ? [views.base, ...views.themes.values()] : []
  return {
    settings,
    commandNames: sources && [...sources.map(({ name }) => name), UNKNOWN],
    commandFiles: sources?.map(({ file }) => file) ?? [],
    commands,
    viewSets,
    templateLines: await linesOf(viewSets, settings),
    locales,
    messageFiles: messageFiles ?? [],
    files: assets && new Set(assets.names),
    failures: [...errors, ...(commands?.warnings ?? [])].map(asFinding),
  }
}

async function linesOf(viewSets: readonly ViewSet[], { root }: Settings): Promise<Map<string, string[]>> {
  const lines = new Map<string, string[]>()
  for (const { file } of viewSets.flatMap(({ templates }) => [...templates.values()])) {
    if (!lines.has(file)) lines.set(file, (await readText(root, resolve(root, file))).split('\n'))
  }
  return lines
}

/** Such a message names its place itself, most often right after its code. */
export function asFinding({ message, file, line }: FrontError): Finding {
  const [, namedFile, namedLine] = /^FC_\w+: (\S+\.\w+):(\d+)/.exec(message) ?? []
  const place = namedFile ? { file: namedFile, line: Number(namedLine) } : { file, line }
  return { severity: 'error', kind: 'load', ...place, message }
}
