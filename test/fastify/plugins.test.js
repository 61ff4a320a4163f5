/** The controller beside Fastify's own plugins. Each route below /own is the host's equal of a command. */
import { gunzipSync, gzipSync } from 'node:zlib'
import compress from '@fastify/compress'
import cookie from '@fastify/cookie'
import cors from '@fastify/cors'
import formbody from '@fastify/formbody'
import helmet from '@fastify/helmet'
import jwt from '@fastify/jwt'
import multipartPlugin from '@fastify/multipart'
import rateLimit from '@fastify/rate-limit'
import session from '@fastify/session'
import fileServer from '@fastify/static'
import swagger from '@fastify/swagger'
import LowestFastify from 'fastify-lowest'
import t from 'tap'
import { z } from 'zod'
import { command, echo, says } from '../support/app.js'
import { project } from '../support/folder.js'
import { multipart } from '../support/visitor.js'
import { carrying, PROTOCOLS, startHost } from './host.js'

const LONG = 'text '.repeat(1000)
const SECRET = 'a secret that is only for these tests'

const commands = {
  Echo: echo({ methods: ['POST'], input: z.object({ word: z.string() }) }),
  Upload: command({ methods: ['POST'], input: z.object({ file: z.file() }) }, async (self) =>
    self.text(await self.input.file.text()),
  ),
  Long: says(LONG),
  Download: command({}, (self) => self.file(new Blob([LONG]), { type: 'text/plain' })),
  Shared: says('for all', { cache: 'public, max-age=60' }),
  SharedFile: command({ cache: 'public' }, (self) => self.file(new Blob([LONG]))),
  Cookie: command({}, (self) => self.text(self.request.cookies.given, { cookies: { ours: '1' } })),
  Me: command({ access: { role: 'admin' } }, (self) => self.text(self.user.id)),
}

function addOwnRoutes(app) {
  app.post('/own/echo', (request) => ({ word: request.body.word }))
  app.post('/own/upload', async (request) => String(await (await request.file()).toBuffer()))
  app.get('/own/long', () => LONG)
}

/** Sends one request to the host's route and to the command, and expects the same of what `pick` takes. */
async function compare(t, host, [method, path, request], pick, expected) {
  const theirs = pick(await host.send(method, `/own${path}`, request))
  t.strictSame(pick(await host.send(method, `/shop${path}`, request)), theirs, `${method} ${path}`)
  t.match(theirs, expected)
}

const statusAndText = ({ status, text }) => [status, text]
const headersLike =
  (pattern) =>
  ({ headers }) =>
    Object.fromEntries(Object.entries(headers).filter(([name]) => pattern.test(name)))

