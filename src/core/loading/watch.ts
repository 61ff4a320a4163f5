import { watch } from 'chokidar'
import type { Settings } from '../api/config.js'
import { isInside } from '../base/files.js'
import { messageOf } from '../base/front-error.js'
import type { Logger } from '../base/logger.js'
import type { LiveRegistry } from './live-registry.js'
import { withLines } from './with-lines.js'

/** Longer than the 50 ms in which chokidar drops a file's further changes, so those are read too. */
const QUIET_MS = 80

/** Reloads when the application's folders have changed and are quiet again. Resolves to a function that stops it. */
export async function watchFolders(
  settings: Settings,
  registry: LiveRegistry,
  log: Logger,
  onReload: () => void,
): Promise<() => Promise<void>> {
  const folders = [settings.commands, settings.views, settings.locales, settings.public]
  let changes = 0
  let commandsChanged = false
  let timer: NodeJS.Timeout | undefined

  async function reload(): Promise<void> {
    const seen = changes
    // Files that changed during a load may have been read half old, half new. The next load has them all.
    const isStale = () => changes !== seen
    try {
      if (!(await registry.reload({ keepCommands: !commandsChanged, isStale }))) return
      commandsChanged = false
      onReload()
    } catch (error) {
      if (!isStale()) {
        log.error(`The last good registry keeps serving. ${await withLines(messageOf(error), settings.root)}`)
      }
    }
  }

  // Watching from the root notices a folder that does not exist yet.
  const watcher = watch([settings.root, ...folders.filter((folder) => !isInside(settings.root, folder))], {
    ignoreInitial: true,
    ignored: (path) => !folders.some((folder) => isInside(folder, path) || isInside(path, folder)),
  })
  watcher.on('error', (err) => log.error({ err }, 'Watching failed.'))
  watcher.on('all', (_event, path) => {
    changes++
    commandsChanged ||= isInside(settings.commands, path)
    clearTimeout(timer)
    timer = setTimeout(() => void reload(), QUIET_MS)
  })
  await new Promise<void>((resolve) => watcher.once('ready', resolve))
  return async () => {
    await watcher.close()
    clearTimeout(timer)
  }
}
