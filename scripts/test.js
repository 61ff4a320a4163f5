// tap's runner, with all its flags, but the tests run on plain Node.js, and files share processes unless they are named.
//
// Left alone, the runner puts three module hooks into each test, and one into every program that a test starts.
// They double the cost of a start, and the library's own loader would never be tested as users run it.
import { availableParallelism } from 'node:os'
import { isAbsolute, resolve } from 'node:path'
import { tap } from '@tapjs/core'
import { buildTypes } from './build.js'
import { filesOf, groupsOf, importsTypeScript, REPEATS } from './test-plan.js'

const isTapsOwn = (arg) => arg === '--enable-source-maps' || /^--import=.*\/@tapjs\//.test(arg)
const recordsCoverage = (arg) => /\/@tapjs\/processinfo\/|^--enable-source-maps/.test(arg)
// The hook that records coverage changes how plain tsx loads a .cts file, and that is what this test compares with.
const comparesLoaders = (file) => file.endsWith('differential.test.js')

function withoutHooks(test, files) {
  const imports = test.args.filter((arg) => arg.startsWith('--import='))
  const wantsCoverage = process.env.TAP_DISABLE_COVERAGE === '0' && !comparesLoaders(test.name)
  test.args = test.args.filter((arg) => !isTapsOwn(arg) || (wantsCoverage && recordsCoverage(arg)))
  if (files.some(importsTypeScript)) test.args.unshift('--import=tsx')
  // From Node.js 22 on, a test and its programs then skip compiling the packages. It would blur coverage.
  if (!wantsCoverage) test.env.NODE_COMPILE_CACHE ??= resolve('.tap/compile-cache')
  // Where tap finds its hook in neither `args` nor `execArgv`, it adds it to NODE_OPTIONS. spawn() ignores `execArgv`.
  test.on('preprocess', (options) => (options.execArgv = imports))
}

/** tap believes that it starts one file. It starts them in the order of their names, and the groups keep their own. */
function asNextGroup(test) {
  const { name, files } = groups.shift()
  test.args.splice(test.args.indexOf(resolve(test.name)), 1, 'test/support/together.js', ...files)
  test.name = name
  return files
}

function takeFlag(pattern) {
  const index = process.argv.findIndex((arg) => pattern.test(arg))
  return index < 0 ? undefined : process.argv.splice(index, 1)[0]
}

// test/support/backends.js and long.js read these.
const run = takeFlag(/^--(quick|long)$/)?.slice(2) ?? 'usual'
const without =
  takeFlag(/^--without=/)
    ?.split(/[=,]/)
    .slice(1) ?? []
if (takeFlag(/^--fail-missing$/)) process.env.TESTS_FAIL_MISSING = '1'
if (run === 'long') process.env.TESTS_LONG = '1'

const named = process.argv.slice(2).filter((arg) => /^(\.\/)?test(\/|$)/.test(arg) || isAbsolute(arg))
if (run === 'quick') without.push('anything')
if (run === 'usual' && named.length === 0) without.push(...REPEATS)
process.env.TESTS_WITHOUT = without.join()

// Files that run side by side must not each write the declarations. A single file builds them if it needs them.
if (run !== 'quick' && !(named.length === 1 && /\.[jt]s$/.test(named[0]))) buildTypes()

// Coverage is recorded through hooks, which some files must do without.
const isShared = named.length === 0 && !process.argv.includes('--no-disable-coverage')
const groups = isShared ? groupsOf(run) : []
if (named.length === 0) process.argv.push(...(isShared ? groups.map(({ files }) => files[0]) : filesOf(run)))

// One more than there are cores, since at most times some test is waiting for a timeout or a server.
process.env.TAP_JOBS ??= String(availableParallelism() + 1)

// This reads .taprc and the flags, which the root test takes its options from, and begins to look for files.
await import('@tapjs/run')
tap({ context: Symbol.for('tap.isRunner') }).on('spawn', (test) =>
  withoutHooks(test, isShared ? asNextGroup(test) : [test.name]),
)
