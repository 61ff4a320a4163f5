/**
 * What `npm run test:releases -- --brief` leaves out, so that CI's time does not grow by a whole suite with each release.
 * It keeps the newest release's tests of the library and of its two applications, and a page test of each earlier bookshelf.
 */
import { appendFileSync, existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { REPEATS } from '../../scripts/test-plan.js'
import { REPO } from '../support/folder.js'
import { RELEASES } from './releases.js'

const NEWEST = Object.keys(RELEASES).at(-1)

/** Of the installs from the registry, only the helpdesk's holds an application of the release. */
const SLOW_REPEATS = /^test\/package\/(?!helpdesk)|\/(mutations|differential)\.test\.js$/
/** Minutes of the editor, the compiler and the bookshelf's own import, which today's suite tries too. */
const SLOW_TOOLS = /^test\/(bookshelf\/|cli\/(lsp\/|tools|check\/command-line))/
/** The newest release has taken over all others. */
const KEPT_OF_EARLIER_RELEASES = /^test\/bookshelf\/(pages|members)\.test\.js$/
/** A file that names one of these may run its release's applications or docs, which differ from today's. */
const READS_ITS_RELEASE =
  /\bREPO\b|import\.meta|\/support\/(bookshelf|recipes|samples)\.js|\.\.\/(src|scripts)\/|front\.config\.ts'$/m
/** They start programs, and call nothing of the library. */
const TOOLS = /^test\/support\/(backends|browser|folder|programs)\.js$/

export function isRepeat({ version, root, path }) {
  if (version !== NEWEST) return !KEPT_OF_EARLIER_RELEASES.test(path)
  return SLOW_REPEATS.test(path) || SLOW_TOOLS.test(path) || isTodaysToo(root, path)
}

/** Whether today's suite holds this file and its helpers, byte for byte. */
function isTodaysToo(root, path) {
  const text = readFileSync(join(root, path), 'utf8')
  const todays = join(REPO, path)
  if (!existsSync(todays) || readFileSync(todays, 'utf8') !== text || READS_ITS_RELEASE.test(text))
    return false
  return [...text.matchAll(/^(?:import|export|\}) .*'(\.[^']+)'$/gm)]
    .map(([, specifier]) => join(dirname(path), specifier))
    .filter((helper) => helper.startsWith('test/') && !TOOLS.test(helper))
    .every((helper) => isTodaysToo(root, helper))
}

/** The release's tests then skip what needs them, as on a machine without them. */
export function hideRepeatedPrograms(root) {
  const lines = REPEATS.map((name) => `PROGRAMS.${name} = undefined\n`)
  appendFileSync(join(root, 'test/support/backends.js'), lines.join(''))
}

export function isSkipOfRepeat(reason) {
  const missing = /not installed: (.+)$/.exec(reason)?.[1].split(', ')
  return missing?.every((name) => REPEATS.includes(name)) ?? false
}
