/**
 * Runs the test files that its arguments name in this one process, each as a subtest. To load tap, Fastify, zod and the
 * library, or to launch a browser, costs more than most files do.
 */
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import root from 'tap'
import { FEWER_INPUTS } from '../../scripts/test-plan.js'
import { waiting } from './process-end.js'

/** A file imports the root test. While the file runs, these methods of it are those of the file's own subtest. */
const OF_A_FILE = [
  'test',
  'before',
  'beforeEach',
  'afterEach',
  'after',
  'teardown',
  'capture',
  'intercept',
  'setTimeout',
]

process.env.TESTS_TOGETHER = '1'
const environment = { ...process.env }

function restoreEnvironment() {
  for (const name of Object.keys(process.env)) if (!(name in environment)) delete process.env[name]
  Object.assign(process.env, environment)
}

async function runFile(t, file) {
  restoreEnvironment()
  if (process.env.TESTS_WITHOUT === 'anything' && FEWER_INPUTS[file]) process.env.RUNS ??= FEWER_INPUTS[file]
  for (const method of OF_A_FILE) root[method] = t[method].bind(t)
  Object.defineProperty(root, 'jobs', {
    configurable: true,
    get: () => 1,
    set(jobs) {
      t.jobs = jobs
    },
  })
  try {
    await import(pathToFileURL(resolve(file)))
  } catch (error) {
    if (!error?.skip) throw error
    t.plan(0, error.skip)
  }
}

root.teardown(() => Promise.all(waiting.map((cleanUp) => cleanUp())))
const addSubtest = root.test.bind(root)
for (const file of process.argv.slice(2)) addSubtest(file, (t) => runFile(t, file))
