import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { isInside, listFiles, shown } from '../../core/base/files.js'

/** The text that an editor holds in place of a file's, by the file's absolute path. The file need not exist yet. */
export type Unsaved = ReadonlyMap<string, string>

export const ALL_SAVED: Unsaved = new Map()

/** The files that can run. */
export const CODE_FILE = /\.[cm]?[jt]sx?$/

/** A file that cannot be read is empty. */
export async function currentText(path: string, unsaved: Unsaved): Promise<string> {
  return unsaved.get(path) ?? (await readFile(path, 'utf8').catch(() => '')).replace(/^\uFEFF/, '')
}

/** As the loader reads templates and messages. */
export function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, '\n')
}

/** It changes when the text of one of these files does. */
export function stampOfUnsaved(unsaved: Unsaved, files: RegExp): string {
  return JSON.stringify([...unsaved].filter(([path]) => files.test(path)))
}

/** The files below a folder that only the editor has, named as `listFiles` would name them. */
export function newFilesIn(folder: string, unsaved: Unsaved): string[] {
  return [...unsaved.keys()]
    .filter((path) => isInside(folder, path) && !existsSync(path))
    .map((path) => shown(folder, path))
    .filter((name) => !/(^|\/)(\.|node_modules\/)/.test(name))
}

export async function listCurrentFiles(folder: string, unsaved: Unsaved): Promise<string[]> {
  return [...(await listFiles(folder)), ...newFilesIn(folder, unsaved)].sort()
}

/** The saved text of each file that differs from it in the editor. It is undefined for a file that is not on disk. */
export async function savedTextsOfEdited(unsaved: Unsaved): Promise<Map<string, string | undefined>> {
  const edited = new Map<string, string | undefined>()
  for (const [path, text] of unsaved) {
    const saved = existsSync(path) ? await currentText(path, ALL_SAVED) : undefined
    if (saved === undefined || withLineFeeds(saved) !== withLineFeeds(text)) edited.set(path, saved)
  }
  return edited
}
