/** The ways in which a whole project may be laid out, compiled and started. */
import { cpSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { createTestClient } from 'front-command/testing'
import { startApp } from '../../support/app.js'
import t from 'tap'
import { needs } from '../../support/backends.js'
import { commandFile, project, REPO, writeFiles } from '../../support/folder.js'
import { cli, run, serve } from '../../support/programs.js'

const node = (cwd, ...args) => run(process.execPath, args, { cwd })

/** Preloaded, it prints each child process that a thread starts, and each file of tsx or esbuild that it loads. */
const WITNESS = `const { ChildProcess } = require('node:child_process')
const { writeSync } = require('node:fs')
const { spawn } = ChildProcess.prototype
ChildProcess.prototype.spawn = function (options) { writeSync(1, 'SPAWNED ' + options.file); return spawn.call(this, options) }
process.on('exit', () => writeSync(1, Object.keys(require.cache).filter((path) => /node_modules.(tsx|esbuild)/.test(path)).map((path) => 'LOADED ' + path).join()))`

for (const type of ['module', 'commonjs']) {
  t.test(
    `what tsc has compiled runs without tsx, esbuild or a child process (${type})`,
    needs('TypeScript', 'serve'),
    async (t) => {
      const cwd = project({
        'package.json': JSON.stringify({ type }),
        'witness.cjs': WITNESS,
        'tsconfig.json': JSON.stringify({
          compilerOptions: {
            target: 'es2023',
            module: 'nodenext',
            rootDir: '.',
            outDir: 'dist',
            declaration: type === 'module',
            sourceMap: true,
            experimentalDecorators: true,
            emitDecoratorMetadata: true,
            // These only save time.
            noCheck: true,
            noResolve: type !== 'module',
            lib: ['es5'],
            types: [],
          },
        }),
        'front.config.ts': `import { defineConfig } from 'front-command'
        export default defineConfig({ commands: import.meta.dirname + '/src/commands' })`.replace(
          /import.meta.dirname/,
          type === 'module' ? '$&' : '__dirname',
        ),
        'src/metadata.ts': `export const types = []
        Object.assign(Reflect, { metadata: (key, type) => () => void types.push(type.name) })`,
        'src/commands/TypesCommand.ts': commandFile({
          imports: "import { types } from '../metadata.js'; const column = (...args) => {}",
          options: '{ input: z.object({ n: z.int() }) }',
          process: 'return this.json([types, this.input.n])',
          members: '@column created: Date',
        }),
      })
      t.equal((await node(cwd, join(REPO, 'node_modules/typescript/bin/tsc'))).output, '')
      const env = { NODE_OPTIONS: '--require ./witness.cjs' }
      const compiled = await serve(t, { cwd, env, args: ['--config', 'dist/front.config.js'] })
      t.strictSame((await compiled.visitor.get('/types?n=1')).json(), [['Date'], 1])
      await compiled.stop()
      t.notMatch(compiled.output, /SPAWNED|LOADED/)

      if (type !== 'module') return
      const fromSource = await serve(t, { cwd, env })
      await fromSource.stop()
      t.match(fromSource.output, 'LOADED', 'the witness does see tsx')
    },
  )
}

t.test(
  'commands extend the running library, though a second copy is installed',
  needs('serve'),
  async (t) => {
    const cwd = project({
      'front.config.js': `import { HttpError } from 'front-command'
      export default { services: () => ({ fail() { throw new HttpError(410) } }) }`,
      'src/base.js': "export { FrontCommand as Base } from 'front-command'",
      'src/commands/GoneCommand.js': `import { Base } from '../base.js'
      export default class extends Base { process() { this.services.fail() } }`,
    })
    const copy = join(cwd, 'node_modules/front-command')
    rmSync(copy)
    for (const name of ['dist', 'package.json'])
      cpSync(join(REPO, name), join(copy, name), { recursive: true })
    symlinkSync(join(REPO, 'node_modules'), join(copy, 'node_modules'))
    t.equal((await (await serve(t, { cwd })).visitor.get('/gone')).status, 410)
  },
)

t.test('without "type": "module", a file may still await at its top', needs('serve'), async (t) => {
  const cwd = project({
    'package.json': '{}',
    'front.config.ts': "export default { home: await Promise.resolve('A') }",
    'src/commands/ACommand.ts': commandFile({ imports: 'await null' }),
  })
  t.match(await cli(cwd, 'list'), { code: 0, stderr: /^$/ })
})

for (const type of ['module', 'commonjs']) {
  t.test(`a host under tsx shares its modules with the commands (${type})`, needs('serve'), async (t) => {
    const cwd = project({
      'package.json': JSON.stringify({ type }),
      'src/errors.ts': 'export class Gone extends Error {}',
      'src/commands/GoneCommand.ts': commandFile({
        imports: "import { Gone } from '../errors.js'",
        process: 'throw new Gone()',
      }),
      'host.ts': `import Fastify from 'fastify'
        import frontCommand from 'front-command/fastify'
        import { Gone } from './src/errors.js'
        const app = Fastify().register(frontCommand, { errors: [{ type: Gone, status: 410 }] })
        app.inject('/gone').then(({ statusCode }) => console.log(statusCode))`,
    })
    // tsx compiles the library anew for `require`, and those copies would spoil the report of coverage.
    const env = { _TAPJS_PROCESSINFO_COVERAGE_: '0' }
    const tsx = join(REPO, 'node_modules/tsx/dist/cli.mjs')
    t.equal((await run(process.execPath, [tsx, 'host.ts'], { cwd, env })).output, '410\n')
  })
}

t.test('two applications in one process have each their own tsconfig', async (t) => {
  for (const word of ['first', 'second']) {
    const root = project({
      'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { [`@${word}/*`]: ['./src/*'] } } }),
      'src/word.ts': `export default '${word}'`,
      'src/commands/ACommand.ts': commandFile({
        imports: `import word from '@${word}/word'`,
        process: 'return this.text(word)',
      }),
    })
    t.equal((await (await createTestClient({ root })).get('/a')).text, word)
  }
})

t.test(
  'beside an application with another tsconfig, a reload finds a repair outside the commands',
  async (t) => {
    const A = 'src/commands/ACommand.ts'
    const saying = (text, imports) => commandFile({ imports, process: `return this.text('${text}')` })
    const { app, root, visitor } = await startApp(t, { files: { [A]: saying('old') } })
    await createTestClient({ root: project({ [A]: saying('other'), 'tsconfig.json': '{}' }) })
    writeFiles(root, {
      [A]: saying('new', "import '../outside.ts'"),
      'src/outside.ts': "throw new Error('broken')\nexport {}",
    })
    await t.rejects(app.frontCommand.reload(), /broken/)
    writeFiles(root, { 'src/outside.ts': 'export {}' })
    await app.frontCommand.reload()
    t.equal((await visitor.get('/a')).text, 'new')
  },
)

t.test('a file that does not load is named with its line', async (t) => {
  const importing = "import { word } from './helper.js'; word"
  const cases = [
    [{ 'ACommand.js': '\n\nexport default class { oops( }' }, 'ACommand.js', 3],
    [{ 'ACommand.ts': importing, 'helper.ts': '\nexport const word = (' }, 'helper.ts', 2],
    [{ 'ACommand.js': importing, 'helper.js': '\nexport const word = )' }, 'helper.js', 2],
    [{ 'ACommand.ts': importing, 'helper.ts': '\n\nexport const word = null.a' }, 'helper.ts', 3],
    [{ 'ACommand.ts': `\n${importing}`, 'helper.ts': 'export {}' }, 'ACommand.ts', 2],
    [{ 'ACommand.ts': `\n\n${importing}` }, 'ACommand.ts', 3],
    [{ 'ACommand.ts': "import { z } from 'zod'\nz.string().parse(1)" }, 'ACommand.ts', 2],
    [{ 'ACommand.ts': "\nimport 'zod/nothing'" }, 'ACommand.ts', 2],
  ]
  for (const [files, name, line] of cases) {
    const root = project()
    writeFiles(join(root, 'src/commands'), files)
    const file = `src/commands/${name}`
    await t.rejects(createTestClient({ root }), { file, line, message: `FC_COMMAND_LOAD: ${file}:${line}: ` })
  }
})

t.test('a host outlives a CommonJS helper that throws as it loads', needs('serve'), async (t) => {
  const cwd = project({
    'src/commands/ACommand.js': "import './helper.cjs'",
    'src/commands/helper.cjs': '\nnull.a',
    'host.js': `import { createTestClient } from 'front-command/testing'
      await createTestClient({}).catch(({ message }) => console.log(message))
      setTimeout(() => console.log('alive'), 20)`,
  })
  t.match(await node(cwd, 'host.js'), { code: 0, stdout: /helper.cjs:2: Cannot read.*\nalive/ })
})

t.test("a function of services keeps the config's factory from running", async (t) => {
  const events = []
  const root = project({
    'src/commands/ACommand.ts': commandFile({ process: 'return this.text(this.services.db.name)' }),
  })
  const made = (name) => {
    events.push(`made ${name}`)
    return { db: { name, close: () => events.push(`closed ${name}`) } }
  }
  const client = await createTestClient(
    { root, services: () => made('real') },
    { services: () => made('fake') },
  )
  t.equal((await client.get('/a')).text, 'fake')
  await client.close()
  t.strictSame(events, ['made fake', 'closed fake'])
})
