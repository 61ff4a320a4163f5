// What an editor tells about the API, asked of TypeScript's own language service in an application's folder.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import t from 'tap'
import { settingsFrom } from '../../../dist/core/api/config.js'
import { DEFAULT_LIMITS } from '../../../dist/core/api/policies.js'
import { fileNeeds } from '../../support/backends.js'
import { project, REPO } from '../../support/folder.js'

fileNeeds('TypeScript')
const { default: ts } = await import('typescript')
const { isCode, membersOf, referenceFromComments } = await import('../../../scripts/reference.js')

const inCommand = (code) =>
  `void class extends FrontCommand { async process() { ${code}\n; return this.text('') } }`
const inConfig = (key) => (code) => `defineConfig({ ${key ? `${key}: { ${code} }` : code} })`
const asKey = (name) => `${name}: undefined`

/** Each has its members, the code around an example, and the code that mentions a member. */
const GROUPS = {
  config: [membersOf('define-config.ts', 'Config'), inConfig(), asKey],
  auth: [membersOf('define-config.ts', 'Auth'), inConfig('auth'), asKey],
  session: [membersOf('define-config.ts', 'Sessions'), inConfig('session'), asKey],
  limits: [membersOf('policies.ts', 'GivenLimits'), inConfig('limits'), asKey],
  options: [membersOf('options.ts', 'CommandOptions'), (code) => `FrontCommand.with({ ${code} })`, asKey],
  interceptor: [
    membersOf('config.ts', 'Interceptor'),
    (code) => inConfig()(`interceptors: [{ ${code} }]`),
    asKey,
  ],
  outcomes: [membersOf('outcomes.ts', 'OutcomeFactory'), inCommand, (name) => `void this.${name}`],
  command: [membersOf('front-command.ts', 'FrontCommand'), inCommand, (name) => `void this.${name}`],
  context: [membersOf('context.ts', 'Context'), (code) => code, (name) => `void context.${name}`],
  request: [
    membersOf('context.ts', 'FrontRequest'),
    (code) => code,
    (name) => `void context.request.${name}`,
  ],
}
const STATIC = ['with', 'adapt']
const all = Object.entries(GROUPS).flatMap(([group, [members, around, mention]]) =>
  [...members]
    .filter(([name]) => !STATIC.includes(name))
    .map(([name, comment]) => ({ group, name, ...comment, around, mention })),
)

const IMPORTS = `import { type Context, defineConfig, FrontCommand, type User } from 'front-command'
import { z } from 'zod'
declare const context: Context\n`
const mentions = all.map(({ around, mention, name }) => around(mention(`/*here*/${name}`)))
const files = {
  'mentions.ts': IMPORTS + mentions.join(';\n'),
  'examples.ts': `${IMPORTS}
    class Books { find(id: number) { return { id, ownerId: 1 } } }
    declare module 'front-command' {
      interface User { passwordHash: string }
      interface Services {
        books: Books
        users: { find(key: string): User | undefined }
        db: { transaction<Result>(work: () => Promise<Result>): Promise<Result> }
      }
    }
    ${all.flatMap(({ example, around }) => (example ? around(example.replace('{ books:', '{ ...context.services, books:')) : [])).join(';\n')}`,
}
const root = project(files)
const options = {
  strict: true,
  skipLibCheck: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  types: ['node'],
}
const service = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => true,
  getCurrentDirectory: () => root,
  getCompilationSettings: () => options,
  getScriptFileNames: () => Object.keys(files).map((name) => join(root, name)),
  getScriptVersion: () => '1',
  getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(ts.sys.readFile(path) ?? ''),
  getDefaultLibFileName: ts.getDefaultLibFilePath,
})

t.test('each option, config key, outcome and member shows its comment', async (t) => {
  const places = [...files['mentions.ts'].matchAll(/\/\*here\*\//g)].map(
    ({ index }) => index + '/*here*/'.length,
  )
  const unexplained = all.filter(({ summary }, index) => {
    const { documentation } = service.getQuickInfoAtPosition(join(root, 'mentions.ts'), places[index]) ?? {}
    return !summary || !ts.displayPartsToString(documentation).replace(/\s+/g, ' ').startsWith(summary)
  })
  t.strictSame(
    unexplained.map(({ group, name }) => `${group}.${name}`),
    [],
    `${all.length} of them`,
  )
})

t.test('the examples compile', async (t) => {
  const path = join(root, 'examples.ts')
  const errors = [...service.getSyntacticDiagnostics(path), ...service.getSemanticDiagnostics(path)]
  const describe = ({ start, messageText }) =>
    `${files['examples.ts'].slice(start, start + 60)}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`
  t.strictSame(errors.map(describe), [], `${all.filter(({ example }) => example).length} of them`)
})

t.test('no key of the config is left out', async (t) => {
  const { auth, session } = settingsFrom({})
  const keysIn = (group) => [...GROUPS[group][0].keys()]
  for (const [group, filledIn] of Object.entries({ auth, session, limits: DEFAULT_LIMITS })) {
    t.strictSame(
      Object.keys(filledIn).filter((key) => !keysIn(group).includes(key)),
      [],
      group,
    )
  }
})

t.test('each setting states its default, and truly', async (t) => {
  const config = { ...settingsFrom({ root: '/' }) }
  for (const folder of ['commands', 'views', 'public', 'locales']) config[folder] = config[folder].slice(1)
  const actual = { config, auth: config.auth, session: config.session, limits: DEFAULT_LIMITS }
  const settings = all.filter(({ group }) => actual[group] || group === 'options')
  t.strictSame(
    settings.filter((one) => !one.default).map(({ name }) => name),
    [],
  )
  for (const { group, name, default: code } of settings.filter(
    (one) => one.group !== 'options' && isCode(one.default),
  )) {
    t.equal(
      JSON.stringify(actual[group][name]),
      JSON.stringify(runInNewContext(`(${code})`)),
      `${group}.${name}`,
    )
  }
})

t.test('the reference says what the comments say', async (t) => {
  t.equal(
    readFileSync(join(REPO, 'docs/reference/reference.md'), 'utf8'),
    referenceFromComments(),
    'if not, run "npm run reference"',
  )
})
