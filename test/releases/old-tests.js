/**
 * Runs each release's own tests, with its bookshelf and its helpdesk, against today's library. They must fail exactly
 * where changed-expectations.js says. Arguments choose files by a part of their name, such as `1.1.0/test/forms/`.
 * `--brief` leaves out the repeats that brief.js names.
 */
import { readdirSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import t from 'tap'
import { Parser } from 'tap-parser'
import { importsTypeScript } from '../../scripts/test-plan.js'
import { LEAN_CHROMIUM, PROGRAMS } from '../support/backends.js'
import { REPO } from '../support/folder.js'
import { run } from '../support/programs.js'
import { hideRepeatedPrograms, isRepeat, isSkipOfRepeat } from './brief.js'
import { CHANGED, NOT_PROMISED } from './changed-expectations.js'
import { RELEASES, withTodaysLibrary } from './releases.js'

t.setTimeout(0)
t.jobs = Number(process.env.TAP_JOBS ?? availableParallelism() + 1)

const isBrief = process.argv.includes('--brief')
const files = Object.keys(RELEASES).flatMap((version) => {
  const root = withTodaysLibrary(version)
  if (isBrief) hideRepeatedPrograms(root)
  return testsIn(root).map((path) => ({ version, root, path, name: `${version}/${path}` }))
})
const wanted = process.argv.slice(2).filter((arg) => arg !== '--brief')
const chosen = files.filter(({ name }) => wanted.length === 0 || wanted.some((part) => name.includes(part)))
if (chosen.length === 0) t.fail(`No file's name holds ${wanted.join(' or ')}.`)

const listed = CHANGED.flatMap(({ places }) => places)
const notPromised = NOT_PROMISED.flatMap(({ files }) => files)

t.test('each entry has its reason, and names a file of a release', async (t) => {
  const named = [...listed.map((place) => place.split(':')[0]), ...notPromised]
  const unknown = named.filter((name) => !files.some((file) => file.name === name))
  t.strictSame(unknown, [])
  const unexplained = [...CHANGED, ...NOT_PROMISED].filter(({ why }) => !why)
  t.strictSame(unexplained, [])
})

// A released test cannot be changed where it depends on the machine's speed. So it gets a second run, alone.
const doubtful = []
const firstRuns = chosen
  .filter((file) => !notPromised.includes(file.name) && !(isBrief && isRepeat(file)))
  .map((file) =>
    t.test(file.name, { timeout: 0, buffered: true }, async (t) => {
      const result = await compare(file)
      const surprises = [...result.unlisted.map(({ place }) => place), ...result.stale]
      if (surprises.length === 0 || wanted.length > 0) return report(t, result)
      doubtful.push(file)
      t.comment(`It will run again, because of ${surprises.join(', ')}`)
    }),
  )
await Promise.all(firstRuns)
for (const file of doubtful) {
  await t.test(`${file.name}, again`, { timeout: 0 }, async (t) => report(t, await compare(file)))
}

function report(t, { unlisted, stale, skips, passes, changed }) {
  const fail = (message, details) => t.fail(message, { ...details, at: null, stack: null })
  for (const { place, ...details } of unlisted) fail(place, details)
  for (const place of stale) fail(`${place} is listed as changed, but holds`)
  for (const reason of skips) fail(`A test was skipped: ${reason}`)
  t.pass(`${passes} assertions hold, and ${changed} are listed as changed`, { diagnostic: false })
}

/** The helpdesk's own tests are run by test/package/helpdesk.js, and so are not among these. */
function testsIn(root) {
  const isTest = (path) => /\.test\.js$|^package\/(?!packed)[\w-]+\.js$/.test(path)
  const paths = readdirSync(join(root, 'test'), { recursive: true }).filter(isTest)
  return paths.sort().map((path) => `test/${path}`)
}

/** A place that fails several times, as in a loop, is listed as often. */
async function compare(file) {
  const { failures, passes, skips } = await runFile(file)
  const stale = listed.filter((place) => place.startsWith(`${file.name}:`))
  const unlisted = []
  for (const failure of failures) {
    if (stale.includes(failure.place)) stale.splice(stale.indexOf(failure.place), 1)
    else unlisted.push(failure)
  }
  const changed = failures.length - unlisted.length
  // What is listed may stand in a test that was left out.
  if (isBrief && skips.length > 0 && skips.every(isSkipOfRepeat))
    return { unlisted, stale: [], skips: [], passes, changed }
  return { unlisted, stale, skips, passes, changed }
}

async function runFile(file) {
  const args = [...(importsTypeScript(join(file.root, file.path)) ? ['--import=tsx'] : []), file.path]
  const env = { TAP_TIMEOUT: '900', NODE_COMPILE_CACHE: join(REPO, '.tap/compile-cache') }
  if (PROGRAMS.Chromium)
    Object.assign(env, { CHROMIUM: LEAN_CHROMIUM.executablePath, REAL_CHROMIUM: PROGRAMS.Chromium })
  const { code, stdout, stderr } = await run(process.execPath, args, { cwd: file.root, env })

  const result = { failures: [], passes: 0, skips: [] }
  const parser = new Parser()
  parser.on('result', ({ ok, skip, fullname, diag }) => {
    if (skip) result.skips.push(`${fullname}: ${skip}`)
    else if (ok) result.passes++
    else result.failures.push({ place: placeOf(file, diag), test: fullname, ...essenceOf(diag) })
  })
  parser.end(stdout)
  const whyAllSkipped = /^1\.\.0 # (.+)/m.exec(stdout)?.[1]
  if (whyAllSkipped) result.skips.push(whyAllSkipped)
  const isWhole =
    parser.planEnd === parser.count && result.passes + result.failures.length + result.skips.length > 0
  if (!isWhole || (code !== 0 && result.failures.length === 0)) {
    result.failures.push({ place: `${file.name} did not run to its end`, stderr })
  }
  return result
}

/** A release's files never change, so a line names an assertion for good. */
function placeOf({ name, path }, diag) {
  const frames = `${diag?.at?.fileName}:${diag?.at?.lineNumber}\n${diag?.stack}`
  return `${name}:${new RegExp(`${path}:(\\d+)`).exec(frames)?.[1] ?? 'unknown'}`
}

function essenceOf(diag) {
  const { source, diff, error, stack } = diag ?? {}
  return { assertion: source, difference: diff?.slice(0, 3000), error, frames: stack }
}
