// Which test files a run takes, and which of them share a process.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

const textOf = (file) => readFileSync(file, 'utf8')

/** By itself, or through a helper beside it. */
export function importsTypeScript(file) {
  const specifiers = [...textOf(file).matchAll(/^(?:import|\}) .*'(\.[^']+)'$/gm)].map(([, path]) => path)
  const helpers = specifiers
    .filter((path) => /^\.\/[^/]+$/.test(path))
    .map((path) => join(dirname(file), path))
  return (
    [file, ...specifiers].some((path) => path.endsWith('.ts')) ||
    helpers.filter(existsSync).some(importsTypeScript)
  )
}

/** The second database and the other runtimes. What needs one of them is left to the long run. */
export const REPEATS = ['PostgreSQL', 'PgBouncer', 'Bun', 'Deno']

/** In the quick run, the slowest property tests get this RUNS. Others assert that their inputs reach every case. */
export const FEWER_INPUTS = {
  'test/core/commands/permissions.test.js': 12,
  'test/core/commands/signed-links.test.js': 24,
  'test/core/forms/forms.test.js': 24,
  'test/core/forms/merge.test.js': 24,
  'test/core/forms/round-trip.test.js': 24,
  'test/core/forms/untouched.test.js': 24,
  'test/core/views/fast.test.js': 24,
  'test/fastify/bodies.test.js': 70,
}

const IS_IN = {
  quick: (text) => !/^file(Needs|IsLong)\(/m.test(text),
  usual: (text) => !/^fileIsLong\(/m.test(text),
  long: (text) =>
    new RegExp(
      ['/support/long.js', 'onBothEngines', ...REPEATS.map((name) => `'${name}'|\\b${name}:`)].join('|'),
    ).test(text),
}

export function filesOf(run) {
  return readdirSync('test', { recursive: true })
    .filter((path) => /\.test\.[jt]s$/.test(path))
    .map((path) => `test/${path}`.replaceAll('\\', '/'))
    .filter((file) => IS_IN[run](textOf(file)))
    .sort()
}

/**
 * A file belongs to the first group that matches it, and the slowest groups come first, so that both cores are busy to
 * the end. The quick run leaves so little of some that it puts their files with the rest.
 */
const GROUPS = [
  { name: 'the command line', files: /^test\/cli\/[^/]+$/, isSlow: true },
  { name: 'the editor', files: /^test\/cli\/(lsp|dev)\//, isSlow: true },
  { name: "the bookshelf's source", files: { test: importsTypeScript } },
  { name: 'the bookshelf', files: /^test\/(bookshelf|commands)\//, isSlow: true },
  { name: 'forms in browsers', files: /^test\/core\/forms\/.*\.browser\./, isSlow: true },
  { name: 'browsers', files: /\.browser\./, isSlow: true },
  { name: 'hosts', files: /^test\/(hosting|redis)\//, isSlow: true },
  { name: 'check', files: /^test\/cli\/check\//, isSlow: true },
  { name: 'forms, a to m', files: /^test\/core\/forms\/[a-m]/ },
  { name: 'the core', files: /^test\/core\/(?!(forms|input|body|loading)\/)/ },
  { name: 'other forms, and input', files: /^test\/core\/(forms|input|body)\// },
  { name: 'loading', files: /^test\/core\/loading\// },
  { name: 'the rest', files: /./ },
]

/** The processes of a run, as `{ name, files }`. */
export function groupsOf(run) {
  const groups = GROUPS.filter(({ isSlow }) => !isSlow || run !== 'quick')
  const all = filesOf(run)
  return groups
    .map((group) => ({
      name: group.name,
      files: all.filter((file) => group === groups.find(({ files }) => files.test(file))),
    }))
    .filter(({ files }) => files.length > 0)
}
