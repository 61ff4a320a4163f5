/** A committed list of who may use each command. It shows when a command slips out of a rule's glob. */
import { readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { ignoreMissing, lineAt } from '../../core/base/files.js'
import { messageOf } from '../../core/base/front-error.js'
import { isRecord } from '../../core/base/values.js'
import { describeAccess } from '../application.js'
import type { Application } from './application.js'
import type { Finding } from './findings.js'
import type { KnownCommands } from './loading/commands.js'
import type { Unsaved } from './unsaved.js'

export const ACCESS_FILE = 'front.access.json'
const REMEDY = 'If that is meant, run "front-command check --save-access".'

function listOf({ all }: KnownCommands): Map<string, string> {
  return new Map(
    all.map((command) => [
      command.name,
      describeAccess(command) + (command.options.crossSite ? ', crossSite' : ''),
    ]),
  )
}

export async function saveAccessList(root: string, commands: KnownCommands): Promise<void> {
  await writeFile(
    join(root, ACCESS_FILE),
    `${JSON.stringify(Object.fromEntries(listOf(commands)), null, 2)}\n`,
  )
}

/** Without the file there is nothing to compare. */
export async function compareAccessList(
  { settings, commands, commandNames }: Application,
  unsaved: Unsaved,
): Promise<Finding[]> {
  const path = join(settings.root, ACCESS_FILE)
  const text = unsaved.get(path) ?? (await readFile(path, 'utf8').catch(ignoreMissing))
  if (!commands || text === undefined) return []
  const finding = (file: string, line: number | undefined, message: string): Finding => {
    return { severity: 'error', kind: 'access', file, line, message }
  }
  let saved: Map<string, unknown>
  try {
    saved = parse(text)
  } catch (error) {
    return [finding(ACCESS_FILE, 1, `The list cannot be read: ${messageOf(error)}`)]
  }

  const current = listOf(commands)
  const changed = commands.all.flatMap(({ name, file, line }) => {
    const [was, is] = [saved.get(name), current.get(name)]
    const listed = was === undefined ? 'does not list it' : `says ${JSON.stringify(was)}`
    return was === is
      ? []
      : finding(file, line, `The access to ${name} is "${is}", but ${ACCESS_FILE} ${listed}. ${REMEDY}`)
  })
  const existing = new Set(
    commandNames.filter((name) => commands.find(name) === undefined || current.has(name)),
  )
  const gone = [...saved]
    .filter(([name]) => !existing.has(name))
    .map(([name, was]) => {
      const line = lineAt(text, text.indexOf(JSON.stringify(name)))
      return finding(
        ACCESS_FILE,
        line,
        `${name} is listed with ${JSON.stringify(was)}, but no longer exists. ${REMEDY}`,
      )
    })
  return [...changed, ...gone]
}

function parse(text: string): Map<string, unknown> {
  const json: unknown = JSON.parse(text.trimStart())
  if (!isRecord(json)) throw new Error('expected an object with the names of commands as its keys.')
  return new Map(Object.entries(json))
}
