/** What `createApp` has beyond the duties of every host, which are in test/hosting. */
import { once } from 'node:events'
import { createServer, get } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import Fastify from 'fastify'
import { createApp } from 'front-command/app'
import frontCommand from 'front-command/fastify'
import { Hono } from 'hono'
import t from 'tap'
import { needs } from '../support/backends.js'
import { commandFile, emptyFolder, project } from '../support/folder.js'
import { run } from '../support/programs.js'
import { appIn } from './support.js'

const root = project({
  'src/commands/WhoCommand.js': commandFile({
    options: "{ cache: 'max-age=60' }",
    process:
      'const { ip, secure, host } = this.request; return this.json({ ip, secure, host, user: this.user, ...this.state })',
  }),
  'src/commands/LimitedCommand.js': commandFile({
    options: '{ rateLimit: { max: 1, window: 600_000 } }',
    process: "return this.text('ok')",
  }),
  'src/commands/EchoCommand.js': commandFile({
    options: "{ methods: ['POST'], input: z.object({ a: z.int() }) }",
    process: 'return this.json(this.input)',
  }),
})
const at = (path, init) => new Request(`https://shop.example${path}`, init)

t.test('a job reads the config, uses a service and ends', needs('serve'), async (t) => {
  const cwd = project({
    'front.config.js': `export default { services: () => ({
      mail: { send: () => console.log('sent'), close: () => console.log('closed') } }) }`,
    'src/commands/.keep': '',
    'job.js': `import { createApp } from 'front-command/app'
      const app = await createApp()
      app.services.mail.send()
      await Promise.all([app.close(), app.close()])`,
  })
  t.hasStrict(await run(process.execPath, ['job.js'], { cwd }), { code: 0, output: 'sent\nclosed\n' })
})

t.test('fetch needs no server, and refuses once the application has closed', async (t) => {
  const { app } = await appIn(t, { root })
  t.strictSame(await (await app.fetch(at('/who'))).json(), { ip: '', secure: true, host: 'shop.example' })
  await app.close()
  const late = await app.fetch(at('/who'))
  t.strictSame([late.status, late.headers.get('retry-after')], [503, '1'])
})

t.test('without an address, a rate limit says so', async (t) => {
  const { app, logs } = await appIn(t, { root })
  const forged = { headers: { 'x-forwarded-for': '192.0.2.1' } }
  t.equal((await app.fetch(at('/limited', forged))).status, 500)
  t.match(logs.at(-1).err, { code: 'FC_NO_ADDRESS', message: 'app.fetch(request, { ip })' })
  const statuses = []
  for (const ip of ['192.0.2.1', '192.0.2.2', '192.0.2.1']) {
    statuses.push((await app.fetch(at('/limited'), { ip })).status)
  }
  t.strictSame(statuses, [200, 200, 429])
})

t.test('on a Unix socket', async (t) => {
  async function statusOf(socketPath, client) {
    const headers = { 'x-forwarded-for': client }
    const [response] = await once(get({ socketPath, path: '/limited', headers, agent: false }), 'response')
    await text(response)
    return response.statusCode
  }
  const twoClients = async (path) => [await statusOf(path, '192.0.2.1'), await statusOf(path, '192.0.2.2')]

  for (const [trustProxy, expected] of [
    [undefined, [500, 500]],
    [1, [200, 200]],
  ]) {
    const path = join(emptyFolder(), 'socket')
    const server = createServer((await appIn(t, { root }, { trustProxy })).app.handle).listen(path)
    t.strictSame(await twoClients(path), expected, `trustProxy: ${trustProxy}`)
    server.close()
  }

  const [path, lines] = [join(emptyFolder(), 'socket'), []]
  const fastify = Fastify({ logger: { level: 'warn', stream: { write: (line) => lines.push(line) } } })
  await fastify.register(frontCommand, { root })
  await fastify.listen({ path })
  t.strictSame(await twoClients(path), [200, 429], 'the plugin answers as it did')
  t.equal(lines.filter((line) => line.includes('FC_NO_ADDRESS')).length, 1, 'and warns once')
  await fastify.close()
})

t.test('only trusted proxies vouch for an address', async (t) => {
  const headers = { 'x-forwarded-for': '192.0.2.1, 192.0.2.2, [2001:db8::1]:80, 10.0.0.2' }
  for (const [trustProxy, expected] of [
    [undefined, '10.0.0.1'],
    ['10.0.0.9', '10.0.0.1'],
    [1, '10.0.0.2'],
    [3, '192.0.2.2'],
    [9, '192.0.2.1'],
    ['10.0.0.0/8', '2001:db8::1'],
    ['10.0.0.0/8, 2001:db8::/32', '192.0.2.2'],
    [['10.0.0.1', '192.0.2.2'], '10.0.0.2'],
  ]) {
    const { app } = await appIn(t, { root }, { trustProxy })
    const response = await app.fetch(at('/who', { headers }), { ip: '10.0.0.1' })
    t.equal((await response.json()).ip, expected, `trustProxy: ${trustProxy}`)
  }
  for (const trustProxy of ['nginx', true]) {
    await t.rejects(createApp({ root }, { trustProxy }), { code: 'FC_CONFIG_INVALID' })
  }
})

t.test('fromHost gives the user and the state', async (t) => {
  const fromHost = (request) => ({ user: { id: request.headers.get('x-user') }, state: { tenant: 'a' } })
  const { app } = await appIn(t, { root }, { fromHost })
  const response = await app.fetch(at('/who', { headers: { 'x-user': 'ann' } }))
  t.hasStrict(await response.json(), { user: { id: 'ann' }, tenant: 'a' })
  t.equal(response.headers.get('cache-control'), 'private, max-age=60')
})

t.test('a body that middleware has used up is a fault that the log explains', async (t) => {
  const { app, logs } = await appIn(t, { root })
  const hono = new Hono().use(async (c, next) => (await c.req.json(), next()))
  hono.mount('/', app.fetch, { replaceRequest: false })
  const init = { method: 'POST', body: '{"a":1}', headers: { 'content-type': 'application/json' } }
  t.equal((await hono.fetch(at('/echo', init))).status, 500)
  t.match(logs.at(-1).err.message, 'middleware has read the body')
  t.strictSame(await (await app.fetch(at('/echo', init))).json(), { a: 1 })
})
