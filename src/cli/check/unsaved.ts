import { readFile } from 'node:fs/promises'

/** The text that an editor holds in place of a file's, by the file's absolute path. */
export type Unsaved = ReadonlyMap<string, string>

export const ALL_SAVED: Unsaved = new Map()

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
