import { createHash } from 'node:crypto'
import { join } from 'node:path'
import type { Settings } from '../api/config.js'
import { listFiles, readSmallFile } from '../base/files.js'

/** A hash of the views and the messages. It holds no folder and no time, so that two machines agree on it. */
export async function digestOf({ views, locales }: Settings): Promise<string> {
  const files = await Promise.all([textsIn(views, '.hbs'), textsIn(locales, '.json')])
  return createHash('sha256').update(JSON.stringify(files)).digest('base64url').slice(0, 22)
}

async function textsIn(folder: string, ending: string): Promise<[name: string, text: string][]> {
  const texts: [string, string][] = []
  for (const name of await listFiles(folder)) {
    if (!name.endsWith(ending)) continue
    // Any encoding reads as Latin-1, and git may have changed the ends of the lines.
    texts.push([name, (await readSmallFile(join(folder, name))).toString('latin1').replaceAll('\r\n', '\n')])
  }
  return texts
}
