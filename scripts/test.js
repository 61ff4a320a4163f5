// tap's runner, with all its flags, but each test file runs on plain Node.js.
//
// Left alone, the runner puts three module hooks into each test, and one into every program that a test starts.
// They double the cost of a start, and the library's own loader would never be tested as users run it.
import { readdirSync, readFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { resolve } from 'node:path'
import { tap } from '@tapjs/core'
import { buildTypes } from './build.js'

const isTapsOwn = (arg) => arg === '--enable-source-maps' || /^--import=.*\/@tapjs\//.test(arg)
const recordsCoverage = (arg) => /\/@tapjs\/processinfo\/|^--enable-source-maps/.test(arg)
// The hook that records coverage changes how plain tsx loads a .cts file, and that is what this test compares with.
const comparesLoaders = (file) => file.endsWith('differential.test.js')
const importsTypeScript = (file) =>
  file.endsWith('.ts') || /^(import|\}) .*\.ts'$/m.test(readFileSync(file, 'utf8'))

function withoutHooks(test) {
  const imports = test.args.filter((arg) => arg.startsWith('--import='))
  const wantsCoverage = process.env.TAP_DISABLE_COVERAGE === '0' && !comparesLoaders(test.name)
  test.args = test.args.filter((arg) => !isTapsOwn(arg) || (wantsCoverage && recordsCoverage(arg)))
  if (importsTypeScript(test.name)) test.args.unshift('--import=tsx')
  // From Node.js 22 on, a test and its programs then skip compiling the packages. It would blur coverage.
  if (!wantsCoverage) test.env.NODE_COMPILE_CACHE ??= resolve('.tap/compile-cache')
  // Where tap finds its hook in neither `args` nor `execArgv`, it adds it to NODE_OPTIONS. spawn() ignores `execArgv`.
  test.on('preprocess', (options) => (options.execArgv = imports))
}

// `needs()` in test/support/backends.js skips what needs anything, or one of the programs named as in `--without=A,B`.
function takeFlag(pattern) {
  const index = process.argv.findIndex((arg) => pattern.test(arg))
  return index < 0 ? undefined : process.argv.splice(index, 1)[0]
}
const isQuick = takeFlag(/^--quick$/)
const isLong = takeFlag(/^--long$/)
const without = isQuick ? 'anything' : takeFlag(/^--without=/)?.split('=')[1]
if (without) process.env.TESTS_WITHOUT = without
if (isLong) process.env.TESTS_LONG = '1'
// Files that run side by side must not each write the declarations. A single file builds them if it needs them.
const namedFiles = process.argv.filter((arg) => /^test\/.*\.[jt]s$/.test(arg))
if (!isQuick && namedFiles.length !== 1) buildTypes()
if ((isQuick || isLong) && namedFiles.length === 0) {
  // To start a file only to hear that it skips would take a second each.
  const all = readdirSync('test', { recursive: true }).filter((path) => /\.test\.[jt]s$/.test(path))
  const skipsAll = (file) => /^file(Needs|IsLong)\(/m.test(readFileSync(file, 'utf8'))
  const hasLongPart = (file) => readFileSync(file, 'utf8').includes('/support/long.js')
  process.argv.push(
    ...all
      .map((path) => `test/${path}`)
      .filter((file) => (isLong ? hasLongPart(file) : !skipsAll(file)))
      .sort(),
  )
}

// One more than there are cores, since at most times some test is waiting for a timeout or a server.
process.env.TAP_JOBS ??= String(availableParallelism() + 1)

// This reads .taprc and the flags, which the root test takes its options from, and begins to look for files.
await import('@tapjs/run')
tap({ context: Symbol.for('tap.isRunner') }).on('spawn', withoutHooks)
