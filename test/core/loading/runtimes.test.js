/** The same TypeScript application under `serve` on Bun and on Deno, which compile it by themselves. */
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { needs, PROGRAMS } from '../../support/backends.js'
import { commandFile, emptyFolder, project, REPO, writeFiles } from '../../support/folder.js'
import { startProgram } from '../../support/programs.js'
import { until } from '../../support/visitor.js'
import { CONFIG, SHAPES, TSCONFIG } from './shapes.js'

const FLAGS = { Bun: ['--no-install'], Deno: ['run', '--allow-all', '--no-lock'] }
/** Deno takes aliases from here, and not from a tsconfig. */
const DENO_JSON = JSON.stringify({
  imports: { '@/': './src/' },
  compilerOptions: { experimentalDecorators: true, jsx: 'react', jsxFactory: 'h' },
})
const showing = (value, imports) => commandFile({ imports, process: `return this.text(String(${value}))` })

async function serveOn(t, runtime, cwd, flags = []) {
  // Deno looks for its settings beside the first module.
  writeFiles(cwd, { 'main.js': "import './node_modules/front-command/dist/cli/main.js'" })
  const args = ['main.js', 'serve', '--port', '0', '--watch']
  const env = { DENO_DIR: emptyFolder(), DENO_NO_UPDATE_CHECK: '1', NO_COLOR: '1', DO_NOT_TRACK: '1' }
  const server = await startProgram(t, PROGRAMS[runtime], [...FLAGS[runtime], ...flags, ...args], {
    cwd,
    env,
  })
  // How a host stops is not the subject here.
  t.teardown(() => server.stop('SIGKILL'))
  return server
}

for (const runtime of Object.keys(FLAGS)) {
  t.test(runtime, needs(runtime), async (t) => {
    // Bun by itself runs a CommonJS file before the modules that are imported ahead of it.
    const isBeyond = (name) => runtime === 'Bun' && name === 'OrderOfPackages'
    const shapes = Object.entries(SHAPES).filter(([name, { only }]) => only !== 'commonjs' && !isBeyond(name))
    const cwd = project({
      'package.json': JSON.stringify({ type: 'module', imports: { '#hash': './src/hash.ts' } }),
      'tsconfig.json': TSCONFIG,
      ...(runtime === 'Deno' && { 'deno.json': DENO_JSON }),
      'front.config.ts': CONFIG,
      'src/commands/CountCommand.ts': showing('++count', 'let count = 0'),
      'src/commands/WordCommand.ts': showing('word', "import { word } from './middle.js'"),
      'src/commands/RequiresCommand.ts': showing(
        '[eager, lazy(), createRequire(import.meta.url)("../requires/data.json").n]',
        "import { createRequire } from 'node:module'; import { eager, lazy } from '../requires/index.cjs'",
      ),
      'src/requires/index.cjs':
        "exports.eager = require('./data.json').n; exports.lazy = () => require('./outer.mjs').n",
      'src/requires/data.json': '{ "n": 1 }',
      'src/requires/outer.mjs': "export * from './inner.mjs'",
      'src/requires/inner.mjs': 'export const n = 2',
      'src/commands/middle.ts': "export * from './leaf.js'",
      'src/commands/leaf.ts': "export const word: string = 'one'",
    })
    symlinkSync(join(REPO, 'node_modules/pg'), join(cwd, 'node_modules/pg'))
    for (const [name, { files, imports, value }] of shapes) {
      const parts = { imports, options: `{ path: '/${name}' }`, process: `return this.json(${value})` }
      writeFiles(cwd, { ...files, [`src/commands/${name}Command.ts`]: commandFile(parts) })
    }
    const server = await serveOn(t, runtime, cwd, ['--conditions=development'])
    const text = async (path) => (await server.visitor.get(path)).text
    const write = (files) => writeFiles(join(cwd, 'src/commands'), files)

    for (const [name, { expected }] of shapes) t.equal(await text(`/${name}`), JSON.stringify(expected), name)

    t.equal(await text('/requires'), '1,2,1', 'require() works as it does without the library')
    t.equal(await text('/count'), '1')
    write({ 'leaf.ts': "export const word = 'two'", 'NewCommand.ts': showing(3) })
    await until(async () => (await text('/word')) === 'two' && (await text('/new')) === '3')
    t.equal(await text('/count'), '2', 'a reload runs only what changed')

    t.notMatch(server.output, '"level":40', 'no warning')

    const failures = [
      ['\nexport const word = (', /leaf.ts:2: /],
      ["\n\nexport { word } from './absent.js'", /leaf.ts:3: \\".\/absent.js\\" cannot be found/],
      ["\n\n\nexport { word } from 'absent'", /leaf.ts:4: \\"absent\\" cannot be found/],
      ["type A = 1\n\n\n\nthrow new Error('at load')\nexport const word = 1", /leaf.ts:5: at load/],
    ]
    for (const [round, [source, message]] of failures.entries()) {
      write({ 'leaf.ts': source })
      const seen = server.output.length
      await until(() => server.output.includes('last good', seen))
      t.match(server.output.slice(seen), message)
      write({ 'leaf.ts': `export const word = 'repair ${round}'` })
      await until(async () => (await text('/word')) === `repair ${round}`)
    }
  })
}

t.test('a Deno without module hooks says that it cannot reload commands', needs('Deno'), async (t) => {
  const cwd = project({
    'older.js': "import Module from 'node:module'\ndelete Module.registerHooks",
    'src/commands/ACommand.ts': showing(1),
  })
  const server = await serveOn(t, 'Deno', cwd, ['--import', './older.js'])
  t.match(server.output, 'cannot run a changed command again')
  t.equal((await server.visitor.get('/a')).text, '1')
})
