/** `remember`, `stamp` and `authenticate`. */
import { HttpError } from 'front-command'
import { redisStore } from 'front-command/redis'
import t from 'tap'
import { z } from 'zod'
import { MemoryStore } from '../../../dist/core/session/memory-store.js'
import { command, startApp } from '../../support/app.js'
import { needs, startRedis } from '../../support/backends.js'
import { commandFile } from '../../support/folder.js'
import { HTML, JSON_ONLY } from '../../support/visitor.js'

const [HOUR, DAY] = [3_600_000, 86_400_000]
const files = {
  'src/commands/LoginCommand.js': commandFile({
    options: "{ form: 'login', input: z.object({ key: z.string(), remember: z.boolean() }) }",
    process: 'return this.signIn(this.input.key, { remember: this.input.remember })',
  }),
  'views/login.hbs': '{{#formFor}}{{/formFor}}',
  'views/note.hbs': '{{#formFor}}{{inputFor "text"}}{{/formFor}}',
}

async function start(t, { store = new MemoryStore(1e6), auth, users } = {}) {
  users ??= { ann: { id: 'ann', hash: 'first hash' }, bob: { id: 'bob', hash: 'other hash' } }
  const commands = {
    Who: command({}, async (self) => self.json([self.user?.id, await self.session.get('cart')])),
    Buy: command({}, async (self) => (await self.session.set('cart', 1), self.text(''))),
    Note: command({ form: 'note', access: 'user', input: z.object({ text: z.string() }) }, (self) =>
      self.text(''),
    ),
    Password: command({ methods: ['POST'], access: 'user' }, (self) => {
      users[self.user.id].hash += '!'
      return self.signIn(self.user.id)
    }),
  }
  const app = await startApp(t, {
    files,
    commands,
    session: { store },
    auth: { login: 'Login', loadUser: (id) => users[id], stamp: (user) => user.hash, ...auth },
  })
  async function signedIn(form) {
    const visitor = app.newVisitor(HTML)
    const { headers } = await visitor.post('/login', form)
    return Object.assign(visitor, { cookieLine: headers['set-cookie'][0] })
  }
  return { ...app, users, store, signedIn }
}
const who = async (visitor) => (await visitor.get('/who')).json()

async function stampEndsSignIns(t, store) {
  const { users, signedIn } = await start(t, { store })
  const here = await signedIn({ key: 'ann', remember: 'true' })
  const plain = await signedIn({ key: 'ann' })
  const remembered = await signedIn({ key: 'ann', remember: 'true' })
  const bob = await signedIn({ key: 'bob' })
  for (const visitor of [here, plain]) await visitor.get('/buy')
  t.notMatch(plain.cookieLine, 'Max-Age')
  t.match(remembered.cookieLine, 'Max-Age=2592000')
  t.strictSame(await who(remembered), ['ann', null])
  t.notMatch(JSON.stringify(await store.read(plain.cookies.sid, HOUR)), 'hash', 'only a digest is stored')

  t.match((await here.post('/password')).headers['set-cookie'][0], 'Max-Age=2592000', 'it stays remembered')
  t.strictSame(await who(here), ['ann', 1])
  t.strictSame(await who(plain), [null, null], 'the values go with the sign-in')
  t.strictSame(await who(remembered), [null, null])
  t.strictSame(await who(bob), ['bob', null])
  users.ann.hash = 'first hash'
  t.strictSame(await who(plain), [null, null], 'an ended sign-in does not come back')
}

t.test('a new stamp ends the sign-ins, in memory', (t) => stampEndsSignIns(t, new MemoryStore(1e6)))
t.test('a new stamp ends the sign-ins, in Redis', needs('Redis'), async (t) =>
  stampEndsSignIns(t, redisStore((await startRedis(t)).url)),
)

