/** In Chromium. To a browser, localhost and 127.0.0.1 are two sites. */
import { randomUUID } from 'node:crypto'
import formbody from '@fastify/formbody'
import Fastify from 'fastify'
import t from 'tap'
import { command, startApp } from '../support/app.js'
import { fileNeeds, freePort, needs } from '../support/backends.js'
import { openPage } from '../support/browser.js'
import { filesIn } from '../support/recipes.js'

fileNeeds('Chromium')

const asOtherSite = (origin) => origin.replace('127.0.0.1', 'localhost')

/** A provider that answers in the mode form_post. Each of its codes is good once. */
async function startProvider(t) {
  const [codes, token] = [new Set(), randomUUID()]
  const app = Fastify({ forceCloseConnections: true }).register(formbody)
  t.teardown(() => app.close())
  app.get('/authorize', ({ query }, reply) => {
    const code = randomUUID()
    codes.add(code)
    return reply.type('text/html').send(`<form method="post" action="${query.redirect_uri}">
      <input name="state" value="${query.state}">
      <button name="code" value="${code}">Allow</button>
      <button name="error" value="access_denied">Deny</button></form>`)
  })
  app.post('/token', ({ body }) =>
    body.client_secret === 'secret' && codes.delete(body.code) ? { access_token: token } : {},
  )
  app.get('/userinfo', ({ headers }) => (headers.authorization === `Bearer ${token}` ? { sub: 'ann' } : {}))
  return asOtherSite(await app.listen({ port: 0, host: '127.0.0.1' }))
}

const who = async (self) => self.text(`${self.user?.id ?? 'nobody'} with ${await self.session.get('cart')}`)

t.test('other sites', needs('Chromium'), async (t) => {
  const { page } = await openPage(t, 'http://127.0.0.1')
  async function press(name) {
    await Promise.all([page.waitForEvent('load'), page.getByRole('button', { name }).click()])
    return page.textContent('body')
  }

  await t.test("the how-to for an OAuth provider's form_post", async (t) => {
    const port = await freePort()
    const origin = `http://127.0.0.1:${port}`
    Object.assign(process.env, {
      OAUTH_URL: await startProvider(t),
      OAUTH_SECRET: 'secret',
      PUBLIC_URL: origin,
    })
    const cookiesAt = {}
    await startApp(t, {
      port,
      files: filesIn('oauth.md', /oauth|provider/),
      filters: [({ request }, next) => ((cookiesAt[request.path] = Object.keys(request.cookies)), next())],
      commands: {
        Who: command({ path: '/' }, who),
        Shop: command({}, async (self) => (await self.session.set('cart', 'a book'), who(self))),
      },
    })
    await page.goto(`${origin}/shop`)

    await page.goto(`${origin}/oauth/start`)
    await page.fill('[name=state]', 'of another browser')
    t.match(await press('Allow'), 'Start signing in again')
    await page.goto(`${origin}/oauth/start`)
    t.match(await press('Deny'), 'did not sign you in')

    await page.goto(`${origin}/oauth/start`)
    t.equal(await press('Allow'), 'ann with a book')
    t.strictSame(cookiesAt['/oauth/callback'], [], 'the POST came without the session')
    t.strictSame(cookiesAt['/oauth/finish'], ['sid'], 'and the GET after it with it')
  })

  await t.test('a form from a site that also runs front-command', async (t) => {
    const port = await freePort()
    const sender = `http://localhost:${port}`
    const commands = { Order: command({ methods: ['POST'] }, (self) => self.text('ordered')) }
    const trusting = await startApp(t, { commands, trustedOrigins: [sender] })
    const wary = await startApp(t, { commands })
    await startApp(t, {
      port,
      securityHeaders: { 'Content-Security-Policy': { 'form-action': `${trusting.origin} ${wary.origin}` } },
      files: { 'views/form.hbs': '<form method="post" action="{{to}}/order"><button>Order</button></form>' },
      commands: { Form: command({}, (self) => self.forward('form', self.request.query)) },
    })
    await page.goto(`${sender}/form?to=${trusting.origin}`)
    t.equal(await press('Order'), 'ordered')
    await page.goto(`${sender}/form?to=${wary.origin}`)
    t.match(await press('Order'), '403')
  })
})
