/** The controller beside the middleware that an Express application has. */
import { once } from 'node:events'
import { get } from 'node:http'
import { createGunzip, gunzipSync, gzipSync } from 'node:zlib'
import compression from 'compression'
import express5 from 'express'
import session from 'express-session'
import express4 from 'express4'
import helmet from 'helmet'
import t from 'tap'
import { commandFile, project } from '../support/folder.js'
import { until, Visitor } from '../support/visitor.js'
import { appIn } from './support.js'

const root = project({
  'public/long.txt': 'x'.repeat(5000),
  'src/commands/EchoCommand.js': commandFile({
    options: `{ methods: ['POST'], input: z.object({ text: z.string().optional(), tags: z.array(z.string()).optional(),
      rows: z.array(z.object({ n: z.int() })).optional() }) }`,
    process: 'return this.json(this.input)',
  }),
  'src/commands/BytesCommand.js': `import { FrontCommand } from 'front-command'
    export default FrontCommand.adapt(async (request) => new Response(await request.text()), { methods: ['POST'] })`,
  'src/commands/SharedCommand.js': commandFile({
    options: "{ cache: 'public, max-age=60' }",
    process: "return this.text(this.urlFor('Shared'))",
  }),
  'src/commands/ClientCommand.js': commandFile({
    process: 'const { secure, host, ip } = this.request; return this.json({ secure, host, ip })',
  }),
  'src/commands/CookieCommand.js': commandFile({
    process: "return this.text('', { cookies: { ours: '1' } })",
  }),
  'src/commands/EventsCommand.js': commandFile({
    members: "async *one() { yield 'first'; await new Promise(() => {}) }",
    process: 'return this.events(this.one())',
  }),
})
const JSON_TYPE = { 'content-type': 'application/json' }

