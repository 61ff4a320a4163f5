import { readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { fileNeeds } from '../../support/backends.js'
import { commandFile, project, REPO, writeFiles } from '../../support/folder.js'
import { cli } from '../../support/programs.js'
import { until } from '../../support/visitor.js'
import { Editor } from './editor.js'

fileNeeds('TypeScript')

const CONFIG = 'front.config.js'
const COMMAND = 'src/commands/PageCommand.js'
const VIEW = 'views/page.hbs'
const commandWith = (imports = '') => commandFile({ imports, process: "return this.forward('page')" })
const FILES = {
  [CONFIG]: 'export default {}',
  'src/commands/OtherCommand.js': commandFile({}),
  [COMMAND]: commandWith(),
  'src/commands/ZetaCommand.js': commandFile({}),
  [VIEW]: '{{urlFor "Pgae"}}',
}
const BLOCK = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)'

async function open(t, files, options) {
  const editor = await Editor.start(project(files), options)
  t.teardown(() => editor.child.exitCode === null && editor.child.signalCode === null && editor.stop())
  return editor
}

/** All but the note that the commands are JavaScript. */
const linesOf = ({ diagnostics }) =>
  [...diagnostics]
    .flatMap(([file, all]) => all.map(({ range, message }) => `${file}:${range.start.line + 1} ${message}`))
    .filter((line) => !line.includes('are JavaScript'))

async function shows(t, editor, ...patterns) {
  const fits = (lines) =>
    lines.length === patterns.length && patterns.every((one) => lines.some((line) => one.test(line)))
  await editor.until(() => fits(linesOf(editor)))
  t.pass(patterns.join(' '))
}
const AT_WORK = /^views\/page.hbs:1 the command "Pgae"/
const AS_LAST_LOADED = /^views\/page.hbs:1 With the code as last loaded: the command "Pgae"/

t.test('what does not load is marked until it is edited, and the other marks stay', async (t) => {
  const editor = await open(t, { ...FILES, [CONFIG]: '\nexport default {' })
  await shows(t, editor, /^front.config.js:2 FC_CONFIG_INVALID/)
  t.strictSame(await editor.ask('completion', editor.type('views/other.hbs', '{{‸')), [])
  editor.closeAll()

  for (const [file, text, expected] of [
    [CONFIG, 'export default { hoem: 1 }', /^front.config.js:1 FC_CONFIG_INVALID.*hoem/],
    [
      COMMAND,
      commandWith("throw new Error('No database.')"),
      /^src\/commands\/PageCommand.js:2 .*No database/,
    ],
    [
      COMMAND,
      commandWith('process.exit(3)'),
      /^src\/commands\/PageCommand.js:1 .*ends the process \(exit code 3\)/,
    ],
  ]) {
    writeFiles(editor.root, FILES)
    await shows(t, editor, AT_WORK)
    writeFiles(editor.root, { [file]: text })
    const other = file === CONFIG ? AS_LAST_LOADED : AT_WORK
    await shows(t, editor, expected, other)
    editor.type(file, FILES[file])
    await editor.until(() => !linesOf(editor).some((line) => expected.test(line)))
    const items = await editor.ask('completion', editor.type(VIEW, '{{urlFor "‸'))
    t.strictSame(
      items.map(({ label }) => label),
      ['Other', 'Page', 'Zeta'],
      'completion goes on meanwhile',
    )
    editor.closeAll()
  }
  writeFiles(editor.root, FILES)
  await shows(t, editor, AT_WORK)

  const noise = `console.log('Content-Length: 2\\r\\n\\r\\n{}'); console.error('Hello'); process.send?.(null)
    import { writeSync } from 'node:fs'; writeSync(1, 'raw'); Promise.reject(new Error('Nobody waits.'))`
  writeFiles(editor.root, { [COMMAND]: commandWith(noise) })
  await shows(t, editor, AT_WORK, /^src\/commands\/PageCommand.js:2 This prints while the file loads/)
  await until(() => /Hello[^]*raw/.test(editor.log))
  writeFiles(editor.root, FILES)
  await shows(t, editor, AT_WORK)
  t.equal(await editor.stop(), 0)
})

t.test('code that never finishes loading is named', async (t) => {
  const cases = [
    [COMMAND, commandWith('await new Promise(() => {})')],
    [COMMAND, commandWith(BLOCK)],
    [CONFIG, `${BLOCK}\nexport default {}`],
  ]
  const each = cases.map(async ([file, text]) => {
    const editor = await open(t, { ...FILES, [file]: text }, { loadTimeout: 4000 })
    await shows(
      t,
      editor,
      new RegExp(`^${file}:1 This file, .* has not finished loading after \\d+ s`),
      ...(file === CONFIG ? [] : [AT_WORK]),
    )
    t.equal((await editor.ask('hover', editor.find(VIEW, 'url‸For'))) === null, file === CONFIG)
    writeFiles(editor.root, FILES)
    await shows(t, editor, AT_WORK)
  })
  await Promise.all(each)
})

t.test('an analysis that is stuck does not outlive a server that was killed', async (t) => {
  const editor = await open(t, { [CONFIG]: `console.log('stuck'); ${BLOCK}` })
  await until(() => editor.log.includes('stuck'), 120_000)
  editor.child.kill('SIGKILL')
  // The analysis shares the server's standard error, which closes when both have ended.
  t.strictSame(await editor.closed, [null, 'SIGKILL'])
})

t.test('without TypeScript it says so, until that is installed', async (t) => {
  const editor = await open(t, {
    'front.config.ts': 'export default {}',
    'src/commands/PageCommand.ts': commandFile({ process: "return this.forward('page', { name: 1 })" }),
    [VIEW]: '{{title}}',
  })
  await shows(t, editor, /^front.config.ts:1 .*TypeScript is not installed/)
  const at = editor.find('src/commands/PageCommand.ts', "'pa‸ge'")
  t.match(
    await editor.ask('definition', at),
    [{ uri: editor.uriOf(VIEW) }],
    'literal names still lead to files',
  )
  await t.rejects(editor.ask('rename', { ...at, newName: 'other' }), /not all uses are known without types/)

  symlinkSync(join(REPO, 'node_modules/typescript'), join(editor.root, 'node_modules/typescript'))
  await shows(t, editor, /^views\/page.hbs:1 "title" does not exist/)
})

t.test('it reports what `check` does', async (t) => {
  const files = {
    ...FILES,
    [CONFIG]: "export default { auth: { rules: { Nobody: 'user' } } }",
    [VIEW]: `${readFileSync(join(REPO, 'views/layouts/main.hbs'), 'utf8')}\n{{> gone}} {{! check-ignore }}`,
    'locales/en.json': '{ "hello": "Hello" }',
    'locales/de.json': '{}',
    'front.access.json': '{ "Gone": "public" }',
  }
  const editor = await open(t, files)
  const { findings } = JSON.parse((await cli(editor.root, 'check', '--format', 'json')).stdout)
  editor.type(VIEW, files[VIEW])
  await editor.diagnosticsOf(VIEW)
  await editor.ask('hover', editor.find(VIEW, '‸{{'))
  const expected = findings.map(({ file = CONFIG, line = 1, message }) => `${file}:${line} ${message}`)
  t.ok(new Set(findings.map(({ kind }) => kind)).size >= 5, 'of many kinds')
  t.strictSame(linesOf(editor).sort(), expected.sort())
})
