/**
 * Runs the samples that need a package of their own, or a config of their own, against the real tools. The docs fence
 * them as `typescript` and `handlebars`, which test/docs.test.js leaves to this file.
 */
import { symlinkSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import pg from 'pg'
import t from 'tap'
import { needs, startPostgres } from '../support/backends.js'
import { openPage } from '../support/browser.js'
import { docsPage } from '../support/docs.js'
import { commandFile, emptyFolder, writeFiles } from '../support/folder.js'
import { HTML, until } from '../support/visitor.js'
import { install, INSTALLED_CLI, must, pack, serveInstalled, SLOW } from './packed.js'

t.setTimeout(900_000)

const installed = emptyFolder()
const PACKAGES = [
  'zod',
  'fastify',
  'typescript@5.9',
  '@types/node@20',
  'pg@8',
  '@types/pg@8',
  'vite@8',
  'prom-client@15',
]
const TRACING = ['@opentelemetry/api@1', '@opentelemetry/sdk-trace-node@2']
await install(installed, await pack(), ...PACKAGES, ...TRACING, 'rss-parser@3', 'sitemap@8')
const require = createRequire(join(installed, 'package.json'))

/** An application of a page's samples and these files. */
function applicationOf(page, files) {
  const cwd = emptyFolder()
  const text = docsPage(page)
  const samples = [...text.matchAll(/^```(?:typescript|handlebars)\n((?:\/\/|\{\{!) (\S+)[^]*?)^```/gm)]
  symlinkSync(join(installed, 'node_modules'), join(cwd, 'node_modules'))
  writeFiles(cwd, {
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({
      compilerOptions: {
        strict: true,
        noEmit: true,
        skipLibCheck: true,
        target: 'es2023',
        module: 'nodenext',
      },
    }),
    ...Object.fromEntries(samples.map(([, code, file]) => [file, code])),
    ...files,
  })
  return cwd
}

async function checkAndServe(t, cwd, env) {
  await must(cwd, process.execPath, 'node_modules/typescript/bin/tsc')
  await must(cwd, process.execPath, INSTALLED_CLI, 'check')
  return serveInstalled(t, cwd, { env })
}

t.test('a feed and a sitemap', SLOW, async (t) => {
  const title = 'Tom & <Jerry> ]]>'
  const cwd = applicationOf('mail-and-feeds.md', {
    'src/commands/SearchCommand.ts': commandFile({
      options: '{ input: z.object({ title: z.string().optional() }) }',
      process: 'return this.json(this.input)',
    }),
    'views/layouts/main.hbs': '<html>{{{body}}}</html>',
    'front.config.ts': `import { defineConfig } from 'front-command'
      const shelf = { findByTitle: (_title: string) => [{ title: '${title}' }, { title: 'Bell\\x07' }] }
      declare module 'front-command' { interface Services { shelf: typeof shelf } }
      export default defineConfig({ origin: 'https://books.test', services: () => ({ shelf }) })`,
  })
  const { url, visitor } = await checkAndServe(t, cwd)
  const feed = await new (require('rss-parser'))().parseURL(new URL('/feed.xml', url).href)
  t.strictSame(
    feed.items.map((item) => item.title),
    [title, 'Bell\ufffd'],
  )
  const entries = await require('sitemap').parseSitemap(
    Readable.from([(await visitor.get('/sitemap.xml')).text]),
  )
  const link = `https://books.test/search?title=${encodeURIComponent(title)}`
  t.strictSame([feed.items[0].link, entries[0].url, entries.length], [link, link, 2])
})

t.test('a Vite build', { ...SLOW, ...needs('Chromium') }, async (t) => {
  const cwd = applicationOf('static-files.md', {
    'client/main.js': `import './main.css'
      export const shared = { runs: (window.runs = (window.runs ?? 0) + 1) }
      window.shared = shared
      import('./lazy.js')`,
    'client/lazy.js': "import { shared } from './main.js'\nwindow.lazy = shared.runs",
    'client/main.css': 'body { margin: 7px }',
    'public/favicon.ico': '',
    'views/home.hbs': '<!doctype html>{{> bundle}}<p>Home</p>',
    'src/commands/HomeCommand.ts': commandFile({ process: "return this.forward('home')" }),
  })
  await must(cwd, process.execPath, 'node_modules/vite/bin/vite.js', 'build')
  const { url } = await checkAndServe(t, cwd)
  const { page, complaints } = await openPage(t, url)
  const policies = []
  page.on(
    'response',
    (answer) => answer.url().includes('/build/') && policies.push(answer.headers()['cache-control']),
  )
  await page.goto('/home')
  await until(() => page.evaluate('window.lazy'))
  t.strictSame(await page.evaluate('[window.runs, getComputedStyle(document.body).margin]'), [1, '7px'])
  t.strictSame([...new Set(policies)], ['public, max-age=31536000, immutable'])
  t.strictSame(complaints, [])
})

t.test('Prometheus and OpenTelemetry', SLOW, async (t) => {
  const cwd = applicationOf('observability.md', {
    'src/commands/BookCommand.ts': commandFile({
      imports: "import { trace } from '@opentelemetry/api'",
      options: "{ path: '/books/:id' }",
      process: `await new Promise(setImmediate)
        trace.getTracer('shelf').startSpan('find').end()
        if (this.request.params.id === '3') throw new Error('Broken')
        return this.text('')`,
    }),
    'src/commands/SpansCommand.ts': commandFile({
      imports: "import { exporter } from '../sdk.js'",
      process: `return this.json(exporter.getFinishedSpans().map((span) => ({
        name: span.name, status: span.status.code, id: span.spanContext().spanId, parent: span.parentSpanContext?.spanId })))`,
    }),
    'src/sdk.ts': `import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node'
      export const exporter = new InMemorySpanExporter()
      new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register()`,
    'front.config.ts': `import { defineConfig } from 'front-command'
      import './src/sdk.js'
      import { metrics } from './src/metrics.js'
      import { tracing } from './src/tracing.js'
      export default defineConfig({ filters: [tracing, metrics], auth: { bearer: () => ({ id: 1, roles: ['monitor'] }) } })`,
  })
  const { visitor } = await checkAndServe(t, cwd)
  await visitor.get('/books/1', { traceparent: `00-${'a'.repeat(32)}-${'b'.repeat(16)}-01` })
  for (const path of ['/books/2', '/books/3', '/nothing']) await visitor.get(path)

  const spans = (await visitor.get('/spans')).json()
  t.strictSame(
    spans.filter(({ name }) => name !== 'find').map(({ name, status }) => `${name} ${status}`),
    ['GET /books/:id 0', 'GET /books/:id 0', 'GET /books/:id 2', 'GET /* 0'],
  )
  t.strictSame([spans[0].parent, spans[1].parent], [spans[1].id, 'b'.repeat(16)])

  t.equal((await visitor.get('/metrics')).status, 401)
  const { text } = await visitor.get('/metrics', { authorization: 'Bearer a' })
  t.match(text, 'http_request_duration_seconds_count{method="GET",route="/books/:id",status="200"} 2')
  t.match(text, 'http_request_duration_seconds_count{method="GET",route="/*",status="404"} 1')
})

t.test('a transaction on PostgreSQL', { ...SLOW, ...needs('PostgreSQL') }, async (t) => {
  const cwd = applicationOf('transactions.md', {
    'views/add.hbs': '[{{@flash.notice}}]{{#formFor}}{{inputFor "text"}}{{/formFor}}',
    'src/commands/AddCommand.ts': commandFile({
      options: "{ form: 'add', once: true, input: z.object({ text: z.string() }) }",
      process: `const { db } = this.services
        const { text } = this.input
        await db.query('insert into notes values ($1)', [text])
        this.flash('notice', 'Saved.')
        if (text === 'error') throw new Error('Broken')
        if (text === 'no commit') await db.query('insert into notes values ($1)', [text])
        if (text === 'caught') await db.query('select 1 / 0').catch(() => {})
        if (text === 'cut off') await db.query('select pg_terminate_backend(pg_backend_pid())')
        return text === 'reject' ? this.reject({ text: 'Not that.' }) : this.redirect('Add')`,
    }),
    'src/commands/HookCommand.ts': `import { FrontCommand } from 'front-command'
      export default FrontCommand.adapt(async (request, { services }) => {
        const status = Number(await request.text())
        await services.db.query("insert into notes values ('event')")
        return new Response('Own words', { status, headers: { 'retry-after': '9' } })
      }, { methods: ['POST'] })`,
    'src/commands/FindCommand.ts': commandFile({
      options: '{ input: z.object({ id: z.int().default(1), q: z.string().optional() }) }',
      process: `const { id, q } = this.input
        return this.json((await this.services.db.query('select $1::integer, $2::text', [id, q])).rowCount)`,
    }),
    'src/commands/OwnerCommand.ts': commandFile({
      options: `{ path: '/owners/:id', input: z.object({ id: z.int32() }),
        load: async ({ input, services }) => services.db.query('select $1::integer', [input.id]) }`,
      process: 'return this.json(this.input)',
    }),
  })
  const { url } = await startPostgres(t)
  const client = new pg.Client(url)
  await client.connect()
  await client.query('create table notes (text text unique deferrable initially deferred)')
  const rows = async () => (await client.query('select text from notes')).rows
  const { visitor } = await checkAndServe(t, cwd, { DATABASE_URL: url })
  const { token: _token } = await visitor.get('/add', HTML)

  for (const text of ['error', 'reject', 'no commit', 'caught', 'cut off']) {
    const answer = await visitor.post('/add', { text, _token }, HTML)
    t.equal(answer.status, text === 'reject' ? 422 : 500, text)
    t.match(answer.text, new RegExp(`^\\[\\].*value="${text}"`, 's'))
    t.strictSame(await rows(), [])
  }
  t.equal((await visitor.post('/add', { text: 'fine', _token }, HTML)).status, 303)
  t.match((await visitor.get('/add', HTML)).text, '[Saved.]')
  t.strictSame(await rows(), [{ text: 'fine' }])

  for (const status of [503, 429, 200]) {
    const answer = await visitor.send('POST', '/hook', { body: String(status) })
    t.match(answer, { status, text: 'Own words', headers: { 'retry-after': '9' } })
    t.equal((await rows()).length, status === 200 ? 2 : 1, 'only a success commits')
  }
  const statuses = {
    '/find': 200,
    '/find?id=99999999999': 422,
    '/find?q=%00': 422,
    '/owners/7': 200,
    '/owners/99999999999': 404,
  }
  for (const [path, status] of Object.entries(statuses))
    t.equal((await visitor.get(path)).status, status, path)
  await client.end()
})
