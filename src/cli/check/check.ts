import type { Settings } from '../../core/api/config.js'
import { AssetSet } from '../../core/assets/asset-set.js'
import { FrontError } from '../../core/base/front-error.js'
import { Registry } from '../../core/exchange/registry.js'
import { loadAssets } from '../../core/loading/load-assets.js'
import { loadCommands } from '../../core/loading/load-commands.js'
import { loadLocales } from '../../core/loading/load-locales.js'
import { loadViews } from '../../core/loading/load-views.js'
import { loadSettings } from '../application.js'
import type { Flags } from '../flags.js'
import { mentionsInCommands } from './command-mentions.js'
import { type Mention, problemWith } from './mention.js'
import { mentionsInViews } from './view-mentions.js'

export async function run(flags: Flags): Promise<void> {
  const problems = new Set(await findProblems(await loadSettings(flags)))
  if (problems.size === 0) return console.log('No problems found.')
  console.error(
    `${[...problems].join('\n')}\n\n${problems.size} ${problems.size === 1 ? 'problem' : 'problems'} found.`,
  )
  process.exitCode = 1
}

/** Goes on past a part that does not load, so that one run shows as much as it can. */
async function findProblems(settings: Settings): Promise<string[]> {
  const problems: string[] = []
  async function attempt<Part>(load: () => Part | Promise<Part>): Promise<Part | undefined> {
    try {
      return await load()
    } catch (error) {
      if (!(error instanceof FrontError)) throw error
      problems.push(error.message)
    }
  }
  const commands = await attempt(() => loadCommands(settings, { findLines: true }))
  const views = await attempt(() => loadViews(settings))
  const locales = await attempt(() => loadLocales(settings))
  // Stand-ins, so that clashes show even while a view or a locale file is broken.
  const nowhere = { ...settings, views: '', locales: '' }
  const sources = {
    views: views ?? (await loadViews(nowhere)),
    locales: locales ?? (await loadLocales(nowhere)),
    digest: '',
    assets: (await attempt(() => loadAssets(settings))) ?? new AssetSet(),
  }
  const registry = commands && (await attempt(() => new Registry({ ...sources, commands }, settings)))

  const mentions: Mention[] = [
    ...(await mentionsInCommands(settings, registry)),
    ...(views ? mentionsInViews(views) : []),
    ...settings.errors.flatMap(({ view }, index) =>
      view ? [{ kind: 'view' as const, name: view, place: `the config's errors[${index}]` }] : [],
    ),
  ]
  const known = { views, locales, commands: commands && [...commands.map(({ name }) => name), 'Unknown'] }
  return [
    ...problems,
    ...mentions.flatMap((mention) => problemWith(mention, known)?.message ?? []),
    ...(registry?.commands.warnings.map(({ message }) => message) ?? []),
  ]
}
