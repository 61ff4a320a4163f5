import { resolve } from 'node:path'
import type { Settings } from '../../core/api/config.js'
import { FrontError } from '../../core/base/front-error.js'
import { findConfig } from '../../core/loading/load-config.js'
import { loadRegistry, loadSettings } from '../application.js'
import type { Flags } from '../flags.js'
import { ACCESS_FILE, saveAccessList } from './access-list.js'
import { asFinding } from './application.js'
import { Checker } from './checker.js'
import type { Report } from './findings.js'
import { asAnnotations, asJson, asText, hasErrors } from './output.js'

const FORMATS = ['text', 'json', 'github']

export async function run(flags: Flags): Promise<void> {
  const { format = 'text' } = flags
  if (!FORMATS.includes(format)) {
    throw new FrontError('FC_USAGE', `--format takes ${FORMATS.join(', ')}, not "${format}".`)
  }
  const { report, root } = await check(flags)
  if (format === 'json') console.log(asJson(report))
  else if (format === 'github') console.log(asAnnotations(report, root))
  else if (hasErrors(report)) console.error(asText(report))
  else console.log(asText(report))
  if (hasErrors(report)) process.exitCode = 1
}

export function checkerFor(settings: Settings, flags: Flags): Checker {
  const file = findConfig(flags.config)
  return new Checker(settings, file && resolve(file))
}

/** A config that does not load is a finding like any other, so that a program gets its format. */
async function check(flags: Flags): Promise<{ report: Report; root: string }> {
  try {
    const settings = await loadSettings(flags)
    if (flags['save-access']) {
      await saveAccessList(settings.root, (await loadRegistry(settings)).commands)
      console.error(`Wrote ${ACCESS_FILE}.`)
    }
    return { report: await checkerFor(settings, flags).run(), root: settings.root }
  } catch (error) {
    if (!(error instanceof FrontError)) throw error
    return { report: { findings: [asFinding(error)], checked: 0, unchecked: [], notes: [] }, root: '.' }
  }
}
