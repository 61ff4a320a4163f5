import { join, posix } from 'node:path'
import type { Settings } from '../../core/api/config.js'
import { lineAt, shown } from '../../core/base/files.js'
import { COMMAND_FILE } from '../../core/loading/load-commands.js'
import type { Finding } from './findings.js'
import { ALL_SAVED, currentText, listCurrentFiles } from './unsaved.js'

const SOURCE = /(?<!\.d|\.test|\.spec)\.[cm]?[jt]sx?$/
const CLASS = /^export\s+default\s+class\b[^{]*\bextends\b/m

/** The files of the commands folder that hold a command, and are not loaded because of their names. */
export async function misnamedCommands(
  { root, commands: folder }: Settings,
  unsaved = ALL_SAVED,
): Promise<Finding[]> {
  const names = (await listCurrentFiles(folder, unsaved)).filter((name) => SOURCE.test(name))
  const sourceOf = (name: string) => currentText(join(folder, name), unsaved)
  let sources: string[] | undefined
  const findings: Finding[] = []
  for (const name of names.filter((one) => !COMMAND_FILE.test(one))) {
    const source = await sourceOf(name)
    const at = source.search(CLASS)
    if (at < 0 || !/\bprocess\s*\(/.test(source)) continue
    const stem = posix.basename(name).replace(SOURCE, '')
    sources ??= await inTurn(names, sourceOf)
    // A base class is imported by the commands that extend it.
    if (sources.some((other) => [`/${stem}.`, `/${stem}'`, `/${stem}"`].some((way) => other.includes(way)))) {
      continue
    }
    const file = shown(root, join(folder, name))
    const meant = `${stem.replace(/[._-]?commands?$/i, '')}Command.${/tsx?$/.test(name) ? 'ts' : 'js'}`
    const message = `${posix.basename(name)} is not loaded as a command, since only a name such as ${meant} is.`
    findings.push({ severity: 'warning', kind: 'file', file, line: lineAt(source, at), message })
  }
  return findings
}

/** All at once, a large folder would use up the file handles. */
async function inTurn(names: readonly string[], read: (name: string) => Promise<string>): Promise<string[]> {
  const texts = []
  for (const name of names) texts.push(await read(name))
  return texts
}
