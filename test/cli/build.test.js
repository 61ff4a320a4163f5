import { createHash } from 'node:crypto'
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { fileNeeds } from '../support/backends.js'
import { commandFile, emptyFolder, project, REPO, writeFiles } from '../support/folder.js'
import { cli, run, serve, startProgram } from '../support/programs.js'
import { HTML, JSON_ONLY, multipart, until } from '../support/visitor.js'

fileNeeds('serve')

const link = (root, name) => symlinkSync(join(REPO, 'node_modules', name), join(root, 'node_modules', name))
const start = (t, cwd, { args = [], nodeFlags = [], env } = {}) =>
  startProgram(t, process.execPath, [...nodeFlags, 'dist/server.js', ...args], {
    cwd,
    env: { PORT: '0', ...env },
  })

const APPLICATION = {
  'front.config.ts': `import Database from 'libsql'
    export default {
      views: 'pages',
      assets: { '/htmx.js': 'htmx.org/dist/htmx.min.js' },
      helpers: { shout: (text: string) => text.toUpperCase() },
      services: () => ({ db: Object.assign(new Database(':memory:'), { close: () => console.log('closed') }) }),
    }`,
  'src/fail.ts': `interface Unused {
      linesThatTheCompilerDrops: true
    }
    export function fail(): never {
      throw new Error('It failed.')
    }`,
  'src/commands/HelloCommand.ts': commandFile({ process: "return this.forward('hello', { name: '<ann>' })" }),
  'src/commands/admin/SumCommand.ts': commandFile({
    process: "return this.json(this.services.db.prepare('select 1 + 2 as sum').get().sum)",
  }),
  'src/commands/FailCommand.ts': commandFile({
    imports: "import { fail } from '../fail.js'",
    process: 'fail()',
  }),
  'src/commands/GoneCommand.ts': commandFile({ process: "throw new HttpError(410, 'It is gone.')" }),
  'src/commands/NoteCommand.ts': commandFile({
    options: "{ form: 'note', input: z.object({ title: z.string().min(3), file: z.file().optional() }) }",
    process: 'return this.json([this.input.title, await this.input.file?.text()])',
  }),
  'pages/layouts/main.hbs': '<main>{{{body}}}</main><link href="{{asset "/app.css"}}">',
  'pages/hello.hbs': '{{t "hello"}} {{shout name}} {{t "books" count=2}}',
  'pages/note.hbs': '{{#formFor}}{{inputFor "title"}}{{inputFor "file"}}{{/formFor}}',
  'locales/en.json': '{ "hello": "Hello", "books": "{count, plural, one {# book} other {# books}}" }',
  'locales/de.json': '{ "hello": "Hallo", "books": "{count, plural, one {# Buch} other {# Bücher}}" }',
  'public/app.css': 'main { color: teal }',
  'public/.well-known/security.txt': 'Contact: us',
}

const GERMAN = { ...HTML, 'accept-language': 'de' }
const REQUESTS = [
  ['GET', '/hello', { headers: HTML }],
  ['GET', '/hello', { headers: GERMAN }],
  ['HEAD', '/hello'],
  ['PUT', '/hello'],
  ['GET', '/admin/sum'],
  ['GET', '/gone', { headers: JSON_ONLY }],
  ['GET', '/fail', { headers: HTML }],
  ['GET', '/nothing', { headers: GERMAN }],
  ['GET', '/%zz'],
  ['GET', '/note', { headers: GERMAN }],
  ['POST', '/note', { headers: GERMAN, form: { title: 'a' } }],
  ['POST', '/note', { json: { title: 7 } }],
  ['POST', '/note', { form: multipart(['title', 'abc'], ['file', new File(['text'], 'a.txt')]) }],
  ['GET', '/app.css'],
  ['GET', '/htmx.js', { headers: { range: 'bytes=0-20' } }],
  ['GET', '/.well-known/security.txt'],
  ['GET', '/server.js'],
  ['GET', '/../lib/app.js'],
]

