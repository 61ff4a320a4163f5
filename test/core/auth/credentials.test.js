// Who a request is taken for, and how it is refused.
import t from 'tap'
import { command, says, startApp } from '../../support/app.js'
import { commandFile } from '../../support/folder.js'
import { HTML, JSON_ONLY } from '../../support/visitor.js'
import { startSite } from './double-clicks.js'

const files = {
  'src/commands/LoginCommand.js': commandFile({
    options: "{ methods: ['GET', 'POST'] }",
    process: "return this.signIn('ann')",
  }),
  'views/form.hbs': '{{#formFor}}{{/formFor}}',
}
const commands = {
  Who: command({}, (self) => self.text(self.user?.id ?? 'nobody')),
  Onward: command({}, (self) => self.forwardTo('Who')),
  Members: says('in', { access: 'user' }),
  Order: says('ordered', { form: 'form', once: true }),
}
const bearer = (token) => token === 'good' && { id: 'robot' }
const byKey = ({ request }) => request.headers['x-key'] && { id: request.headers['x-key'] }

t.test('only a whole bearer token counts, and a wrong one does not fall back on the session', async (t) => {
  const { visitor } = await startApp(t, { files, commands, auth: { bearer } })
  await visitor.post('/login')
  const USERS = {
    'Bearer good': 'robot',
    'bearer   good': 'robot',
    'Bearer bad': 'nobody',
    'Bearer good more': 'ann',
    'NoBearer good': 'ann',
    Bearergood: 'ann',
    'Basic good': 'ann',
  }
  for (const [authorization, user] of Object.entries(USERS)) {
    t.equal((await visitor.get('/who', { authorization })).text, user, authorization)
  }
})

t.test('loadUser is asked once, only for a live sign-in, and a user who is gone is nobody', async (t) => {
  const [asked, users] = [[], { ann: { id: 'ann' } }]
  const loadUser = (key) => (asked.push(key), users[key] ?? null)
  const { visitor } = await startApp(t, { files, commands, auth: { loadUser } })
  t.equal((await visitor.get('/who', { cookie: `sid=u${'0'.repeat(32)}` })).text, 'nobody')
  t.strictSame(asked, [])
  await visitor.post('/login')
  t.equal((await visitor.get('/onward')).text, 'ann')
  t.strictSame(asked, ['ann', 'ann'])
  delete users.ann
  t.equal((await visitor.get('/members')).status, 401)
})

t.test('a stamp is a text, a number or null, since all objects would read the same', async (t) => {
  let stamp
  const auth = { loadUser: (id) => ({ id }), stamp: () => stamp }
  const { newVisitor, logs } = await startApp(t, { files, commands, auth })
  const statuses = []
  for (stamp of ['a', 0, null, { hash: 'a' }, undefined])
    statuses.push((await newVisitor().post('/login')).status)
  t.strictSame(statuses, [303, 303, 303, 500, 500])
  t.match(JSON.stringify(logs), /FC_CONFIG_INVALID.*returned an object.*returned nothing/)
})

t.test('the repeat of a guarded sign-out gets the first answer', async (t) => {
  const { newVisitor, origin } = await startSite(t)
  const browser = newVisitor({ ...HTML, origin })
  await browser.post('/login', { name: 'ann' })
  const cookie = `sid=${browser.cookies.sid}`
  await browser.post('/logout')
  t.equal((await browser.post('/logout', '', { cookie })).headers.location, '/')
})

t.test(
  'a signed link without input holds when a mail system adds to it, and hides what was added',
  async (t) => {
    const { visitor } = await startApp(t, {
      secret: 's'.repeat(32),
      commands: {
        Link: command({}, (self) => self.text(self.urlFor('Download'))),
        Download: command({ signed: { expiresIn: 60_000 } }, (self) =>
          self.json(Object.keys(self.request.query)),
        ),
      },
    })
    const link = (await visitor.get('/link')).text
    t.strictSame((await visitor.get(`${link}&utm_source=mail`)).json(), ['_signature'])
  },
)

t.test('a person is sent to sign in, and a program learns what it lacks', async (t) => {
  const { visitor } = await startApp(t, { files, commands, auth: { bearer, login: 'Login' } })
  async function refusalFor(sent) {
    const { status, headers } = await visitor.get('/members', sent)
    return [status, headers.location ?? headers['www-authenticate']]
  }
  t.strictSame(await refusalFor(HTML), [303, '/login?returnTo=%2Fmembers'])
  t.strictSame(await refusalFor(JSON_ONLY), [401, 'Bearer'])
  const wrong = { authorization: 'Bearer bad' }
  t.strictSame(await refusalFor({ ...HTML, ...wrong }), [401, 'Bearer error="invalid_token"'])
  t.match((await visitor.get('/members', JSON_ONLY)).json(), { detail: 'Sign in, or send a bearer token.' })
  t.match((await visitor.get('/members', { ...JSON_ONLY, ...wrong })).json(), {
    detail: /token is not valid/,
  })
})

t.test("only a program may leave out a form's token", async (t) => {
  const { newVisitor } = await startApp(t, { files, commands, auth: { bearer, authenticate: byKey } })
  const statusFor = async (headers) => (await newVisitor(headers).post('/order')).status
  const key = { 'x-key': 'ann' }
  t.strictSame([await statusFor({ authorization: 'Bearer good' }), await statusFor(key)], [200, 200])
  // A browser sends a proxy's header, or Basic credentials, by itself.
  for (const ofBrowser of [HTML, { 'hx-request': 'true' }, { 'sec-fetch-site': 'same-origin' }]) {
    t.equal(await statusFor({ ...key, ...ofBrowser }), 422, JSON.stringify(ofBrowser))
  }
  t.equal(await statusFor({}), 422)
})

t.test('a rate limit', async (t) => {
  const limited = (more) => ({ methods: ['GET', 'POST'], rateLimit: { max: 1, window: 90_000, ...more } })
  const { visitor } = await startApp(t, {
    auth: { authenticate: byKey },
    commands: {
      Reads: says('', limited({ methods: ['GET'] })),
      ByUser: says('', limited({ by: 'user' })),
      ByAddress: says('', limited()),
      Guarded: says('', { ...limited(), access: 'user' }),
    },
  })
  async function statuses(path, ...requests) {
    const all = []
    for (const [method, key] of requests.map((request) => request.split(' '))) {
      all.push((await visitor.send(method, path, { headers: key && { 'x-key': key } })).status)
    }
    return all
  }
  t.strictSame(await statuses('/reads', 'POST', 'HEAD', 'GET', 'POST'), [200, 200, 429, 200])
  t.strictSame(await statuses('/by-user', 'GET a', 'GET b', 'GET', 'GET a', 'GET'), [200, 200, 200, 429, 429])
  t.strictSame(await statuses('/by-address', 'GET a', 'GET b'), [200, 429])
  t.strictSame(await statuses('/guarded', 'GET', 'GET a'), [401, 429], 'counts refused requests too')

  const inTenSeconds = Date.now() + 10_000
  t.capture(Date, 'now', () => inTenSeconds)
  const wait = Number((await visitor.get('/guarded')).headers['retry-after'])
  t.ok(wait > 1 && wait <= 80, `tells what is left of its window: ${wait} s`)
})
