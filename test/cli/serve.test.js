import { once } from 'node:events'
import t from 'tap'
import { commandFile, project, writeFiles } from '../support/folder.js'
import { fileNeeds, freePort } from '../support/backends.js'
import { cli, serve, startProgram } from '../support/programs.js'
import { HTML, until } from '../support/visitor.js'

fileNeeds('serve')

const files = {
  'src/commands/WhoCommand.ts': commandFile(
    'return this.json([this.request.ip, this.request.secure, this.urlFor("Who")])',
  ),
  'src/commands/SlowCommand.ts': commandFile(
    `this.log.info('began'); await new Promise((done) => process.once('SIGTERM', () => setTimeout(done, 400))); return this.text('finished')`,
  ),
  'src/commands/FailCommand.ts': commandFile("throw new Error('the cause')"),
  'src/commands/PageCommand.ts': commandFile(
    "return this.forward(this.request.query.view ?? 'page', { title: 'x' })",
  ),
  'views/page.hbs': '<body>\n{{titel}}{{#if absent}}{{/if}}</body>',
  'views/broken.hbs': 'one\ntwo {{urlFor "Nowhere"}}',
}

t.test('flags, and nothing of dev', async (t) => {
  const cwd = project(files)
  const server = await serve(t, { cwd, args: ['--trust-proxy', '--base-path', '/shop'] })
  const { visitor, url } = server
  t.match(url, /^http:\/\/127.0.0.1:\d+\/shop\/$/)
  const proxied = { 'x-forwarded-for': '198.51.100.1, 203.0.113.9', 'x-forwarded-proto': 'https' }
  t.strictSame((await visitor.get('/shop/who', proxied)).json(), ['203.0.113.9', true, '/shop/who'])
  t.equal((await visitor.get('/')).headers.location, '/shop/')
  t.match(await visitor.get('/shop/%C0'), { status: 400, text: '<h1>400' })
  const failed = await visitor.get('/shop/fail')
  t.notMatch(
    failed.text + (await visitor.get('/shop/whoo')).text + (await visitor.get('/shop/page')).text,
    /the cause|Did you mean|script/,
  )
  t.notOk(failed.headers['server-timing'])
  t.equal((await visitor.get('/shop/_front/refresh.js')).status, 404)
  await until(() => server.output.includes('refresh.js'))
  t.equal(
    server.output.split('\n').filter((line) => line.includes(`"${failed.headers['x-request-id']}"`)).length,
    1,
    'one line a request',
  )

  t.match(await cli(cwd, 'serve', '--port', new URL(url).port), {
    code: 1,
    stderr: /^FC_LISTEN_FAILED: Port \d+ .* already in use.*--port/,
  })
  t.match(await cli(cwd, 'serve', '--port', 'eighty'), { code: 2, stderr: /port must be a number/ })
})

t.test('SIGTERM lets a running request finish', async (t) => {
  const server = await serve(t, { cwd: project(files) })
  t.strictSame(
    (await server.visitor.get('/who', { 'x-forwarded-for': '203.0.113.9' })).json()[0],
    '127.0.0.1',
    'no proxy is trusted by default',
  )
  const idle = await server.visitor.open('')
  const running = server.visitor.get('/slow')
  await until(() => server.output.includes('began'))
  const [[code], response] = await Promise.all([server.stop('SIGTERM'), running, once(idle, 'close')])
  t.strictSame([code, response.text], [0, 'finished'])
})

t.test('SIGTERM loses no request that is waiting to be accepted', async (t) => {
  const busy = "this.log.info('began'); while (!existsSync('go')); return this.text('')"
  const cwd = project({
    ...files,
    'src/commands/BusyCommand.ts': commandFile(busy, '{}', "import { existsSync } from 'node:fs'"),
  })
  const server = await serve(t, { cwd })
  const running = server.visitor.get('/busy')
  await until(() => server.output.includes('began'))
  const sockets = await Promise.all(
    Array.from({ length: 30 }, () => server.visitor.open('GET /who HTTP/1.1\r\nHost: x\r\n\r\n')),
  )
  const closed = sockets.map((socket) => new Promise((resolve) => socket.once('close', resolve)))
  const exited = server.stop('SIGTERM')
  writeFiles(cwd, { go: '' })
  await Promise.all([running, exited, ...closed])
  t.equal(sockets.filter(({ received }) => received.startsWith('HTTP/1.1 200')).length, 30)
})

