/** The package as other package managers install it, by the lines of docs/running/deployment.md. */
import { spawn } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import t from 'tap'
import { commandFile, emptyFolder, REPO, writeFiles } from '../support/folder.js'
import { environment, run, startProgram } from '../support/programs.js'
import { samplesIn } from '../support/recipes.js'
import { until } from '../support/visitor.js'
import { INSTALLED_CLI, install, must, pack, SLOW, starterWith } from './packed.js'

t.setTimeout(900_000)

const MANAGERS = { 'pnpm 12': 'pnpm@12', 'Yarn 1': 'yarn@1', 'Yarn 4': '@yarnpkg/cli-dist@4' }
const recipes = samplesIn('deployment.md', 'sh').flatMap((sample) => sample.split('\n\n'))
const tarball = await pack()
const registry = (await must(REPO, 'npm', 'config', 'get', 'registry')).trim()

async function environmentWith(manager) {
  const folder = emptyFolder()
  await install(folder, manager)
  return {
    PATH: join(folder, 'node_modules/.bin') + delimiter + process.env.PATH,
    // Yarn 4 reads none of npm's settings, and refuses those of Yarn 1.
    ...(manager.startsWith('@yarnpkg')
      ? {
          YARN_NPM_REGISTRY_SERVER: registry,
          YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
          YARN_ENABLE_TELEMETRY: '0',
          YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
          YARN_GLOBAL_FOLDER: join(folder, 'global'),
        }
      : { YARN_REGISTRY: registry }),
  }
}

for (const [name, manager] of Object.entries(MANAGERS)) {
  t.test(name, SLOW, async (t) => {
    const where = { cwd: emptyFolder(), env: await environmentWith(manager) }
    const program = name.split(' ')[0].toLowerCase()
    writeFiles(where.cwd, {
      'package.json': '{ "type": "module" }',
      'front.config.ts': `export default {
        assets: { '/htmx.js': 'htmx.org/dist/htmx.min.js', '/css/': 'bootstrap/dist/css', '/buffer.js': 'buffer/index.js' },
      }`,
      'src/commands/HelloCommand.ts': commandFile("return this.text('Hello' as string)"),
    })
    const recipe = recipes.find((text) => text.startsWith(`# ${name}`))
    const script = `${recipe.replace(/path\/to\/\S+/, tarball)}\n${program} add zod htmx.org bootstrap buffer`
    t.match(await run('sh', ['-ec', script], where), { code: 0 })

    const start = program === 'pnpm' ? ['exec', 'front-command'] : ['front-command']
    const server = await startProgram(t, program, [...start, 'serve', '--port', '0'], where)
    const { pid } = await logLineOf(server)
    // Not each manager hands a signal on.
    t.teardown(() => process.kill(pid))
    t.equal((await server.visitor.get('/hello')).text, 'Hello')
    t.match(await server.visitor.get('/htmx.js'), { status: 200, text: /htmx/ })
    t.match(await server.visitor.get('/css/bootstrap.min.css'), { status: 200, text: /Bootstrap/ })
    t.match(await server.visitor.get('/buffer.js'), { status: 200, text: /Buffer/ })

    await t.test('check and the language server read types, and a build runs', SLOW, async (t) => {
      t.match(await run(program, ['add', '-D', 'typescript@5.9'], where), { code: 0 })
      writeFiles(where.cwd, {
        'src/commands/PageCommand.ts': commandFile({
          imports: "import { Buffer } from 'buffer/index.js'",
          process: "return this.forward('page', { title: Buffer.from('Hi').toString('hex') })",
        }),
        'views/page.hbs': '{{titel}}',
      })
      t.match(await run(program, [...start, 'check'], where), { code: 1, output: /page.hbs:1.*titel/ })
      t.match(await firstDiagnostics(program, start, where), 'titel')
      writeFiles(where.cwd, { 'views/page.hbs': '{{title}}' })
      t.match(await run(program, [...start, 'build'], where), { code: 0, output: 'installed: buffer.' })

      // Under Plug'n'Play, only Yarn's own `node` finds packages.
      const [file, ...args] = program === 'yarn' ? ['yarn', 'node'] : ['node']
      const built = await startProgram(t, file, [...args, 'dist/server.js', '--port', '0'], where)
      const { pid } = await logLineOf(built)
      t.teardown(() => process.kill(pid))
      t.equal((await built.visitor.get('/page')).text, '4869')
      t.match(await built.visitor.get('/htmx.js'), { status: 200, text: /htmx/ })
    })
  })
}

t.test("a production install has neither TypeScript nor the language server's packages", SLOW, async (t) => {
  const cwd = await starterWith()
  await must(cwd, 'npm', 'run', 'build')
  await must(cwd, 'npm', 'ci', '--omit=dev')
  const installed = readdirSync(join(cwd, 'node_modules'))
  t.strictSame(
    installed.filter((name) => /^(typescript|vscode-|jsonc-)/.test(name)),
    [],
  )
  const server = await startProgram(t, process.execPath, ['dist/server.js', '--port', '0'], { cwd })
  t.match((await server.visitor.get('/search?title=patterns')).text, 'Fowler')
})

/** The first errors that the installed language server reports, as it sends them. */
async function firstDiagnostics(program, start, { cwd, env }) {
  const child = spawn(program, [...start, 'lsp', '--stdio'], { cwd, env: environment(env) })
  let output = ''
  child.stdout.on('data', (chunk) => (output += chunk))
  function send(message) {
    const body = JSON.stringify({ jsonrpc: '2.0', ...message })
    child.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`)
  }
  try {
    const params = {
      rootUri: pathToFileURL(cwd).href,
      capabilities: {},
      initializationOptions: { loadTimeout: 300_000 },
    }
    send({ id: 1, method: 'initialize', params })
    await until(() => output.includes('capabilities'), 120_000)
    send({ method: 'initialized', params: {} })
    return await until(() => /"diagnostics":\[\{.*/.exec(output)?.[0], 120_000)
  } finally {
    child.stdin.end()
  }
}

async function logLineOf(server) {
  await server.visitor.get('/')
  return JSON.parse(await until(() => /^\{.*"pid".*\}$/m.exec(server.output)?.[0]))
}

t.test("beside TypeScript 7, check's advice works and leaves tsc alone", SLOW, async (t) => {
  const cwd = await starterWith('typescript@7')
  const check = async () => (await run(process.execPath, [INSTALLED_CLI, 'check'], { cwd })).output
  const [, advice] = /has no compiler API. Run "npm ([^"]+)"/.exec(await check())
  await must(cwd, 'npm', ...advice.split(' '))
  t.match(await must(cwd, 'npx', 'tsc', '--version'), /^Version 7\./)
  await must(cwd, 'npm', 'ci')
  t.match(await must(cwd, 'npx', 'tsc', '--version'), /^Version 7\./, 'also on the next machine')
  const output = await check()
  t.match(output, 'No problems found')
  t.notMatch(output, 'TypeScript')
})
