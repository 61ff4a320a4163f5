import t from 'tap'
import { gate, HTML, until } from '../../support/visitor.js'
import { startSite } from './double-clicks.js'

const browserAt = (site, headers) => site.newVisitor({ ...HTML, origin: site.origin, ...headers })
const textOf = async (visitor, id) => new RegExp(`id="${id}">(.*?)<`).exec((await visitor.get('/')).text)[1]
const linkTo = async (site, name) => (await site.visitor.get(`/link?to=${name}`)).text
const password = { password: 'correct horse' }

/** The answer's cookies never reach the visitor. */
function abandon(site, visitor, ...request) {
  return Object.assign(browserAt(site), { cookies: { ...visitor.cookies } }).post(...request)
}

t.test('a sign-in whose answer is lost', async (t) => {
  const site = await startSite(t, { loginOnce: false })
  async function afterLostSignIn() {
    const visitor = browserAt(site)
    await visitor.get('/cart?item=tea')
    const { headers } = await abandon(site, visitor, '/login', { name: 'ann' })
    return [visitor, site.newVisitor({ cookie: headers['set-cookie'][0].split(';')[0] })]
  }

  let [visitor, successor] = await afterLostSignIn()
  t.strictSame(
    [await textOf(visitor, 'user'), await textOf(visitor, 'cart')],
    ['', ''],
    'the old id has nothing',
  )
  await successor.get('/cart?item=later')
  await visitor.post('/login', { name: 'ann' })
  t.equal(await textOf(visitor, 'cart'), 'tea', 'the next has what the first took along, and nothing later')
  ;[visitor] = await afterLostSignIn()
  await visitor.post('/login', { name: 'bob' })
  t.equal(await textOf(visitor, 'cart'), '', 'another user gets none of it')
  ;[visitor] = await afterLostSignIn()
  await visitor.get(await linkTo(site, 'Join'))
  await visitor.post('/login', { name: 'ann' })
  t.equal(await textOf(visitor, 'cart'), 'tea', 'also after a page that began a new session')
  ;[visitor] = await afterLostSignIn()
  const later = Date.now() + 6 * 60_000
  t.capture(Date, 'now', () => later)
  await visitor.post('/login', { name: 'ann' })
  t.equal(await textOf(visitor, 'cart'), '', 'for five minutes')
})

t.test('only the same request of the same browser gets the first answer, for a minute', async (t) => {
  const site = await startSite(t)
  const [ann, bob] = [browserAt(site), browserAt(site)]
  await ann.post('/login', { name: 'ann' })
  await bob.post('/login', { name: 'bob' })
  const remove = async (visitor, id, headers) =>
    (await visitor.post(`/notes/${id}`, { _method: 'DELETE' }, headers)).status
  t.strictSame([await remove(ann, 1), await remove(ann, 1), await remove(ann, 1)], [303, 303, 303])
  t.equal(await remove(bob, 1), 404)
  t.equal(await remove(ann, 9), 404)
  const program = Object.assign(site.newVisitor(), { cookies: ann.cookies })
  t.strictSame([await remove(program, 2), await remove(program, 2)], [303, 404], 'no browser')

  const link = await linkTo(site, 'Reset')
  t.equal((await browserAt(site).post(link, password)).status, 303)
  t.equal((await browserAt(site).post(link, password)).status, 303)
  t.equal((await browserAt(site).post(link, { password: 'another' })).status, 410)
  t.equal((await browserAt(site, { 'user-agent': 'Another' }).post(link, password)).status, 410)
  t.equal((await browserAt(site).get(link)).status, 410)

  const later = Date.now() + 61_000
  t.capture(Date, 'now', () => later)
  t.equal(await remove(ann, 1), 404)
})

t.test('a repeat is signed in only if it has the token of the first', async (t) => {
  const site = await startSite(t)
  const visitor = browserAt(site)
  let link = await linkTo(site, 'Enter')
  await abandon(site, visitor, link, password)
  t.equal((await visitor.post(link, password)).status, 303)
  t.equal(await textOf(visitor, 'user'), '')

  link = await linkTo(site, 'Join')
  const [{ token }, { token: another }] = [await visitor.get(link), await visitor.get(link)]
  await abandon(site, visitor, link, { ...password, _token: token })
  const refused = await abandon(site, visitor, link, { ...password, _token: another })
  t.equal(refused.status, 410)
  t.notMatch(String(refused.headers['set-cookie']), /sid=u/)
  await visitor.post(link, { ...password, _token: token })
  t.strictSame([await textOf(visitor, 'user'), site.signUps], ['ann', 1])
})

t.test('two halves at once get one answer, whichever does the work', async (t) => {
  const site = await startSite(t)
  for (const winner of [0, 1]) {
    const link = await linkTo(site, 'Reset')
    const held = { before: [], after: [] }
    site.pause = (moment) => held[moment][held[moment].push(gate()) - 1]
    const answers = []
    for (const count of [1, 2]) {
      answers.push(browserAt(site).post(link, password))
      await until(() => held.before.length === count)
    }
    held.before[winner].open()
    await until(() => held.after.length === 1)
    held.before[1 - winner].open()
    answers.push(browserAt(site).post(link, password))
    await site.visitor.get('/')
    held.after[0].open()
    t.strictSame(
      (await Promise.all(answers)).map(({ status }) => status),
      [303, 303, 303],
    )
  }
})

t.test('a store that fails changes no answer', async (t) => {
  const methods = ['create', 'read', 'set', 'add', 'take', 'destroy', 'increment']
  const store = Object.fromEntries(methods.map((name) => [name, () => Promise.reject(new Error('Away.'))]))
  const site = await startSite(t, { session: { store } })
  const link = await linkTo(site, 'Reset')
  t.equal((await browserAt(site).post(link, password)).status, 303)
  t.equal((await browserAt(site).post(link, password)).status, 410)
})
