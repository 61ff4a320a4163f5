import { readFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import { lineAt } from '../base/files.js'

/** The registry knows only a command's file. This adds the line of its path, or else of its class, to a message. */
export async function withLines(message: string, root: string): Promise<string> {
  for (const file of new Set(message.match(/\S+Command\.m?[jt]s(?!:\d)\b/g))) {
    const source = await readFile(resolve(root, file), 'utf8').catch(() => '')
    const offset = [/\bpath\s*:/, /export\s+default/]
      .map((pattern) => source.search(pattern))
      .find((at) => at >= 0)
    message = message.replace(file, `${file}:${lineAt(source, offset ?? 0)}`)
  }
  return message
}
