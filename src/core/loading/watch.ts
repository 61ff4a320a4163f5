import { dirname } from 'node:path'
import type { Settings } from '../api/config.js'
import { isInside } from '../base/files.js'
import { messageOf } from '../base/front-error.js'
import type { Logger } from '../base/logger.js'
import { FolderWatcher } from './folder-watcher.js'
import type { LiveRegistry } from './live-registry.js'
import { canReloadModules } from './modules/runtimes.js'

/** Reloads when the application's folders have changed and are quiet again. Resolves to a function that stops it. */
export async function watchFolders(
  settings: Settings,
  registry: LiveRegistry,
  log: Logger,
  onReload: () => void,
  onFailure: (message: string) => void,
): Promise<() => Promise<void>> {
  const folders = [settings.commands, settings.views, settings.locales, settings.public]
  let changes = 0
  if (!canReloadModules) {
    log.warn(
      'This version of Deno cannot run a changed command again, so "watch" reloads only views, locale files and static files. Upgrade Deno, or restart it with "deno run --watch".',
    )
  }

  async function reload(): Promise<void> {
    const seen = changes
    // Files that changed during a load may have been read half old, half new. The next load has them all.
    const isStale = () => changes !== seen
    const fail = (error: unknown) => {
      if (isStale()) return
      log.error(`The last good registry keeps serving. ${messageOf(error)}`)
      onFailure(messageOf(error))
    }
    try {
      // A command that was only slow is published all the same, once it has loaded.
      if ((await registry.reload({ isStale, onDelay: fail })) && !isStale()) onReload()
    } catch (error) {
      fail(error)
    }
  }

  // Watching from above notices a folder that does not exist yet, or is replaced.
  const aboveOthers = folders.filter((folder) => !isInside(settings.root, folder)).map(dirname)
  const watcher = await FolderWatcher.start([settings.root, ...aboveOthers], {
    ignored: (path) => !folders.some((folder) => isInside(folder, path) || isInside(path, folder)),
    onChange: () => changes++,
    onQuiet: () => void reload(),
    onError: (err) => log.error({ err }, 'Watching failed.'),
  })
  return () => watcher.close()
}
