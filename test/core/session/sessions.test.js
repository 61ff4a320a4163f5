import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { command, says, startApp } from '../../support/app.js'
import { gate, HTML } from '../../support/visitor.js'

async function start(t, config) {
  const slow = { entered: gate(), may: gate() }
  const commands = {
    Plain: says('plain'),
    Page: command({}, (self) => self.forward('page')),
    Get: command({}, async (self) =>
      self.json({ user: self.user?.id, a: await self.session.get('a'), b: await self.session.get('b') }),
    ),
    Set: command({}, async (self) => {
      await self.session.set(self.request.query.key, self.request.query.value ?? 1)
      return self.text('')
    }),
    Slow: command({}, async (self) => {
      await self.session.get('a')
      slow.entered.open()
      await slow.may
      await self.session.set('a', 'slow')
      return self.text('')
    }),
    Late: command({}, async (self) => {
      slow.entered.open()
      await slow.may
      await self.session.set('a', 'late')
      return self.text('')
    }),
    In: command({}, (self) => self.signIn('ann')),
    Out: command({}, async (self) => (await self.signOut(), self.text(''))),
    Flash: command({}, (self) => (self.flash('note', '<saved>'), self.redirect('Hop'))),
    Hop: command({}, (self) => self.redirect('Page')),
  }
  const app = await startApp(t, { files: { 'views/page.hbs': '[{{@flash.note}}]' }, commands, ...config })

  /** Holds the first request while the second runs from start to end. Resolves to the first's response. */
  async function overtake(heldPath, fastPath) {
    const held = app.visitor.get(heldPath)
    await slow.entered
    await app.visitor.get(fastPath)
    slow.may.open()
    return held
  }
  return { ...app, overtake }
}

t.test('a request that uses no session costs no store call and sets no cookie', async (t) => {
  const calls = []
  const store = Object.fromEntries(
    ['create', 'read', 'set', 'add', 'take', 'destroy', 'increment'].map((name) => [
      name,
      async () => void calls.push(name),
    ]),
  )
  const { visitor } = await start(t, { session: { store } })
  for (const path of ['/plain', '/page', '/get', '/nope'])
    t.notOk((await visitor.get(path)).headers['set-cookie'])
  t.strictSame(calls, [])
  await visitor.get('/set?key=a')
  await visitor.get('/plain')
  t.strictSame(calls, ['create', 'set'])
})

t.test('overlapping requests keep both of their keys', async (t) => {
  const { visitor, overtake } = await start(t)
  await visitor.get('/set?key=c')
  await overtake('/slow', '/set?key=b')
  t.strictSame((await visitor.get('/get')).json(), { a: 'slow', b: 1 })
})

t.test('the ids from before sign-in and before sign-out stay dead', async (t) => {
  const { visitor, newVisitor, overtake } = await start(t)
  await visitor.get('/set?key=b')
  const anonymous = visitor.cookies.sid
  await visitor.get('/in')
  const signedIn = visitor.cookies.sid
  t.not(signedIn, anonymous)
  t.strictSame((await visitor.get('/get')).json(), { user: 'ann', b: 1 })

  t.notOk((await overtake('/slow', '/out')).headers['set-cookie'])
  for (const sid of [anonymous, signedIn])
    t.strictSame((await newVisitor({ cookie: `sid=${sid}` }).get('/get')).json(), {})
})

t.test('a request from before the sign-in does not undo it', async (t) => {
  const { visitor, overtake } = await start(t)
  await visitor.get('/set?key=b')
  await overtake('/late', '/in')
  t.strictSame((await visitor.get('/get')).json(), { user: 'ann', b: 1 })
})

for (const [name, session, keepsAsking] of [
  ['an idle session expires', { idleTimeout: 100 }, false],
  ['a busy session expires at its absolute timeout', { absoluteTimeout: 100 }, true],
]) {
  t.test(name, async (t) => {
    const { visitor } = await start(t, { session })
    await visitor.get('/in')
    for (let round = 0; round < 5; round++) await Promise.all([sleep(30), keepsAsking && visitor.get('/get')])
    t.strictSame((await visitor.get('/get')).json(), {})
  })
}

t.test('the cookie, behind a proxy that is trusted or not', async (t) => {
  for (const trustProxy of [true, false]) {
    const { visitor } = await start(t, { fastify: { trustProxy } })
    const [cookie] = (await visitor.get('/in', { 'x-forwarded-proto': 'https' })).headers['set-cookie']
    t.match(cookie, /HttpOnly.*SameSite=Lax/)
    t.equal(cookie.includes('Secure'), trustProxy)
  }
})

t.test('the id can travel in a header', async (t) => {
  const { visitor } = await start(t, { session: { header: 'X-Session' } })
  const { headers } = await visitor.get('/in')
  t.notOk(headers['set-cookie'])
  t.strictSame((await visitor.get('/get', { 'x-session': headers['x-session'] })).json(), { user: 'ann' })
})

t.test('the memory store drops visitors who never came back, not those who are signed in', async (t) => {
  const { visitor, newVisitor } = await start(t, { session: { maxMemory: 20_000 } })
  await visitor.get('/in')
  const crawlers = Array.from({ length: 100 }, () => newVisitor())
  for (const crawler of crawlers) await crawler.get('/set?key=a')
  t.strictSame((await crawlers[0].get('/get')).json(), {})
  t.strictSame((await crawlers.at(-1).get('/get')).json(), { a: 1 })
  t.strictSame((await visitor.get('/get')).json(), { user: 'ann' })
})

t.test('a flash shows once, on the page that is seen next', async (t) => {
  const { visitor } = await start(t)
  for (const path of ['/flash', '/hop', '/get', '/favicon.ico']) await visitor.get(path)
  await visitor.send('HEAD', '/page')
  await visitor.get('/page', { 'sec-purpose': 'prefetch' })
  const pages = await Promise.all([1, 2, 3].map(async () => (await visitor.get('/page', HTML)).text))
  t.strictSame(pages.sort(), ['[&lt;saved&gt;]', '[]', '[]'])
})
