// Which session a request gets for the ids that it comes with.
import t from 'tap'
import { z } from 'zod'
import { MemoryStore } from '../../../dist/core/session/memory-store.js'
import { command, startApp } from '../../support/app.js'
import { HTML } from '../../support/visitor.js'

const [MINUTE, HOUR] = [60_000, 3_600_000]

class CountingStore extends MemoryStore {
  reads = 0
  read(...args) {
    this.reads++
    return super.read(...args)
  }
}
const store = new CountingStore(1e6)
const named = { methods: ['POST'], input: z.object({ name: z.string(), remember: z.string().optional() }) }
const { visitor, newVisitor } = await startApp(t, {
  session: { store },
  commands: {
    Login: command(named, (self) => self.signIn(self.input.name, { remember: self.input.remember && true })),
    Logout: command({ methods: ['POST'] }, async (self) => {
      await self.signOut()
      return self.json([self.user?.id, await self.session.get('cart')])
    }),
    Buy: command(named, async (self) => (await self.session.set('cart', self.input.name), self.text(''))),
    Who: command({}, async (self) => self.json([self.user?.id, await self.session.get('cart')])),
  },
})

const carrying = (...ids) => ({ ...HTML, cookie: ids.map((id) => `sid=${id}`).join('; ') })
const who = async (...ids) => (await newVisitor().get('/who', carrying(...ids))).json()
async function idAfter(path, name, ...ids) {
  const browser = newVisitor()
  await browser.post(path, { name }, carrying(...ids))
  return browser.cookies.sid
}
function clockOf(t) {
  const clock = { now: Date.now() }
  t.capture(Date, 'now', () => clock.now)
  return clock
}

t.test('a text that is no id, or a fifth id, costs no call to the store', async (t) => {
  const id = await idAfter('/login', 'ann')
  store.reads = 0
  for (const text of [`${id}x`, `u${id}`, id.slice(0, -1), `x${id.slice(1)}`, `${id.slice(0, -1)}.`]) {
    t.strictSame(await who(text), [null, null])
  }
  t.equal(store.reads, 0)
  const dead = ['1', '2', '3', '4'].map((digit) => `u${digit.repeat(32)}`)
  t.strictSame([await who(...dead, id), store.reads], [[null, null], 4])
  t.strictSame(await who(...dead.slice(1), id), ['ann', null])
})

t.test('an id that the store does not know is never adopted', async (t) => {
  const planted = `a${'0'.repeat(32)}`
  t.match(await idAfter('/buy', 'a book', planted), /^a(?!0{32})[\w-]{32}$/)
  t.strictSame(await who(planted), [null, null])
})

t.test("of several sessions, a user's counts, and then the latest", async (t) => {
  const clock = clockOf(t)
  const ids = []
  for (const step of ['/login ann', '/login bob', '/buy old', '/buy new']) {
    clock.now += 1000
    ids.push(await idAfter(...step.split(' ')))
  }
  const [ann, bob, older, newer] = ids
  for (const order of [(list) => list, (list) => list.toReversed()]) {
    t.strictSame(await who(...order([older, newer])), [null, 'new'])
    t.strictSame(await who(...order([ann, newer])), ['ann', null])
    t.strictSame(await who(...order([ann, bob])), ['bob', null])
  }
})

t.test('a sign-out ends each of them, at once', async (t) => {
  const ids = [await idAfter('/login', 'ann'), await idAfter('/login', 'bob')]
  for (const id of ids) await idAfter('/buy', 'a book', id)
  const answer = await visitor.post('/logout', '', carrying(...ids))
  t.strictSame(answer.json(), [null, null])
  t.match(answer.headers['set-cookie'].at(-1), /^sid=;.*Max-Age=0/)
  for (const id of ids) t.strictSame(await who(id), [null, null])
})

t.test('a session that is in use all the time still ends after a day', async (t) => {
  const clock = clockOf(t)
  const id = await idAfter('/login', 'ann')
  const users = []
  for (let hour = 1; hour <= 24; hour++) {
    clock.now += HOUR
    users.push((await who(id))[0])
  }
  t.strictSame(users, [...Array(23).fill('ann'), null])
  t.notOk(await store.read(id, HOUR), 'and leaves the store')
})

t.test("a sign-in is not remembered because another user's was", async (t) => {
  const browser = newVisitor(HTML)
  const cookieAfter = async (form) => (await browser.post('/login', form)).headers['set-cookie'].at(-1)
  t.match(await cookieAfter({ name: 'ann', remember: 'true' }), 'Max-Age')
  t.match(await cookieAfter({ name: 'ann' }), 'Max-Age')
  t.notMatch(await cookieAfter({ name: 'bob' }), 'Max-Age')
})

t.test('the id from before a sign-in gives its values only to that user, and not for long', async (t) => {
  const clock = clockOf(t)
  const before = await idAfter('/buy', 'a book')
  await idAfter('/login', 'ann', before)
  t.strictSame(await who(before), [null, null])
  clock.now += 4 * MINUTE
  t.strictSame(await who(await idAfter('/login', 'bob', before)), ['bob', null])
  t.strictSame(await who(await idAfter('/login', 'ann', before)), ['ann', 'a book'])
  clock.now += MINUTE
  t.strictSame(await who(await idAfter('/login', 'ann', before)), ['ann', null])
})