for (const [name, express] of Object.entries({ 'Express 4': express4, 'Express 5': express5 })) {
  async function behind(t, middleware, { path = '/', ...config } = {}) {
    const { app, logs } = await appIn(t, { root, ...config })
    const host = express()
    for (const one of middleware) host.use(one)
    host.use(path, app.handle).use((_, response) => response.send("the host's"))
    const server = host.listen(0, '127.0.0.1')
    await once(server, 'listening')
    t.teardown(() => server.close().closeAllConnections())
    const origin = `http://127.0.0.1:${server.address().port}`
    return { origin, logs, visitor: new Visitor(origin) }
  }

  t.test(`${name}: behind its parsers`, async (t) => {
    const { visitor, logs } = await behind(t, [
      express.json(),
      express.urlencoded({ extended: true }),
      express.text(),
    ])
    const sendJson = (path, body, headers) =>
      visitor.send('POST', path, { body, headers: { ...JSON_TYPE, ...headers } })
    const packed = await sendJson('/echo', gzipSync('{ "text": "€" }'), { 'content-encoding': 'gzip' })
    t.equal(packed.json().text, '€')
    t.equal((await sendJson('/echo', '{"__proto__":{}}')).status, 400)
    t.equal((await sendJson('/echo', '['.repeat(40_000) + ']'.repeat(40_000))).status, 400)
    for (const form of [
      'tags=a+b&tags=c',
      'tags=a%20b&tags=c',
      'tags%5B%5D=a+b&tags%5B%5D=c',
      'tags[0]=a+b&tags[1]=c',
      'text=Thanks%20a%20lot!&tags=a%20b&tags=c',
      '%74ags=%61%20%62&tags=%63',
    ]) {
      t.strictSame((await visitor.post('/echo', form)).json().tags, ['a b', 'c'], form)
    }
    t.strictSame((await visitor.post('/echo', { 'rows[0][n]': '7' })).json().rows, [{ n: 7 }])
    t.strictSame(logs, [])

    t.equal((await visitor.post('/echo', { 'rows[0].n': '7' })).status, 500, 'a row is never lost quietly')
    t.match(logs.pop().err.message, 'express.urlencoded() has dropped')
    t.equal((await sendJson('/bytes', '{ "a": 1 }')).text, '{"a":1}')
    t.match(logs.pop().msg, 'its bytes may differ')
  })

  t.test(`${name}: behind parsers that keep the bytes`, async (t) => {
    const verify = (request, _, bytes) => (request.rawBody = bytes)
    const { visitor, logs } = await behind(t, [
      express.json({ verify }),
      express.urlencoded({ extended: true, verify }),
    ])
    t.strictSame((await visitor.post('/echo', { 'rows[0].n': '7' })).json().rows, [{ n: 7 }])
    t.equal(
      (await visitor.send('POST', '/bytes', { body: '{ "a": 1 }', headers: JSON_TYPE })).text,
      '{ "a": 1 }',
    )
    t.strictSame(logs, [])
  })

  t.test(`${name}: beside helmet, express-session and compression`, async (t) => {
    const sessions = session({ secret: 'test', resave: false, saveUninitialized: true })
    const early = (request, response, next) => (
      request.path === '/cookie' && response.cookie('early', '1'),
      next()
    )
    const { origin, visitor } = await behind(t, [helmet(), compression(), sessions, early])
    t.match((await visitor.get('/shared')).headers, {
      'set-cookie': [/^connect.sid=/],
      'cache-control': /^private, max-age=60$/,
      'referrer-policy': /^no-referrer$/,
    })
    t.equal((await visitor.get('/shared')).headers['cache-control'], 'public, max-age=60')
    const fresh = new Visitor(origin)
    await fresh.get('/cookie')
    t.strictSame(Object.keys(fresh.cookies).sort(), ['connect.sid', 'early', 'ours'])

    const headers = { 'accept-encoding': 'gzip' }
    const file = await visitor.get('/long.txt', headers)
    t.equal(gunzipSync(file.bytes).length, 5000)
    t.match(file.headers.etag, /^W\//)

    let events = ''
    const [stream] = await once(get(`${origin}/events`, { headers }), 'response')
    stream
      .on('error', () => {})
      .pipe(createGunzip())
      .on('data', (chunk) => (events += chunk))
    await t.resolves(until(() => events.includes('data: first')))
  })

  t.test(`${name}: its own routes and the commands agree on what a proxy says`, async (t) => {
    const { app } = await appIn(t, { root })
    const host = express().set('trust proxy', 'loopback')
    host.get('/own', ({ secure, hostname, ip }, response) => response.json({ secure, host: hostname, ip }))
    const server = host.use(app.handle).listen(0, '127.0.0.1')
    app.attach(server)
    await once(server, 'listening')
    const visitor = new Visitor(`http://127.0.0.1:${server.address().port}`)
    for (const protocols of ['https', 'https, http', 'http,https']) {
      const headers = {
        'x-forwarded-proto': protocols,
        'x-forwarded-host': 'shop.example, inner.example',
        'x-forwarded-for': '203.0.113.7, 127.0.0.2',
      }
      t.strictSame(
        (await visitor.get('/client', headers)).json(),
        (await visitor.get('/own', headers)).json(),
      )
    }
  })

  t.test(`${name}: paths`, async (t) => {
    const tenants = await behind(t, [], { path: '/:tenant', proxyPrefix: '/outer' })
    t.equal((await tenants.visitor.get('/acme/shared')).text, '/outer/acme/shared')
    const bare = await behind(t, [], { path: '/:tenant' })
    t.equal((await bare.visitor.get('/\\other.example/shared')).text, '/%5cother.example/shared')

    const origin = 'https://shop.example'
    const unnamed = await behind(t, [], { path: '/shop', origin })
    await unnamed.visitor.get('/shop/shared')
    t.match(unnamed.logs, [{ msg: 'mounted at /shop, which the links that services make will lack' }])
    const named = await behind(t, [], { path: '/shop', basePath: '/shop', origin })
    t.strictSame([(await named.visitor.get('/shop/shared')).text, named.logs], ['/shop/shared', []])

    const { visitor } = await behind(t, [], { basePath: '/shop' })
    t.equal((await visitor.get('/shop/shared')).text, '/shop/shared')
    t.equal((await visitor.get('/shops')).text, "the host's")
  })
}
