/** Which modules a reload runs again, and which it leaves alone. */
import { renameSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { startApp } from '../../support/app.js'
import { commandFile, writeFiles } from '../../support/folder.js'
import { gate, until } from '../../support/visitor.js'

const showing = (value, imports = '') =>
  commandFile({ imports, process: `return this.text(String(${value}))` })
const counting = showing('++count', 'let count = 0')
const inCommands = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [join('src/commands', name), text]))

/** The files' names are relative to the commands folder. */
async function start(t, files, config) {
  const started = await startApp(t, { files: inCommands(files), ...config })
  return {
    ...started,
    text: async (path) => (await started.visitor.get(path)).text,
    reloadWith(changed) {
      writeFiles(started.root, inCommands(changed))
      return started.app.frontCommand.reload()
    },
  }
}

for (const type of ['module', 'commonjs']) {
  const manifest = { '../../package.json': JSON.stringify({ type }) }

  t.test(`a changed file and its importers run again, and no other (${type})`, async (t) => {
    const { text, reloadWith } = await start(t, {
      ...manifest,
      'CountCommand.ts': counting,
      'WordCommand.ts': showing('word', "import { word } from './parts/middle.js'"),
      'parts/middle.ts': "export * from './leaf.js'",
      'parts/leaf.ts': "export const word = 'one'",
    })
    t.equal(await text('/count'), '1')
    await reloadWith({ 'parts/leaf.ts': "export const word = 'two'", 'CountCommand.ts': counting })
    t.equal(await text('/word'), 'two')
    t.equal(await text('/count'), '2', 'a file that is saved unchanged keeps its variables')
    await reloadWith({ 'parts/leaf.ts': "export const word = 'one'" })
    t.equal(await text('/word'), 'one')
  })

  t.test(`each kind of helper is reloaded (${type})`, async (t) => {
    const helpers = (word) => ({
      'a.json': `"${word}"`,
      'b.cjs': "module.exports = require('./inner.cjs')",
      'inner.cjs': `module.exports = '${word}'`,
      'c.sql': word,
      'lazy.ts': `export default '${word}'`,
      'e.mjs': `export default '${word}'`,
    })
    const { text, reloadWith } = await start(t, {
      ...manifest,
      ...helpers('old'),
      'ACommand.ts': showing('a', "import a from './a.json'"),
      'BCommand.ts': showing('b', "import b from './b.cjs'"),
      'CCommand.ts': showing(
        'c',
        "import fs from 'node:fs'; const c = fs.readFileSync(new URL('c.sql', import.meta.url))",
      ),
      'DCommand.ts': showing("(await import('./lazy.js')).default"),
      'ECommand.mjs': showing('e', "import e from './e.mjs'"),
    })
    const words = () => Promise.all(['/a', '/b', '/c', '/d', '/e'].map(text))
    t.strictSame(await words(), Array(5).fill('old'))
    for (const word of ['newer', 'the newest']) {
      await reloadWith(helpers(word))
      t.strictSame(await words(), Array(5).fill(word))
    }
  })
}

t.test('a failure is forgotten once its cause is gone', async (t) => {
  const { text, reloadWith } = await start(t, { 'CountCommand.ts': counting })
  await text('/count')
  const cases = {
    'a missing helper': [
      { 'ACommand.ts': showing('word', "import word from './a.js'") },
      { 'a.ts': "export default 'mended'" },
    ],
    'a missing file outside the folder': [
      { 'ACommand.ts': showing('word', "import word from '../outside.js'") },
      { '../outside.ts': "export default 'mended'" },
    ],
    'a file outside the folder that does not parse': [
      { 'ACommand.ts': showing('word', "import word from '../half.js'"), '../half.ts': 'export default (' },
      { '../half.ts': "export default 'mended'" },
    ],
    'a package that is not installed': [
      { 'ACommand.ts': showing('word', "import word from 'later'") },
      {
        '../../node_modules/later/package.json': '{ "type": "module", "exports": "./main.js" }',
        '../../node_modules/later/main.js': "export default 'mended'",
      },
    ],
    'a helper that throws': [
      { 'ACommand.ts': showing('word', "import word from './b.js'"), 'b.ts': 'export default nothing' },
      { 'b.ts': "export default 'mended'" },
    ],
    'a missing export': [
      { 'ACommand.ts': showing('word', "import { word } from './c.js'"), 'c.ts': 'export {}' },
      { 'c.ts': "export const word = 'mended'" },
    ],
  }
  for (const [name, [broken, mend]] of Object.entries(cases)) {
    await t.rejects(reloadWith(broken), { code: 'FC_COMMAND_LOAD' }, name)
    await t.resolves(reloadWith(mend), name)
    t.equal(await text('/a'), 'mended')
  }
  t.equal(await text('/count'), '2', 'the other commands did not run again')
})

t.test('a helper that is deleted fails its importer, and one that changes its ending is found', async (t) => {
  const { root, text, reloadWith } = await start(t, {
    'ACommand.ts': showing('word', "import word from './word.js'"),
    'word.js': "export default 'JavaScript'",
  })
  rmSync(join(root, 'src/commands/word.js'))
  await t.rejects(reloadWith({}), /ACommand.ts:2: ".\/word.js" cannot be found/)
  await reloadWith({ 'word.ts': "export default 'TypeScript'" })
  t.equal(await text('/a'), 'TypeScript')
})

