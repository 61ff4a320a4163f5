import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import t from 'tap'
import { needs } from './support/backends.js'
import { DOCS } from './support/docs.js'
import { project, REPO, writeFiles } from './support/folder.js'
import { cli, run } from './support/programs.js'

const read = (path) => readFileSync(join(REPO, path), 'utf8')
const PAGES = ['README.md', 'CHANGELOG.md', 'examples/helpdesk/README.md', ...DOCS]
const found = (text, pattern) => [...new Set(text.match(pattern))].sort()

const isOfExample = (file) => file.startsWith('examples/')

/** Each sample names its file on its first line. */
function samplesOf(page) {
  return [...read(page).matchAll(/^```(?:ts|hbs|dockerfile)\n([^]*?)^```/gm)].map(([, code]) => [
    /^(?:\/\/|\{\{!|#) (\S+)/.exec(code)[1],
    code,
  ])
}

// test/cli/check/mutations.test.js runs `check` on the same samples.
t.test(
  'the samples compile, and the tutorial and the tests among them run',
  needs('TypeScript'),
  async (t) => {
    const root = project()
    await cli(root, 'init')
    const samples = PAGES.flatMap((page) => samplesOf(page).map((sample) => [page, ...sample]))
    const configs = []
    for (const [page, file, code] of samples) {
      if (isOfExample(file)) continue
      const isOtherConfig = file === 'front.config.ts' && page !== 'docs/start/tutorial.md'
      if (isOtherConfig) configs.push(`src/config-${configs.length}.ts`)
      // A command with a format runs only under the config that has it.
      const place = isOtherConfig
        ? configs.at(-1)
        : code.includes("formats: ['xml']")
          ? file.replace('commands', 'with-xml')
          : file
      writeFiles(root, { [place]: isOtherConfig ? code.replaceAll("'./src/", "'./") : code })
    }
    t.match(await run(process.execPath, [join(REPO, 'node_modules/typescript/bin/tsc')], { cwd: root }), {
      code: 0,
      output: /^$/,
    })

    const xmlConfig = configs.find((file) => readFileSync(join(root, file), 'utf8').includes('xml'))
    // One process runs them all, since each start takes longer than its test.
    const tests = readdirSync(join(root, 'test')).map((name) => `import './test/${name}'`)
    writeFiles(root, {
      'all.ts': `${tests.join('\n')}
      import assert from 'node:assert/strict'
      import { test } from 'node:test'
      import { createTestClient } from 'front-command/testing'
      import base from './front.config.js'
      import xml from './${xmlConfig}'
      test('a format of your own', async () => {
        const client = await createTestClient({ ...xml, services: base.services, commands: 'src/with-xml' })
        assert.match((await client.get('/titles?format=xml')).text, /^<books><book>Patterns/)
      })`,
    })
    t.match(await run(process.execPath, ['--import', 'tsx', 'all.ts'], { cwd: root }), {
      code: 0,
      stdout: /pass 5/,
    })
  },
)

// test/package/helpdesk.js compiles and runs these files.
t.test("the samples from the example are its files' own text", async (t) => {
  const samples = PAGES.flatMap(samplesOf).filter(([file]) => isOfExample(file))
  t.ok(samples.length > 0)
  for (const [file, code] of samples) {
    const parts = code.replace(/.*\n/, '').split(/^ *\/\/ …\n/m)
    t.strictSame(
      parts.filter((part) => !read(file).includes(part)),
      [],
      file,
    )
  }
})

t.test('the reference has each config key, command option and built-in message', async (t) => {
  const rowsUnder = (heading) =>
    read('docs/reference/reference.md').split(`\n## ${heading}\n`)[1].split('\n## ')[0]
  const namesUnder = (heading) => found(rowsUnder(heading), /(?<=^\| [^|]*`)[\w.]+(?=`)/gm)
  const keysOf = (file, name) =>
    found(read(file).split(`const ${name} = `)[1].split(/^\}/m)[0], /(?<=^ {2}'?)[\w.]+(?='?:)/gm)
  t.strictSame(namesUnder('Config'), keysOf('src/core/api/config.ts', 'configSchema'))
  t.strictSame(namesUnder('Command options'), keysOf('src/core/api/options.ts', 'optionsSchema'))

  const { BUILT_IN_MESSAGES } = await import('../dist/core/i18n/built-in-messages.js')
  const [, locale] = /^```json\n([^]*?)^```/m.exec(rowsUnder('Built-in messages'))
  const messages = Object.entries(JSON.parse(locale).front).map(([key, text]) => [`front.${key}`, text])
  t.strictSame(Object.fromEntries(messages), BUILT_IN_MESSAGES.en)

  const ofStarter = Object.keys(JSON.parse(read('templates/init/locales/en.json')).front)
  t.strictSame(
    found(rowsUnder('Built-in messages').split('\n### ')[1], /(?<=`front\.)\w+/g),
    ofStarter.sort(),
  )
})

t.test('error codes and their page are in step', async (t) => {
  const sources = readdirSync(join(REPO, 'src'), { recursive: true }).filter(
    (name) => name.endsWith('.ts') && !name.endsWith('front-error.ts'),
  )
  const documented = found(read('docs/reference/errors.md'), /FC_[A-Z_]+/g)
  t.strictSame(
    found(sources.map((name) => read(`src/${name}`)).join(), /FC_[A-Z_]+/g),
    documented,
    'those that are used',
  )
  t.strictSame(
    found(read('src/core/base/front-error.ts'), /FC_[A-Z_]+/g),
    documented,
    'those that are declared',
  )
})

t.test('the exports are those of the reference', async (t) => {
  const rows = [...read('docs/reference/reference.md').matchAll(/^\| `(front-command[^`]*)` +\|([^|]*)/gm)]
  t.equal(rows.length, 5)
  for (const [, entry, values] of rows)
    t.strictSame(Object.keys(await import(entry)).sort(), found(values, /(?<=`)\w+(?=`)/g), entry)
})

t.test('links lead somewhere', async (t) => {
  const anchorsOf = (page) =>
    found(read(page), /(?<=^#+ ).*/gm).map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const broken = PAGES.flatMap((page) =>
    found(read(page), /(?<=\]\()[^)]+/g).filter((link) => {
      const [file, anchor] = link.split('#')
      const target = file ? join(dirname(page), file) : page
      return !existsSync(join(REPO, target)) || (anchor && !anchorsOf(target).includes(anchor))
    }),
  )
  t.strictSame(broken, [])
})

t.test('the front door leads to each page', async (t) => {
  const linked = found(read('docs/README.md'), /(?<=\]\()[^)#]+/g).map((link) => join('docs', link))
  t.strictSame(
    DOCS.filter((page) => page !== 'docs/README.md' && !linked.includes(page)),
    [],
  )
})

t.test('each page or source file that a comment, a message or a template names exists', async (t) => {
  const filesIn = (folder) =>
    readdirSync(join(REPO, folder), { recursive: true })
      .filter((name) => /\.(ts|js|hbs|md)$/.test(name))
      .map((name) => `${folder}/${name}`)
  const files = ['src', 'templates', 'scripts', 'bench/measures'].flatMap(filesIn)
  const named = [...files, 'editors/vscode/README.md', '.dependency-cruiser.cjs'].flatMap((file) =>
    found(read(file), /\b(?:docs\/[\w/-]+\.md|src\/core\/[\w/-]+\.ts)/g),
  )
  t.ok(named.length > 0)
  t.strictSame(
    named.filter((path) => !existsSync(join(REPO, path))),
    [],
  )
})