/** Without what differs from one process or moment to the next. */
async function answersOf({ visitor }) {
  const answers = []
  for (const request of REQUESTS) {
    const { status, headers, text } = await visitor.send(...request)
    const same = text.replaceAll(headers['x-request-id'], '').replace(/name="_[\w-]+"( value="[^"]*")?/g, '')
    for (const name of ['date', 'last-modified', 'x-request-id']) headers[name] &&= 'given'
    answers.push([...request.slice(0, 2), status, headers, same])
  }
  return answers
}

function contentsOf(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((one) => one.isFile())
  const hashOf = (path) => createHash('sha1').update(readFileSync(path)).digest('hex')
  return files.map(({ parentPath, name }) => [name, hashOf(join(parentPath, name))])
}

t.test('a build', async (t) => {
  const root = project(APPLICATION)
  for (const name of ['libsql', 'htmx.org']) link(root, name)
  t.match(await cli(root, 'build'), { code: 0, stdout: 'It needs these packages installed: libsql.' })

  // Another machine has the build and the native package, and neither the source nor the library.
  const machine = emptyFolder()
  cpSync(join(root, 'dist'), join(machine, 'dist'), { recursive: true })
  writeFiles(machine, {
    'node_modules/.keep': '',
    'watchful.cjs': `const refuse = (name) => function () { console.log('started', name); process.exit(1) }
      for (const name of ['spawn', 'fork', 'execFile', 'spawnSync']) require('child_process')[name] = refuse(name)
      require('worker_threads').Worker = refuse('a thread')
      require('module').register = refuse('hooks')
      require('module').syncBuiltinESMExports()`,
  })
  link(machine, 'libsql')
  const before = contentsOf(join(machine, 'dist'))
  const folders = ['.', 'dist', 'dist/lib'].map((name) => join(machine, name))
  for (const folder of folders) chmodSync(folder, 0o555)
  t.teardown(() => folders.forEach((folder) => chmodSync(folder, 0o755)))
  const built = await start(t, machine, { nodeFlags: ['--require', './watchful.cjs'] })

  await t.test('answers as serve does, with no hooks, no thread and no other process', async (t) => {
    const answers = await answersOf(built)
    t.strictSame(answers, await answersOf(await serve(t, { cwd: root })))
    t.match(answers[1].at(-1), 'Hallo &lt;ANN&gt; 2 Bücher')
    t.equal(answers[4].at(-1), '3', 'the native package runs')
    t.strictSame(contentsOf(join(machine, 'dist')), before, 'nothing is written')
  })

  await t.test("a stack trace names the source's lines", async (t) => {
    const { err } = JSON.parse(await until(() => /^.*It failed.*\n/m.exec(built.output)?.[0]))
    t.match(err.stack, /at fail \(.*src\/fail\.ts:5:\d+\)\n.*src\/commands\/FailCommand\.ts:4:/)
  })

  await t.test('closes its services when it stops', async (t) => {
    t.strictSame(await built.stop('SIGTERM'), [0, null])
    t.match(built.output, /^closed$/m)
  })

  await t.test('takes the flags of serve', async (t) => {
    const { visitor } = await start(t, machine, { args: ['--base-path', '/shop', '--log-level', 'warn'] })
    t.match((await visitor.get('/shop/hello')).text, 'href="/shop/app.')
    const wrong = await run(process.execPath, ['dist/server.js', '--prot=1'], { cwd: machine })
    t.match(wrong, { code: 2, stderr: /--prot[^]*Usage: node server.js[^]*--trust-proxy/ })
  })
})

t.test('a mistake fails the build with its place, and the last build stays', async (t) => {
  const sound = {
    'src/commands/PageCommand.js': commandFile({ process: "return this.forward('page')" }),
    'views/page.hbs': 'A page',
  }
  const root = project({ ...sound, 'views/old.hbs': 'Old', 'public/old.txt': 'Old' })
  t.match(await cli(root, 'build'), { code: 0, stdout: 'It needs no packages.' })
  const last = contentsOf(join(root, 'dist'))

  const command = (parts) => ({ 'src/commands/PageCommand.js': commandFile(parts) })
  const mistakes = [
    [command({ process: 'return (' }), /src\/commands\/PageCommand\.js:4/],
    [command({ process: "return this.forward('paeg')" }), /PageCommand\.js:4.*paeg/],
    [command({ process: "await import('../gone.js')" }), /PageCommand\.js:4.*gone\.js/],
    [{ 'views/page.hbs': 'One\n{{#if open}}{{/each}}' }, /views\/page\.hbs:2/],
  ]
  for (const [files, place] of mistakes) {
    writeFiles(root, { ...sound, ...files })
    t.match(await cli(root, 'build'), { code: 1, stderr: place })
    t.strictSame(contentsOf(join(root, 'dist')), last)
  }
})

t.test("init starts a build, unless the project's own `build` makes something else", async (t) => {
  async function scriptsAfterInit(scripts) {
    const root = project({ 'package.json': JSON.stringify({ scripts }) })
    await cli(root, 'init')
    return JSON.parse(readFileSync(join(root, 'package.json'))).scripts
  }
  t.match(await scriptsAfterInit({}), { build: 'front-command build', start: 'node dist/server.js' })
  t.match(await scriptsAfterInit({ build: 'vite build' }), {
    build: 'vite build',
    start: 'front-command serve',
  })
})

t.test('only a build is replaced, and all of it', async (t) => {
  const root = project({ 'views/page.hbs': 'A page', 'notes/mine.txt': 'Mine' })
  for (const out of ['notes', '.', 'views/out', 'package.json']) {
    t.match(await cli(root, 'build', '--out', out), { code: 2, stderr: 'cannot go into' }, out)
  }
  t.equal((await cli(root, 'build', '--out', 'out/web')).code, 0)
  writeFiles(root, { 'out/web/public/stale.txt': 'Stale' })
  t.equal((await cli(root, 'build', '--out', 'out/web')).code, 0)
  t.notOk(existsSync(join(root, 'out/web/public/stale.txt')))
})