t.test("a tsconfig's alias may be used first after the start", async (t) => {
  const { text, reloadWith } = await start(t, {
    '../../tsconfig.json': JSON.stringify({ compilerOptions: { paths: { 'app/*': ['./src/*'] } } }),
    '../word.ts': "export default 'aliased'",
  })
  await reloadWith({ 'ACommand.ts': showing('word', "import word from 'app/word.js'") })
  t.equal(await text('/a'), 'aliased')
  await t.rejects(reloadWith({ 'BCommand.ts': "\nimport 'absent'" }), {
    message: 'FC_COMMAND_LOAD: src/commands/BCommand.ts:2: "absent" cannot be found.',
  })
})

t.test('a linked file is reloaded', async (t) => {
  const { root, text, reloadWith } = await start(t, { '../Linked.ts': showing(1), 'ACommand.ts': counting })
  symlinkSync('../Linked.ts', join(root, 'src/commands/LinkedCommand.ts'))
  await reloadWith({})
  await reloadWith({ '../Linked.ts': showing(2) })
  t.equal(await text('/linked'), '2')
})

t.test('old code that has imported a file lazily stays with that file', async (t) => {
  const [entered, may] = [gate(), gate()]
  const word = "(await import('./word.js')).default"
  const { text, reloadWith } = await start(
    t,
    {
      'SlowCommand.ts': showing(`[${word}, await this.services.wait(), ${word}]`),
      'word.ts': "export default 'old'",
    },
    { services: () => ({ wait: () => (entered.open(), may) }) },
  )
  const running = text('/slow')
  await entered
  await reloadWith({ 'word.ts': "export default 'new'" })
  may.open()
  t.equal(await running, 'old,,old')
  t.equal(await text('/slow'), 'new,,new')
})

t.test('the log tells when a file outside the folder keeps an old copy', async (t) => {
  const { logs, reloadWith } = await start(t, {
    'ACommand.ts': showing(1, "import '../service.js'"),
    '../service.ts': "import './commands/errors.js'",
    'errors.ts': 'export class Gone {}',
  })
  await reloadWith({ 'errors.ts': 'export class Gone extends Error {}' })
  t.match(logs.at(-1).msg, /^src\/commands\/errors.ts ran again.*src\/service.ts keeps the old one/)
})

t.test('watching follows a folder that is replaced whole', async (t) => {
  const { root, text } = await start(t, { 'deep/ACommand.ts': showing(0) }, { watch: true })
  const shows = (word) => until(async () => (await text('/deep/a')) === word)
  const ways = [
    (folder) => rmSync(folder, { recursive: true }),
    (folder) => renameSync(folder, join(root, `old-${Math.random()}`)),
  ]
  for (const [round, folder] of ['src/commands', 'src/commands/deep', 'src', 'src/commands'].entries()) {
    writeFiles(root, { 'next/src/commands/deep/ACommand.ts': showing(`'replaced ${round}'`) })
    ways[round % 2](join(root, folder))
    renameSync(join(root, 'next', folder), join(root, folder))
    await shows(`replaced ${round}`)
    writeFiles(root, { 'src/commands/deep/ACommand.ts': showing(`'edited ${round}'`) })
    await t.resolves(shows(`edited ${round}`), folder)
  }
})

t.test('watching follows links, and folders that come later', async (t) => {
  const { root, text } = await start(
    t,
    { '../Linked.ts': showing(1), '../far/BCommand.ts': showing(1) },
    { watch: true },
  )
  const shows = (path, word) =>
    t.resolves(
      until(async () => (await text(path)) === word),
      `${path} shows ${word}`,
    )
  writeFiles(root, { 'src/commands/a/b/CCommand.ts': showing(1) })
  symlinkSync('../Linked.ts', join(root, 'src/commands/LinkedCommand.ts'))
  symlinkSync('../far', join(root, 'src/commands/near'))
  symlinkSync('.', join(root, 'src/commands/circle'))
  const files = {
    '/linked': 'src/Linked.ts',
    '/near/b': 'src/far/BCommand.ts',
    '/a/b/c': 'src/commands/a/b/CCommand.ts',
  }
  for (const [path, file] of Object.entries(files)) {
    await shows(path, '1')
    for (const word of ['2', '3']) {
      writeFiles(root, { saved: showing(word) })
      renameSync(join(root, 'saved'), join(root, file))
      await shows(path, word)
    }
  }
})

t.test('CHOKIDAR_USEPOLLING watches by polling', async (t) => {
  process.env.CHOKIDAR_USEPOLLING = 'true'
  t.teardown(() => void delete process.env.CHOKIDAR_USEPOLLING)
  const { root, text } = await start(t, { 'ACommand.ts': showing(1) }, { watch: true })
  t.ok(process.getActiveResourcesInfo().includes('StatWatcher'))
  writeFiles(root, { 'src/commands/ACommand.ts': showing(22) })
  await t.resolves(until(async () => (await text('/a')) === '22'))
})
