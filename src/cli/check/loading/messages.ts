/** Loads the locale files so that a translation which is not valid costs only itself. */
import { basename } from 'node:path'
import type { Settings } from '../../../core/api/config.js'
import { readText, shown } from '../../../core/base/files.js'
import type { Locales } from '../../../core/i18n/locales.js'
import { localesFrom, type MessageFile, readMessageFiles } from '../../../core/loading/load-locales.js'
import type { Finding } from '../findings.js'
import { newFilesIn, type Unsaved, withLineFeeds } from '../unsaved.js'
import { attempt } from './failures.js'

export interface LoadedMessages {
  /** Undefined where it is not known which keys there are. */
  readonly locales: Locales | undefined
  readonly messageFiles: readonly MessageFile[]
  readonly failures: readonly Finding[]
}

export async function loadMessages(settings: Settings, unsaved: Unsaved): Promise<LoadedMessages> {
  const failures: Finding[] = []
  const broken = new Set<string>()
  let lastRead: string | undefined
  const read: typeof readText = async (root, path) => {
    lastRead = shown(root, path)
    return broken.has(lastRead) ? '{}' : withLineFeeds(unsaved.get(path) ?? (await readText(root, path)))
  }
  let files: MessageFile[] | undefined
  while (!(files = await attempt(failures, () => readMessageFiles(settings, read)))) {
    // Otherwise it is a file's name that is wrong, and another text would not help.
    const isInText = lastRead !== undefined && failures.at(-1)?.message.includes(lastRead)
    if (!lastRead || !isInText || broken.has(lastRead)) {
      return { locales: undefined, messageFiles: [], failures }
    }
    broken.add(lastRead)
  }

  const all = files
  const locales = await attempt(failures, () => localesFrom(all, settings))
  const fallback = locales?.fallback.tag ?? ''
  const givesKeys = ({ tag }: MessageFile) => ['en', fallback, fallback.replace(/-.*/, '')].includes(tag)
  const hasNewFile = newFilesIn(settings.locales, unsaved).some(
    (name) => name === basename(name) && name.endsWith('.json'),
  )
  const areKeysKnown = !hasNewFile && !all.some((one) => broken.has(one.file) && givesKeys(one))
  return {
    locales: areKeysKnown ? locales : undefined,
    messageFiles: all.filter(({ file }) => !broken.has(file)),
    failures,
  }
}