t.test('a remembered sign-in outlasts both timeouts, and ends after its own', async (t) => {
  const { signedIn } = await start(t)
  const [plain, remembered] = [await signedIn({ key: 'ann' }), await signedIn({ key: 'ann', remember: 'on' })]
  const began = Date.now()
  let elapsed = 29 * DAY
  t.capture(Date, 'now', () => began + elapsed)
  t.strictSame([await who(plain), await who(remembered)].map(String), [',', 'ann,'])
  elapsed = 30 * DAY + HOUR
  t.strictSame(await who(remembered), [null, null], 'use does not lengthen it')
})

t.test('a session from before the application had a stamp lives on, until the stamp changes', async (t) => {
  const { store, users, visitor } = await start(t)
  visitor.cookies.sid = `u${'x'.repeat(32)}`
  await store.create(visitor.cookies.sid, { user: 'ann', created: String(Date.now()) }, HOUR)
  t.strictSame(await who(visitor), ['ann', null])
  users.ann.hash = 'new'
  t.strictSame(await who(visitor), [null, null])
})

t.test('a stamp that could never change is refused', async (t) => {
  await t.rejects(start(t, { auth: { loadUser: undefined } }), /"stamp" needs "loadUser"/)
  const { visitor, logs } = await start(t, { auth: { stamp: (user) => user.misspelt } })
  t.equal((await visitor.post('/login', { key: 'ann' })).status, 500)
  t.match(logs.find(({ err }) => err).err.message, '"auth.stamp" returned nothing for the user ann')
})

const ENDINGS = {
  'a new stamp': { end: ({ users }) => (users.ann.hash = 'new') },
  'a key that holds the password': {
    keyOf: (user) => `${user.id}:${user.hash}`,
    end: ({ users }) => (users.ann.hash = 'new'),
  },
  'its expiry': { end: ({ store }, visitor) => store.destroy(visitor.cookies.sid) },
}
for (const [name, { keyOf, end }] of Object.entries(ENDINGS)) {
  t.test(`after a sign-in has ended by ${name}, the draft reaches its author and nobody else`, async (t) => {
    for (const next of ['ann', 'bob']) {
      const loadUser = (key) => Object.values(app.users).find((user) => keyOf(user) === key)
      const app = await start(t, { auth: keyOf && { loadUser, stamp: undefined } })
      const key = (id) => keyOf?.(app.users[id]) ?? id
      const visitor = await app.signedIn({ key: key('ann') })
      await end(app, visitor)
      const { location } = (await visitor.post('/note', { text: 'My secret' })).headers
      t.match((await visitor.get(location)).text, 'the form will have what you typed')
      await visitor.post(location, { key: key(next) })
      const { status, text } = await visitor.get('/note')
      t.strictSame([status, text.includes('My secret')], [200, next === 'ann'], next)
    }
  })
}

t.test('authenticate is asked first, and leaves the other guards in force', async (t) => {
  function authenticate({ request }) {
    const key = request.headers['x-key']
    if (key === 'revoked') throw new HttpError(401, 'Revoked.', { headers: { 'www-authenticate': 'Key' } })
    return key === 'good' ? { id: 'robot' } : undefined
  }
  const { signedIn, visitor } = await start(t, { auth: { authenticate } })
  const ann = await signedIn({ key: 'ann' })
  const good = { 'x-key': 'good' }
  t.strictSame((await visitor.get('/who', good)).json(), ['robot', null])
  t.strictSame((await ann.get('/who', good)).json(), ['robot', null])
  t.strictSame((await ann.get('/who', { 'x-key': 'bad' })).json(), ['ann', null])
  t.match((await visitor.get('/who', good)).headers['cache-control'], 'private')
  t.equal((await visitor.post('/note', { text: 'a' }, good)).status, 200)
  t.equal(
    (await visitor.post('/note', { text: 'a' }, { ...good, 'sec-fetch-site': 'cross-site' })).status,
    403,
  )
  t.match((await visitor.post('/note', { text: 'a' }, JSON_ONLY)).json(), {
    status: 401,
    detail: 'The credentials are missing or not valid.',
  })
  t.match(await visitor.get('/who', { 'x-key': 'revoked' }), {
    status: 401,
    headers: { 'www-authenticate': 'Key' },
  })
})
