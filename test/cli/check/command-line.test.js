import { readFileSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { fileNeeds } from '../../support/backends.js'
import { commandFile, project, writeFiles } from '../../support/folder.js'
import { cli, serve } from '../../support/programs.js'
import { until } from '../../support/visitor.js'
import { checkerIn, typedProject } from './support.js'

fileNeeds('TypeScript')

const SHOW = commandFile({ process: "return this.forward('book', { title: 'Emma', data: JSON.parse('1') })" })
const MISSPELT = { 'src/commands/ShowCommand.ts': SHOW, 'views/book.hbs': '{{data.any}}\n<h1>{{titel}}</h1>' }

t.test('a misspelt field, with what went unchecked', async (t) => {
  t.match(await cli(typedProject(MISSPELT), 'check'), {
    code: 1,
    stderr: `views/book.hbs:2:7 "titel" does not exist on { title, data }. Did you mean "title"? (forwarded by ShowCommand.ts:4)

1 problem found.
Checked 3 of 4 names. Unchecked:
  views/book.hbs:1
`,
  })
})

t.test('JSON and GitHub annotations', async (t) => {
  const root = project({ 'views/a,b.hbs': '\n {{> rows}} {{urlFor "/100%.txt"}}' })
  const json = await cli(root, 'check', '--format', 'json')
  t.equal(json.code, 1)
  t.match(JSON.parse(json.stdout).findings, [
    {
      severity: 'error',
      kind: 'partial',
      code: 'FC_PARTIAL_NOT_FOUND',
      file: 'views/a,b.hbs',
      line: 2,
      column: 6,
      endColumn: 10,
    },
    { severity: 'warning', kind: 'file' },
  ])
  const [error, warning] = (await cli(root, 'check', '--format', 'github')).stdout.split('\n')
  t.equal(
    error,
    '::error title=front-command check,file=views/a%2Cb.hbs,line=2,col=6,endColumn=10::the partial "rows" does not exist.',
  )
  t.match(warning, /^::warning .*::"\/100%25.txt"/)
  t.match(await cli(root, 'check', '--format', 'xml'), { code: 2, stderr: 'text, json, github' })

  writeFiles(root, { 'front.config.js': 'export default { hoem: 1 }' })
  t.match(JSON.parse((await cli(root, 'check', '--format', 'json')).stdout).findings, [
    { code: 'FC_CONFIG_INVALID' },
  ])
})

t.test('where types cannot be read, it checks the literal names and says why', async (t) => {
  const files = {
    ...MISSPELT,
    'front.config.ts': 'export default {}',
    'views/other.hbs': '{{urlFor "Nobody"}}',
  }
  const { 'src/commands/ShowCommand.ts': source, ...withoutCommand } = files
  const withoutApi = project(files)
  writeFiles(withoutApi, { 'node_modules/typescript/index.js': "exports.version = '7.0.0'" })
  const changedApi = project(files)
  writeFiles(changedApi, {
    'node_modules/typescript/index.js': "module.exports = { version: '9.0.0', createProgram() {} }",
  })
  for (const [root, note] of [
    [changedApi, 'Reading their types failed'],
    [project(files), 'TypeScript is not installed'],
    [withoutApi, 'TypeScript 7.0.0 has no compiler API'],
    [
      typedProject({ ...withoutCommand, 'src/commands/ShowCommand.js': source }),
      'The commands are JavaScript',
    ],
  ]) {
    const { findings, notes } = await (await checkerIn(root)).run()
    t.match({ findings, notes }, { findings: { length: 1, 0: { kind: 'command' } }, notes: [note] }, note)
  }
})

t.test('a later run sees an edit to a command, to its base class, and a new file', async (t) => {
  const base = (field) => `import { FrontCommand } from 'front-command'
    export abstract class Base extends FrontCommand { model = { ${field}: 1 } }`
  const command = (model) => `import { Base } from './Base.js'
    export default class extends Base { process() { return this.forward('page', ${model}) } }`
  const root = typedProject({
    'front.config.ts': 'export default {}',
    'src/commands/Base.ts': base('title'),
    'src/commands/OneCommand.ts': command('this.model'),
    'views/page.hbs': '{{title}}',
  })
  const checker = await checkerIn(root)
  async function after(files) {
    writeFiles(root, files)
    return (await checker.run()).findings.map(({ message }) => message).join()
  }
  t.equal(await after({}), '')
  t.match(await after({ 'src/commands/TwoCommand.ts': command('{ two: 1 }') }), '{ two }')
  t.equal(await after({ 'src/commands/TwoCommand.ts': command('{ title: 1 }') }), '')
  t.match(await after({ 'src/commands/Base.ts': base('renamed') }), /{ renamed }.*OneCommand/)

  const typed = command("{} as import('./row.js').Row")
  await after({ 'src/commands/Base.ts': base('title'), 'src/commands/TwoCommand.ts': typed })
  t.match(
    await after({ 'src/commands/row.ts': 'export interface Row { id: 1 }' }),
    'on Row',
    'a type that was missing',
  )
})

t.test('a command that slips out of a rule', async (t) => {
  const root = project({
    'front.config.js': "export default { auth: { rules: { 'Admin*': { role: 'admin' } } } }",
    'src/commands/AdminHomeCommand.js': commandFile({}),
    'src/commands/AdminWipeCommand.js': commandFile({}),
    'src/commands/CallbackCommand.js': commandFile({ options: '{ crossSite: true }' }),
  })
  t.match(await cli(root, 'check', '--save-access'), { code: 0 })
  t.strictSame(JSON.parse(readFileSync(join(root, 'front.access.json'))), {
    AdminHome: 'role admin',
    AdminWipe: 'role admin',
    Callback: 'public, crossSite',
  })
  t.match((await cli(root, 'list')).stdout, /Callback .* public, crossSite/)

  renameSync(join(root, 'src/commands/AdminWipeCommand.js'), join(root, 'src/commands/WipeCommand.js'))
  writeFiles(root, { 'src/commands/CallbackCommand.js': commandFile({}) })
  t.match(await cli(root, 'check'), {
    code: 1,
    stderr:
      /AdminWipe is listed with "role admin", but no longer[^]*Callback is "public", but [^]*WipeCommand.js:3:1 The access to Wipe is "public"[^]*3 problems/,
  })
  writeFiles(root, { 'front.access.json': '[' })
  t.match(await cli(root, 'check'), { code: 1, stderr: 'front.access.json:1:1 The list cannot be read' })
})

t.test('dev checks after each change, and serves meanwhile', async (t) => {
  const cwd = typedProject(MISSPELT)
  const server = await serve(t, { cwd, subcommand: 'dev' })
  const says = (text) => until(() => server.output.includes(text), 120_000)
  t.match(await server.visitor.get('/show'), { status: 200 })
  t.ok(await says('views/book.hbs:2:7 "titel" does not exist'))
  writeFiles(cwd, { 'views/book.hbs': '{{title}}' })
  t.ok(await says('check: No problems found.'))
  writeFiles(cwd, { 'src/commands/ShowCommand.ts': SHOW.replace('title', 'name') })
  t.ok(await says('views/book.hbs:1:3 "title" does not exist on { name, data }'))
})
