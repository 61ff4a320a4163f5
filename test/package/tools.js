/** Coverage, test runners, debuggers and tracing see command files as they see any module. */
import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { commandFile, REPO, writeFiles } from '../support/folder.js'
import { until } from '../support/visitor.js'
import { must, serveInstalled, SLOW, starterWith } from './packed.js'

t.setTimeout(900_000)

// The newest that run on Node.js 20.
const cwd = await starterWith(
  'c8@12',
  'vitest@4',
  '@vitest/coverage-v8@4',
  '@opentelemetry/instrumentation@0.221',
  'nanoid@5',
)

writeFiles(cwd, {
  'src/errors.ts': 'export class Gone extends Error {}',
  'src/commands/GoneCommand.ts': commandFile({
    imports: "import { Gone } from '../errors.js'",
    process: 'return Promise.reject(new Gone())',
  }),
  'src/commands/IdCommand.ts': commandFile({
    imports: "import { nanoid } from 'nanoid'",
    process: '\nconst id: string = nanoid()\nreturn this.text(id)',
  }),
})

/** The share of a command's lines that ran, by the report of the last run. */
function linesCovered(name) {
  const summary = JSON.parse(readFileSync(join(cwd, 'coverage/coverage-summary.json')))
  return summary[join(cwd, `src/commands/${name}Command.ts`)].lines.pct
}

t.test('c8', SLOW, async (t) => {
  await must(cwd, 'npx', 'c8', '--include', 'src/**', '--reporter', 'json-summary', 'npm', 'test')
  t.equal(linesCovered('Search'), 100)
  t.ok(linesCovered('Id') < 100, 'a command that no test calls')
})

t.test("vitest with its defaults runs the docs' sample", SLOW, async (t) => {
  const [, sample] = /^```js\n([^]*?)^```/m.exec(
    readFileSync(join(REPO, 'docs/guides/tools/testing.md'), 'utf8'),
  )
  writeFiles(cwd, {
    'test/search.spec.js': sample,
    'test/errors.spec.ts': `import { createTestClient } from 'front-command/testing'
      import { expect, test, vi } from 'vitest'
      import { Gone } from '../src/errors.js'
      vi.mock('../src/shelf.js', () => ({ Shelf: class { findByTitle = () => [] } }))
      test('an error class is shared', async () => {
        const client = await createTestClient({ errors: [{ type: Gone, status: 410 }] })
        expect((await client.get('/gone')).status).toBe(410)
      })
      test('the config that the client reads sees mocks', async () => {
        expect((await (await createTestClient()).get('/search')).view).toBe('book-notfound')
      })`,
  })
  const coverage = ['--coverage', '--coverage.include', 'src/**', '--coverage.reporter', 'json-summary']
  const output = await must(
    cwd,
    'npx',
    'vitest',
    'run',
    'spec',
    '--no-color',
    '--testTimeout=60000',
    ...coverage,
  )
  t.match(output, /Tests +3 passed/)
  t.equal(linesCovered('Gone'), 100)
  t.equal(linesCovered('Id'), 0)
})

t.test("OpenTelemetry's hook patches a package that a command imports", SLOW, async (t) => {
  writeFiles(cwd, {
    'tracing.js': `import { register } from 'node:module'
      import { InstrumentationBase, InstrumentationNodeModuleDefinition } from '@opentelemetry/instrumentation'
      register('@opentelemetry/instrumentation/hook.mjs', import.meta.url)
      class Ids extends InstrumentationBase {
        init() {
          return new InstrumentationNodeModuleDefinition('nanoid', ['*'], (module) => {
            this._wrap(module, 'nanoid', () => () => 'traced')
            return module
          })
        }
      }
      new Ids('ids', '1', {})`,
  })
  for (const args of [[], ['--watch']]) {
    const server = await serveInstalled(t, cwd, { nodeFlags: ['--import', './tracing.js'], args })
    t.equal((await server.visitor.get('/id')).text, 'traced')
    if (args.length === 0) continue
    const file = 'src/commands/IdCommand.ts'
    writeFiles(cwd, { [file]: readFileSync(join(cwd, file), 'utf8').replace('text(id)', "text(id + '!')") })
    await t.resolves(
      until(async () => (await server.visitor.get('/id')).text === 'traced!'),
      'after a reload',
    )
  }
})

t.test('a breakpoint that is set by file holds', SLOW, async (t) => {
  writeFiles(cwd, {
    'src/commands/StopCommand.js': commandFile({ process: "\nreturn this.text('on')" }),
    'debugger.js': `import { Session } from 'node:inspector'
      import { isMainThread } from 'node:worker_threads'
      if (isMainThread) {
        const session = new Session()
        session.connect()
        session.post('Debugger.enable')
        const url = new URL('src/commands/StopCommand.js', import.meta.url).href
        session.post('Debugger.setBreakpointByUrl', { url, lineNumber: 4 })
        session.on('Debugger.paused', ({ params }) => console.log('paused in', params.callFrames[0].functionName))
        session.on('Debugger.scriptParsed', ({ params }) => params.sourceMapURL && console.log('mapped', params.url))
      }`,
  })
  const server = await serveInstalled(t, cwd, { nodeFlags: ['--import', './debugger.js'] })
  await server.visitor.get('/stop')
  await t.resolves(until(() => server.output.includes('paused in process')))
  t.match(server.output, /mapped file:.*IdCommand.ts\n/, 'TypeScript has its own URL and a source map')
})

t.test("the starter compiles and runs as the docs' commands say", SLOW, async (t) => {
  await must(cwd, 'npx', ...'tsc --noEmit false --module nodenext --rootDir . --outDir dist'.split(' '))
  for (const name of ['views', 'public'])
    cpSync(join(cwd, name), join(cwd, 'dist', name), { recursive: true })
  const { visitor } = await serveInstalled(t, cwd, { args: ['--config', 'dist/front.config.js'] })
  t.match((await visitor.get('/search?title=patterns')).text, 'Fowler')
})