const PLUGINS = {
  compress: {
    register: (app) => app.register(compress),
    async check(t, host) {
      const gzip = { 'accept-encoding': 'gzip' }
      const unpacked = ({ bytes }) => String(gunzipSync(bytes))
      await compare(t, host, ['GET', '/long', { headers: gzip }], unpacked, LONG)
      t.equal(unpacked(await host.get('/shop/download', gzip)), LONG, 'a stream')

      const { headers, body } = await carrying({ word: LONG }, { 'content-encoding': 'gzip' })
      const post = (bytes) => ['POST', '/echo', { headers, body: bytes }]
      await compare(t, host, post(gzipSync(body)), statusAndText, [200, LONG])
      for (const corrupt of [body, gzipSync(body).subarray(0, 30)]) {
        await compare(t, host, post(corrupt), ({ status }) => status, 400)
      }
      const bomb = gzipSync(JSON.stringify({ word: 'x'.repeat(3_000_000) }))
      t.equal((await host.send('POST', '/shop/echo', { headers, body: bomb })).status, 413)
    },
  },
  helmet: {
    register: (app) => app.register(helmet),
    check: (t, host) =>
      compare(t, host, ['GET', '/long'], headersLike(/policy|security|options/), {
        'content-security-policy': 'upgrade-insecure-requests',
        'referrer-policy': 'no-referrer',
      }),
  },
  cookie: {
    async register(app) {
      await app.register(cookie)
      app.addHook('onRequest', async (request, reply) => {
        if (request.cookies.given) reply.setCookie('theirs', '1')
      })
    },
    async check(t, host) {
      const { text, headers } = await host.get('/shop/cookie', { cookie: 'given=yes' })
      t.equal(text, 'yes')
      t.strictSame(headers['set-cookie'].map((line) => line.split(';')[0]).sort(), ['ours=1', 'theirs=1'])
    },
  },
  session: {
    async register(app) {
      if (!app.hasDecorator('parseCookie')) await app.register(cookie)
      await app.register(session, { secret: SECRET, saveUninitialized: false, cookie: { secure: false } })
      app.addHook('onRequest', async (request) => {
        if (request.headers['x-remember']) request.session.set('seen', true)
      })
    },
    async check(t, host) {
      t.match((await host.get('/shop/shared', { 'x-remember': '1' })).headers, {
        'set-cookie': [/^sessionId=/],
        'cache-control': /^private, max-age=60$/,
      })
      t.equal(
        (await host.get('/shop/shared-file', { 'x-remember': '1' })).headers['cache-control'],
        'private',
      )
      t.equal((await host.get('/shop/shared')).headers['cache-control'], 'public, max-age=60')
    },
  },
  jwt: {
    async register(app) {
      await app.register(jwt, { secret: SECRET })
      app.addHook('onRequest', async (request) => {
        if (request.headers.authorization) await request.jwtVerify()
      })
    },
    config: { fromHost: ({ user }) => ({ user }) },
    async check(t, host) {
      const as = (user) => ({ authorization: `Bearer ${host.app.jwt.sign(user)}` })
      t.match(await host.get('/shop/me', as({ id: 'ann', roles: ['admin'] })), { status: 200, text: 'ann' })
      t.equal((await host.get('/shop/me', as({ id: 'bo' }))).status, 403)
      t.equal((await host.get('/shop/me')).status, 401)
      const forged = { headers: { authorization: 'Bearer a.b.c' } }
      await compare(t, host, ['GET', '/long', forged], statusAndText, [401, 'FST_JWT'])
    },
  },
  'rate-limit': {
    register: (app) =>
      app.register(rateLimit, {
        max: 1,
        allowList: (request) => !request.headers['x-counted'],
        keyGenerator: (request) => request.url,
      }),
    async check(t, host) {
      const counted = ['GET', '/long', { headers: { 'x-counted': '1' } }]
      const verdict = ({ status, headers }) => [status, headers['x-ratelimit-remaining']]
      await compare(t, host, counted, verdict, [200, '0'])
      await compare(t, host, counted, verdict, [429, '0'])
    },
  },
  formbody: {
    register: (app) => app.register(formbody),
    async check(t, host) {
      const form = await carrying(new URLSearchParams({ word: 'Zoë & co' }))
      await compare(t, host, ['POST', '/echo', form], statusAndText, [200, 'Zoë & co'])
    },
  },
  multipart: {
    register: (app) => app.register(multipartPlugin),
    async check(t, host) {
      const form = await carrying(multipart(['file', new File([LONG], 'a.txt')]))
      await compare(t, host, ['POST', '/upload', form], statusAndText, [200, LONG])
    },
  },
  static: {
    register: (app) => app.register(fileServer, { root: project({ 'a.txt': 'a file' }), prefix: '/shop/' }),
    async check(t, host) {
      t.equal((await host.get('/shop/a.txt')).text, 'a file')
      t.equal((await host.get('/shop/long')).text, LONG)
      t.match(await host.get('/shop/b.txt'), { status: 404, headers: { 'x-request-id': String } })
      t.match(await host.get('/b.txt'), { status: 404, text: 'Route GET' }, "the host's own 404")
    },
  },
  cors: {
    register: (app) => app.register(cors, { origin: ['https://app.test'] }),
    async check(t, host) {
      const headers = { origin: 'https://app.test', 'access-control-request-method': 'POST' }
      for (const method of ['GET', 'OPTIONS']) {
        await compare(t, host, [method, '/long', { headers }], headersLike(/^access-control/), {
          'access-control-allow-origin': 'https://app.test',
        })
      }
      t.match((await host.get('/shop/long', headers)).headers.vary, 'Origin')
    },
  },
  swagger: {
    register: (app) => app.register(swagger, { openapi: {} }),
    check: (t, host) =>
      t.strictSame(Object.keys(host.app.swagger().paths), ['/own/echo', '/own/upload', '/own/long']),
  },
}

