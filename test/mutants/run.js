/**
 * Puts small faults into the library, one at a time, and tells which of them the quick tests do not notice.
 *
 *   npm run test:mutants                          what guards people and their data
 *   npm run test:mutants -- forms/ input/         folders or files below src/core
 *   npm run test:mutants -- --count=50 --seed=2   another sample
 *   npm run test:mutants -- --survivors           those that the last run left, once more
 */
import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { setPriority } from 'node:os'
import { dirname, join } from 'node:path'
import { parseArgs } from 'node:util'
import { filesOf, importsTypeScript } from '../../scripts/test-plan.js'
import { REPO, writeFiles } from '../support/folder.js'
import { environment } from '../support/programs.js'
import { copyOfProject, instrument } from './instrument.js'

const GUARDS = [
  'session/',
  'auth/',
  'stages/guard.ts',
  'stages/allow.ts',
  'stages/signature.ts',
  'commands/permissions.ts',
  'commands/signed-links.ts',
  'forms/once/',
]
const MUST_DIE = 0.9
/** Most files pass through a guard and say nothing about it. So a mutant meets only those that are closest to it. */
const MAX_FILES = 12
/** A mutant that makes the tests hang has been noticed. */
const LIMIT = 120_000
const SURVIVORS = '.tap/survivors.json'

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    count: { type: 'string', default: '100' },
    seed: { type: 'string', default: '1' },
    survivors: { type: 'boolean' },
  },
})
setPriority(19)

const earlier = options.survivors && JSON.parse(readFileSync(SURVIVORS, 'utf8'))
const root = copyOfProject()
const mutants = await instrument(root, earlier ? earlier.sources : sourcesIn(positionals))
const sample = earlier ? mutants.filter((one) => earlier.keys.includes(keyOf(one))) : sampleOf(mutants)
console.log(`Trying ${sample.length} of ${mutants.length} mutants.`)
const reached = await reachOfTests()

const survivors = []
for (const mutant of sample) {
  const files = closestFiles(mutant)
  const killer = files.length > 0 && (await killerOf(mutant, files))
  if (!killer) survivors.push(mutant)
  const verdict = files.length > 0 ? 'SURVIVED' : 'SURVIVED, as no test reaches it'
  console.log(`${describe(mutant)}\n    ${killer ? `died: ${killer}` : verdict}`)
}

survivors.sort((a, b) => a.id - b.id)
const sources = [...new Set(survivors.map(({ file }) => file))]
writeFiles(REPO, { [SURVIVORS]: JSON.stringify({ sources, keys: survivors.map(keyOf) }) })
const dead = sample.length - survivors.length
console.log(`\n${dead} of ${sample.length} died. These survived:\n${survivors.map(describe).join('\n')}`)
if (!earlier && dead < MUST_DIE * sample.length) process.exitCode = 1

function sourcesIn(given) {
  const paths = readdirSync('src/core', { recursive: true }).filter((path) => path.endsWith('.ts'))
  const found = (given.length > 0 ? given : GUARDS).flatMap((start) => {
    const inside = paths.filter((path) => path.startsWith(start.replace(/^src\/core\//, '')))
    if (inside.length === 0) throw new Error(`There is no source file at src/core/${start}.`)
    return inside
  })
  return [...new Set(found)].sort().map((path) => `src/core/${path}`)
}

/** It holds no line number, so an edit elsewhere leaves a mutant in the sample. */
function keyOf(mutant) {
  const textOf = ({ file, original, replacement }) => JSON.stringify([file, original, replacement])
  const twins = mutants.filter(
    (other) => other.original === mutant.original && textOf(other) === textOf(mutant),
  )
  return textOf(mutant) + twins.indexOf(mutant)
}

/** In the order of their lots, so that a run which is cut short has tried a fair sample too. */
function sampleOf(mutants) {
  const lotOf = (mutant) =>
    createHash('sha256')
      .update(options.seed + keyOf(mutant))
      .digest()
      .readUInt32BE()
  const drawn = mutants.map((mutant) => ({ mutant, lot: lotOf(mutant) })).sort((a, b) => a.lot - b.lot)
  return drawn.slice(0, Number(options.count)).map(({ mutant }) => mutant)
}

/** The ids of the mutants that each file reaches. A file that fails without any mutant could prove nothing. */
async function reachOfTests() {
  const files = filesOf('quick').filter((file) => !importsTypeScript(file))
  await runTests(files, { flags: ['--import=./test/mutants/watch.js'], env: { TAP_TIMEOUT: '0' } })
  const reached = JSON.parse(readFileSync(join(root, 'reached.json'), 'utf8'))
  for (const file of files)
    if (!reached[file]) console.log(`${file} fails without a mutant, and is left out.`)
  return Object.entries(reached).map(([file, ids]) => ({ file, ids: new Set(ids) }))
}

/** First those in the folder that mirrors the source's, and then those that reach the most of its file. */
function closestFiles(mutant) {
  const siblings = mutants.filter(({ file }) => file === mutant.file)
  const scored = reached.map(({ file, ids }) => ({
    file,
    ids,
    isMirror: mutant.file.startsWith(`${dirname(file).replace(/^test/, 'src')}/`),
    share: siblings.filter(({ id }) => ids.has(id)).length,
  }))
  const reaching = scored.filter(({ ids }) => ids.has(mutant.id))
  // What runs as a module loads is reached by the first file alone, and counts for all.
  const isAtLoad = reaching.length === 1 && reaching[0].file === reached[0].file
  return (isAtLoad ? scored.filter(({ share }) => share > 0) : reaching)
    .sort((a, b) => b.isMirror - a.isMirror || b.share - a.share)
    .slice(0, MAX_FILES)
    .map(({ file }) => file)
}

async function killerOf({ id }, files) {
  const env = { __STRYKER_ACTIVE_MUTANT__: id, TAP_BAIL: '1', TAP_TIMEOUT: '0' }
  const { error, stdout } = await runTests(files, { env, timeout: LIMIT })
  if (!error) return undefined
  const running = (indent) => stdout.match(new RegExp(`(?<=^${indent}# Subtest: ).*`, 'gm'))?.at(-1)
  return `${error.killed ? 'a hang in ' : ''}${running('') ?? 'the start'}: ${running('    ') ?? ''}`
}

function runTests(files, { flags = [], env, timeout }) {
  const args = [...flags, 'test/support/together.js', ...files]
  // A killed run removes no folders, so they go where this one will.
  const all = environment({ TESTS_WITHOUT: 'anything', TMPDIR: join(root, 'tmp'), ...env })
  writeFiles(root, { 'tmp/.keep': '' })
  return new Promise((resolve) => {
    const how = { cwd: root, env: all, timeout, killSignal: 'SIGKILL', maxBuffer: 2 ** 28 }
    execFile(process.execPath, args, how, (error, stdout) => resolve({ error, stdout }))
  })
}

function describe({ file, line, original, replacement }) {
  const short = (code) => code.replace(/\s+/g, ' ').replace(/(?<=^.{110}).+/, '…')
  return `${file}:${line}: ${short(original)}  →  ${short(replacement)}`
}
