/** Modules whose top-level await is slow, or never ends. The tests wait side by side. */
import { spawn } from 'node:child_process'
import { join } from 'node:path'
import t from 'tap'
import { startApp } from '../../support/app.js'
import { fileNeeds } from '../../support/backends.js'
import { commandFile, project, REPO, writeFiles } from '../../support/folder.js'
import { cli, environment } from '../../support/programs.js'
import { gate, until } from '../../support/visitor.js'

fileNeeds('serve')
t.jobs = 8

const FOR_EVER = 'await new Promise(() => {})'
const saying = (text, imports) => commandFile({ imports, process: `return this.text('${text}')` })
const A = 'src/commands/ACommand.ts'

/** All of them start at once, which may take longer than Fastify gives a plugin. */
const start = (t, config) =>
  startApp(t, { files: { [A]: saying('good') }, fastify: { pluginTimeout: 0 }, ...config })

/** Unlike `serve` of the test support, it does not wait for the start. */
function launch(t, cwd, ...args) {
  const command = [join(REPO, 'dist/cli/main.js'), 'serve', '--port', '0', ...args]
  const child = spawn(process.execPath, command, { cwd, env: environment() })
  t.teardown(() => void child.kill('SIGKILL'))
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk))
  return (pattern) => until(() => pattern.exec(output), 60_000)
}

t.test('a start that nothing can end fails, and names the await', async (t) => {
  const files = { [A]: saying('a', "import '../db.js'"), 'src/db.ts': `export {}\n\n${FOR_EVER}` }
  t.match(await cli(project({ ...files, 'src/commands/BCommand.ts': saying('b') }), 'serve', '--port', '0'), {
    code: 1,
    stderr: /^FC_COMMAND_LOAD: src\/db.ts:3: A top-level await.* can never end.\n$/,
  })
  t.match(await cli(project({ 'front.config.js': `\n${FOR_EVER}\nexport default {}` }), 'list'), {
    code: 1,
    stderr: /^FC_CONFIG_INVALID: front.config.js does not load. front.config.js:2: .* can never end/,
  })
})

t.test('a slow start is reported twice, and still ends well', async (t) => {
  const imports = `import fs from 'node:fs'
while (!fs.existsSync('ready')) await new Promise((resolve) => setTimeout(resolve, 50))`
  const cwd = project({ 'src/commands/ACommand.js': saying('slow', imports) })
  const printed = launch(t, cwd)
  await printed(/"level":40.*ACommand.js:3: Not loaded after 5 s/)
  await printed(/"level":50.*ACommand.js:3: Not loaded after 20 s/)
  writeFiles(cwd, { ready: '' })
  const [, url] = await printed(/serving at (\S+)\n/)
  t.equal(await (await fetch(`${url}a`)).text(), 'slow')
})

t.test('under --watch, a repair lets a start go on', async (t) => {
  const cwd = project({ [A]: saying('stuck', `setInterval(() => {}, 1000)\n${FOR_EVER}`) })
  const printed = launch(t, cwd, '--watch')
  await printed(/ACommand.ts:3: Not loaded after/)
  writeFiles(cwd, { [A]: saying('repaired') })
  const [, url] = await printed(/serving at (\S+)\n/)
  t.equal(await (await fetch(`${url}a`)).text(), 'repaired')
})

t.test('a reload that never ends is logged, and the repair loads', async (t) => {
  const { root, logs, visitor } = await start(t, { watch: true })
  const text = async () => (await visitor.get('/a')).text
  writeFiles(root, { [A]: saying('stuck', FOR_EVER) })
  const line = await until(() => logs.find(({ level }) => level === 50), 60_000)
  t.match(line.msg, /^The last good registry keeps serving.*ACommand.ts:2: Not loaded after 5 s/)
  t.equal(await text(), 'good')
  writeFiles(root, { [A]: saying('repaired') })
  await until(async () => (await text()) === 'repaired')
  t.equal(logs.filter(({ level }) => level === 50).length, 1)
})

for (const helper of ['src/commands/helper.ts', 'src/outside.ts']) {
  t.test(`a reload that waits for ${helper} ends with the one that has the repair`, async (t) => {
    const { app, root, visitor } = await start(t)
    const begun = (globalThis[helper] = gate())
    writeFiles(root, {
      [A]: saying('new', `import '../../${helper}'`),
      [helper]: `globalThis['${helper}'].open()\nexport {}\n${FOR_EVER}`,
    })
    const waiting = app.frontCommand.reload()
    await begun
    writeFiles(root, { [helper]: 'export {}' })
    await Promise.all([waiting, app.frontCommand.reload()])
    t.equal((await visitor.get('/a')).text, 'new')
  })
}

t.test('a slow module that later reloads overtake runs once, and is published', async (t) => {
  const { app, root, visitor } = await start(t)
  const slow = (globalThis.slow = { runs: 0, may: gate(), other: gate() })
  writeFiles(root, { [A]: saying('slow', 'slow.runs++; await slow.may') })
  const first = app.frontCommand.reload()
  await until(() => slow.runs > 0)
  writeFiles(root, { 'src/commands/BCommand.ts': saying('b', 'slow.other.open()') })
  const second = app.frontCommand.reload()
  await slow.other
  slow.may.open()
  await Promise.all([first, second])
  t.strictSame([(await visitor.get('/a')).text, (await visitor.get('/b')).text, slow.runs], ['slow', 'b', 1])
})

t.test('a command that throws is reported, though another never loads', async (t) => {
  const { app, root } = await start(t)
  writeFiles(root, {
    [A]: saying('stuck', FOR_EVER),
    'src/commands/BCommand.ts': saying('b', "throw new Error('at load')"),
  })
  await t.rejects(app.frontCommand.reload(), /BCommand.ts:2: at load/)
})
