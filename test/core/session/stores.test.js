/** One contract for each store, seen through the features that rest on it. */
import { setTimeout as sleep } from 'node:timers/promises'
import { redisStore } from 'front-command/redis'
import t from 'tap'
import { command, says, startApp } from '../../support/app.js'
import { needs, startRedis } from '../../support/backends.js'
import { gate } from '../../support/visitor.js'

async function contract(t, makeStore) {
  let runs = 0
  const [entered, may] = [gate(), gate()]
  const commands = {
    Get: command({}, async (self) =>
      self.json([self.user?.id, await self.session.get('a'), await self.session.get('b')]),
    ),
    Set: command(
      {},
      async (self) => (
        await self.session.set(self.request.query.key, self.request.query.value),
        self.text('')
      ),
    ),
    Late: command(
      {},
      async (self) => (
        await self.session.get('a'),
        entered.open(),
        await may,
        await self.session.set('a', 'late'),
        self.text('')
      ),
    ),
    In: command({}, (self) => self.signIn('ann')),
    Out: command({}, async (self) => (await self.signOut(), self.text(''))),
    Order: command(
      { form: 'form', once: true },
      (self) => (runs++, self.flash('note', 'ordered'), self.redirect('Order')),
    ),
    Limited: says('', { rateLimit: { max: 3, window: 1000 } }),
  }
  const start = (session) =>
    startApp(t, {
      files: { 'views/form.hbs': '{{@flash.note}}{{#formFor}}{{/formFor}}' },
      commands,
      session: { store: makeStore(), ...session },
    })
  const { visitor, newVisitor } = await start()
  const state = async (who = visitor) => (await who.get('/get')).json()
  const times = (count, send) => Promise.all(Array.from({ length: count }, send))

  await visitor.get('/in')
  await Promise.all([visitor.get('/set?key=a&value=%E6%97%A5'), visitor.get('/set?key=b&value=')])
  t.strictSame(await state(), ['ann', '日', ''], 'writes are per key')
  await visitor.get('/set?key=a')
  t.strictSame(await state(), ['ann', null, ''], 'a key can be removed')

  const { token } = await visitor.get('/order')
  t.strictSame(
    new Set((await times(8, () => visitor.post('/order', { _token: token }))).map(({ status }) => status)),
    new Set([303]),
  )
  t.equal(runs, 1, 'a token is used once')
  t.equal(
    (await times(8, () => visitor.get('/order'))).filter(({ text }) => text.includes('ordered')).length,
    1,
    'a flash is taken once',
  )

  const old = newVisitor({ cookie: `sid=${visitor.cookies.sid}` })
  const late = visitor.get('/late')
  await entered
  await visitor.get('/out')
  may.open()
  await late
  t.strictSame(await state(old), [null, null, null], 'a write does not revive a session')

  t.strictSame(
    (await times(5, () => visitor.get('/limited'))).map(({ status }) => status).sort(),
    [200, 200, 200, 429, 429],
  )
  const brief = (await start({ idleTimeout: 500 })).visitor
  await brief.get('/in')
  await sleep(1100)
  t.equal((await visitor.get('/limited')).status, 200, 'a count ends with its window')
  t.strictSame(await state(brief), [null, null, null], 'an idle session ends')
}

t.test('memory', (t) => contract(t, () => undefined))

t.test('Redis', needs('Redis'), async (t) => {
  const { url } = await startRedis(t)
  await contract(t, () => redisStore(url))
})