t.test('under npm, PORT counts and SIGTERM reaches the server', async (t) => {
  const scripts = { start: 'node node_modules/front-command/dist/cli/main.js serve' }
  const PORT = String(await freePort())
  const server = await startProgram(t, 'npm', ['start'], {
    cwd: project({ 'package.json': JSON.stringify({ scripts }) }),
    env: { PORT },
  })
  t.equal(server.url, `http://127.0.0.1:${PORT}/`)
  await server.stop('SIGTERM')
  await t.rejects(server.visitor.get('/'), { code: 'ECONNREFUSED' })
})

t.test('dev', async (t) => {
  const config = (word) =>
    `export default { filters: [async (_, next) => { const response = await next(); response.headers['x-word'] = '${word}'; return response }] }`
  const cwd = project({ ...files, 'front.config.ts': config('first') })
  const server = await serve(t, { cwd, subcommand: 'dev' })
  const browser = server.newVisitor(HTML)

  t.match(await browser.get('/page'), {
    text: /refresh.js.*<\/body>/,
    headers: { 'server-timing': /^resolve;dur=.*guard;.*bind;.*process;.*render;dur=/ },
  })
  await until(() => server.output.includes('FC_FIELD_MISSING'))
  t.match(server.output, /views\/page.hbs:2: the model has no \\"titel\\". Did you mean \\"title/)
  t.notMatch(server.output, 'absent')
  t.match(
    (await browser.get('/fail')).text,
    /the cause[^]*src\/commands\/FailCommand.ts:4<[^]*<mark> +4 +async process/,
  )
  t.match((await browser.get('/page?view=broken')).text, /views\/broken.hbs:2<[^]*<mark> +2 +two/)
  for (const path of ['/whoo', '/?command=Whoo'])
    t.match((await browser.get(path)).text, 'Did you mean <a href="/who">')

  const shows = async (text) => (await browser.get('/page')).text.includes(text)
  writeFiles(cwd, { 'views/new.hbs': '{{#if a}}' })
  t.ok(await until(() => shows('FC_TEMPLATE_SYNTAX: views/new.hbs:1')), 'a page tells of a failed reload')
  writeFiles(cwd, { 'views/new.hbs': '' })
  t.ok(await until(async () => !(await shows('<dialog'))), 'until it is mended')

  writeFiles(cwd, { 'front.config.ts': 'export default {' })
  await until(() => server.output.includes('The server stopped'))
  writeFiles(cwd, { 'front.config.ts': config('second') })
  t.ok(
    await until(() =>
      browser.get('/who').then(
        ({ headers }) => headers['x-word'] === 'second',
        () => false,
      ),
    ),
    'it restarts on the same port',
  )
})

t.test('at a terminal, dev logs in words', async (t) => {
  const cwd = project({
    'terminal.cjs': 'process.stdout.isTTY = true',
    'src/commands/FailCommand.js': commandFile({
      process: "this.log.warn({ copies: 2 }, 'Few left.'); throw new Error(this.request.query.cause)",
    }),
  })
  const server = await serve(t, { cwd, subcommand: 'dev', env: { NODE_OPTIONS: '--require ./terminal.cjs' } })
  await server.visitor.get('/_front/refresh.js')
  await server.visitor.get('/fail?cause=red%1B[31m')
  await until(() => server.output.includes('FailCommand.js:'))
  t.notMatch(server.output, '_front')
  t.match(server.output, /^warning: Few left. copies=2$/m)
  t.match(server.output, /^500 GET \/fail Fail \d+ ms\nError: red\uFFFD\[31m\n +at .*FailCommand.js:\d+/m)
})
