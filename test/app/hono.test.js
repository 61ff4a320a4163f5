/** The controller beside the middleware that a Hono application has. */
import { Hono } from 'hono'
import { setCookie } from 'hono/cookie'
import { cors } from 'hono/cors'
import t from 'tap'
import { commandFile, project } from '../support/folder.js'
import { appIn } from './support.js'

const root = project({
  'src/commands/LoginCommand.js': commandFile({
    options: "{ methods: ['POST'] }",
    process: "return this.signIn('ann')",
  }),
  'src/commands/SharedCommand.js': commandFile({
    options: "{ cache: 'public, max-age=60' }",
    process: "return this.text(this.request.ip, { headers: { vary: 'X-Plan' } })",
  }),
})

const before = (c, next) => (setCookie(c, 'early', '1'), c.header('vary', 'X-Early'), next())
const after = async (c, next) => (await next(), setCookie(c, 'late', '1'))
const ORDERS = {
  'cors() first': [cors({ origin: 'https://app.example' }), before, after],
  'cors() last': [after, before, cors({ origin: 'https://app.example' })],
  'no cors()': [before, after],
}

for (const [name, middleware] of Object.entries(ORDERS)) {
  t.test(`both sides keep their cookies, with ${name}`, async (t) => {
    const { app, logs } = await appIn(t, { root, basePath: '/shop' })
    const hono = new Hono().use(...middleware)
    hono.all('/shop/*', (c) => app.fetch(c.req.raw, c))

    const signedIn = await hono.request('/shop/login', { method: 'POST' })
    const names = signedIn.headers.getSetCookie().map((cookie) => cookie.split('=')[0])
    t.strictSame([signedIn.status, names], [303, ['early', 'sid', 'late']])

    const from = { headers: { origin: 'https://app.example' } }
    const shared = await hono.request('/shop/shared', from, { ip: '203.0.113.7' })
    t.equal(await shared.text(), '203.0.113.7')
    t.equal(shared.headers.get('cache-control'), 'private, max-age=60', "no cache shares the host's cookie")
    t.match(shared.headers.get('vary'), /X-Early.*X-Plan/)
    t.equal(shared.headers.has('access-control-allow-origin'), middleware.length === 3)
    t.strictSame(logs, [])
  })
}
