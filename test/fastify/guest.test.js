import { once } from 'node:events'
import { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import Fastify from 'fastify'
import { FrontCommand } from 'front-command'
import frontCommand, { frameworkErrors } from 'front-command/fastify'
import t from 'tap'
import { command, says } from '../support/app.js'
import { gate, until } from '../support/visitor.js'
import { PROTOCOLS, startHost } from './host.js'

t.test("a host's error keeps its status, whatever its code", async (t) => {
  const host = await startHost(t, {
    before: (app) =>
      app.addHook('onRequest', async ({ headers }) => {
        throw Object.assign(new Error('no'), { statusCode: 402, code: JSON.parse(headers['x-code']) })
      }),
  })
  for (const code of ['11000', 'null', '"E_NO"', '{}']) {
    t.equal((await host.get('/shop/any', { 'x-code': code })).status, 402, code)
  }
})

async function* halfWay() {
  yield 'a start'
  await sleep(5)
  throw new Error('secret')
}

for (const protocol of PROTOCOLS) {
  t.test(`the host's handlerTimeout aborts the signal, over ${protocol}`, async (t) => {
    const aborted = gate()
    const Slow = command({}, async (self) => {
      if (!self.signal.aborted) await once(self.signal, 'abort')
      aborted.open()
      return self.text('too late')
    })
    const host = await startHost(t, { protocol, fastify: { handlerTimeout: 30 }, commands: { Slow } })
    t.match(await host.get('/shop/slow'), { status: 503, text: 'FST_ERR_HANDLER_TIMEOUT' })
    await aborted
    await until(() => host.logs.some(({ msg }) => msg === 'request'))
    t.notOk(host.logs.some(({ msg }) => /already sent|could not be sent/.test(msg)))
  })

  t.test(`an answer that cannot be sent ends only its own request, over ${protocol}`, async (t) => {
    const BODIES = {
      failing: () =>
        new Readable({
          read() {
            this.destroy(new Error('secret'))
          },
        }),
      halfWay: () => Readable.from(halfWay()),
      objects: () => Readable.from([{}]),
    }
    async function spoil({ request }, next) {
      const response = await next()
      const body = BODIES[request.query.body]?.()
      return body ? { ...response, body } : response
    }
    const host = await startHost(t, { protocol, filters: [spoil], commands: { Fine: says('fine') } })
    for (const body of Object.keys(BODIES)) {
      await t.rejects(host.get(`/shop/fine?body=${body}`), undefined, body)
      t.equal((await host.get('/shop/fine')).text, 'fine')
    }
  })
}

t.test('fromHost', async (t) => {
  const tenant = { tenant: 'acme' }
  const ANSWERS = {
    user: () => ({ user: { id: 7, roles: ['admin'] }, state: tenant }),
    later: async () => ({ user: { id: 'bo' } }),
    nobody: () => ({ user: null }),
    nothing: () => undefined,
    nameless: () => ({ user: { sub: 'ann' } }),
    failing: () => Promise.reject(new Error('secret')),
  }
  const host = await startHost(t, {
    fromHost: ({ query }) => ANSWERS[query.case](),
    auth: { bearer: () => ({ id: 'from the token' }) },
    commands: {
      Who: command({ cache: 'public, max-age=9' }, (self) => {
        self.state.seen = true
        return self.json({ id: self.user?.id, ...self.state })
      }),
    },
  })
  const who = (name, headers) => host.get(`/shop/who?case=${name}`, headers)
  const bearer = { authorization: 'Bearer abc' }

  const ofUser = await who('user')
  t.strictSame(ofUser.json(), { id: 7, tenant: 'acme', seen: true })
  t.equal(ofUser.headers['cache-control'], 'private, max-age=9')
  t.strictSame(tenant, { tenant: 'acme' }, "the host's object is left alone")
  t.equal((await who('later', bearer)).json().id, 'bo', 'the host has judged the token')
  t.equal((await who('nobody', bearer)).json().id, 'from the token', 'else auth has its turn')
  t.match(await who('nothing'), {
    text: '{"seen":true}',
    headers: { 'cache-control': /^public/, vary: /Cookie/ },
  })
  for (const name of ['nameless', 'failing'])
    t.match(await who(name), { status: 500, text: /^(?!.*secret)/s })
  t.ok(host.logs.some(({ err }) => /without an id/.test(err?.message)))
  await t.rejects(Fastify().register(frontCommand, { fromHost: 'user' }).ready(), /fromHost: expected/)
})

t.test('a lent service is closed once, by the host, and an own one by the controller', async (t) => {
  const closed = []
  const service = (name) => ({ close: () => void closed.push(name) })
  const [db, mailer] = [service('db'), service('mailer')]
  const { app } = await startHost(t, {
    before: (app) => app.addHook('onClose', async () => db.close()),
    services: () => ({ db, mailer, [Symbol.asyncDispose]: async () => mailer.close() }),
  })
  await app.close()
  t.strictSame(closed, ['mailer', 'db'])
})

t.test('a malformed URL that spells out a prefix with a variable is a 400', async (t) => {
  const { get } = await startHost(t, { prefix: '/:tenant', fastify: { frameworkErrors } })
  for (const path of ['/:tenant/%C0', '/acme/%C0']) t.equal((await get(path)).status, 400, path)
})

t.test('a prefix that is not ASCII is percent-encoded in cookies and redirects', async (t) => {
  const Back = command({}, (self) => self.redirect(self.request.url, undefined, { cookies: { a: '1' } }))
  const { get } = await startHost(t, { prefix: '/café', commands: { Back } })
  const { headers } = await get('/caf%C3%A9/back')
  t.equal(headers.location, '/caf%C3%A9/back')
  t.match(headers['set-cookie'], ['Path=/caf%C3%A9;'])
})

t.test("a filter's body that cannot be sent is a 500 that names the filter", async (t) => {
  const { get, logs } = await startHost(t, {
    filters: [async (_, next) => ({ ...(await next()), body: {} })],
  })
  t.equal((await get('/shop/any')).status, 500)
  t.ok(logs.some(({ err }) => /filters\[0\] gave the response a body/.test(err?.message)))
})

t.test("an application's Transfer-Encoding is left out", async (t) => {
  const Framed = command({}, (self) => self.text('whole', { headers: { 'Transfer-Encoding': 'chunked' } }))
  t.equal((await (await startHost(t, { commands: { Framed } })).get('/shop/framed')).text, 'whole')
})

t.test('an adapted handler sees no other path than the one that was guarded', async (t) => {
  const Api = FrontCommand.adapt(({ url }) => new Response(new URL(url).pathname), { path: '/api/*' })
  const { get } = await startHost(t, { commands: { Api } })
  for (const path of ['../admin', 'a/%2e%2E/b', '..\\admin', '..?a', '.']) {
    t.equal((await get(`/shop/api/${path}`)).status, 400, path)
  }
  for (const host of ['a/admin?', 'ann@a']) t.equal((await get('/shop/api/a', { host })).status, 400, host)
  t.equal((await get('/shop/api/.a/..b/...?to=/../\\')).text, '/shop/api/.a/..b/...')
})

t.test('other plugins can depend on it by name', async (t) => {
  const { app } = await startHost(t, {})
  t.ok(app.hasPlugin('front-command'))
})