function startBeside(t, plugins, options) {
  async function before(app) {
    for (const { register } of plugins) await register(app)
    addOwnRoutes(app)
  }
  const config = Object.assign({}, ...plugins.map((plugin) => plugin.config))
  return startHost(t, { before, commands, ...config, ...options })
}

for (const protocol of PROTOCOLS) {
  for (const [name, plugin] of Object.entries(PLUGINS)) {
    t.test(`beside @fastify/${name}, over ${protocol}`, async (t) => {
      await plugin.check(t, await startBeside(t, [plugin], { protocol }))
    })
  }

  for (const [version, Fastify] of [['the current'], ['the lowest', LowestFastify]]) {
    t.test(`beside all of them in ${version} Fastify, over ${protocol}`, async (t) => {
      const host = await startBeside(t, Object.values(PLUGINS), { protocol, Fastify })
      for (const [name, { check }] of Object.entries(PLUGINS)) await t.test(name, async (t) => check(t, host))
    })
  }
}

t.test("a header that the config names wins over helmet's", async (t) => {
  const securityHeaders = { 'Content-Security-Policy': { 'img-src': '*' } }
  const host = await startBeside(t, [PLUGINS.helmet], { securityHeaders })
  t.match((await host.get('/shop/long')).headers, {
    'content-security-policy': /frame-ancestors 'none'; img-src \*$/,
    'referrer-policy': 'no-referrer',
  })
})

t.test('a command reads its upload although @fastify/multipart attaches fields to the body', async (t) => {
  const register = (app) => app.register(multipartPlugin, { attachFieldsToBody: true })
  const host = await startBeside(t, [{ register }])
  const form = await carrying(multipart(['file', new File(['content'], 'a.txt')]))
  t.match(await host.send('POST', '/shop/upload', form), { status: 200, text: 'content' })
})

t.test('both compress, and the body is packed once', async (t) => {
  const host = await startBeside(t, [PLUGINS.compress], { compression: true })
  for (const path of ['/shop/long', '/shop/download']) {
    t.equal(String(gunzipSync((await host.get(path, { 'accept-encoding': 'gzip' })).bytes)), LONG)
  }
})

t.test('a download that the host has compressed is not continued with plain bytes', async (t) => {
  const host = await startBeside(t, [PLUGINS.compress], { root: project({ 'public/a.txt': LONG }) })
  const again = async (first, name) => {
    const { etag } = (await host.get('/shop/a.txt', first)).headers
    return (await host.get('/shop/a.txt', { ...first, range: 'bytes=5-', [name]: etag })).status
  }
  const gzip = { 'accept-encoding': 'gzip' }
  t.strictSame(
    [await again(gzip, 'if-range'), await again(gzip, 'if-none-match'), await again({}, 'if-range')],
    [200, 304, 206],
  )
})

t.test('a token that @fastify/jwt refuses within fromHost is a 401', async (t) => {
  const register = (app) => app.register(jwt, { secret: SECRET })
  const host = await startBeside(t, [{ register }], {
    fromHost: async (request) => ({ user: await request.jwtVerify() }),
  })
  t.equal((await host.get('/shop/me', { authorization: 'Bearer a.b.c' })).status, 401)
})
