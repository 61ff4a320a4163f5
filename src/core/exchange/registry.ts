import type { Settings } from '../api/config.js'
import type { AssetSet } from '../assets/asset-set.js'
import type { CommandSource } from '../commands/command.js'
import { CommandSet } from '../commands/command-set.js'
import type { Locales } from '../i18n/locales.js'
import type { Views } from '../views/views.js'

export interface Sources {
  commands: readonly CommandSource[]
  views: Views
  locales: Locales
  /** Changes with any view or message, and is the same on every machine that runs one release. */
  digest: string
  assets: AssetSet
}

/** All that was loaded from the application's folders. It never changes: a reload builds another. */
export class Registry {
  readonly commands: CommandSet
  readonly views: Views
  readonly locales: Locales
  readonly digest: string
  readonly assets: AssetSet

  constructor(sources: Sources, settings: Settings) {
    this.commands = new CommandSet(sources.commands, settings)
    this.views = sources.views
    this.locales = sources.locales
    this.digest = sources.digest
    this.assets = sources.assets
  }
}
