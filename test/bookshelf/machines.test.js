import t from 'tap'
import { fileNeeds, needs, startPostgres, startRedis } from '../support/backends.js'
import { newShelf, startShelf } from '../support/bookshelf.js'
import { HTML, until } from '../support/visitor.js'

fileNeeds('PostgreSQL')

t.test('two servers on one PostgreSQL and one Redis', needs('PostgreSQL', 'Redis'), async (t) => {
  const [postgres, redis] = await Promise.all([startPostgres(t), startRedis(t)])
  const env = newShelf({ DATABASE_URL: postgres.url, REDIS_URL: redis.url })
  const [one, two] = await Promise.all([startShelf(t, env), startShelf(t, env)])
  const here = await one.signIn()
  const there = Object.assign(two.newVisitor(HTML), { cookies: here.cookies })
  const stranger = two.visitor

  const feed = await one.visitor.open('GET /recent HTTP/1.0\r\n\r\n')
  const { status, token } = await there.get('/add-book')
  t.equal(status, 200, 'signed in on one, known to the other')
  const posts = await Promise.all(
    [here, there].map((browser, n) =>
      browser.post('/add-book', { _token: token, title: `Shared ${n}`, author: 'A' }),
    ),
  )
  t.strictSame(posts.map((post) => post.status).sort(), [303, 409], 'the other book comes back in its form')
  t.equal((await two.search({ title: 'shared' })).total, 1, 'one token adds one book')
  t.ok(await until(() => feed.received.includes('Shared')), 'the live list hears of it')
  feed.destroy()

  const statuses = async (...requests) => (await Promise.all(requests)).map((response) => response.status)
  const isHealthy = async () => (await stranger.get('/health')).status === 200
  const recovers = async () =>
    t.ok(
      await until(async () => (await isHealthy()) && (await there.get('/add-book')).status === 200),
      'all recovers with no restart',
    )
  t.strictSame((await stranger.get('/health')).json(), { status: 'ok', database: 'ok', sessions: 'ok' })

  for (const [stop, start] of [
    [redis.stop, redis.start],
    [() => redis.signal('SIGSTOP'), () => redis.signal('SIGCONT')],
  ]) {
    await stop()
    t.strictSame(
      await statuses(
        there.get('/add-book'),
        stranger.post('/login', 'username=a&password=b'),
        stranger.get('/health'),
      ),
      [503, 503, 503],
    )
    t.strictSame(await statuses(stranger.get('/search'), there.get('/search')), [200, 200])
    await start()
    await recovers()
  }

  await postgres.stop()
  t.strictSame(
    await statuses(stranger.get('/search'), there.get('/add-book'), stranger.get('/health')),
    [503, 503, 503],
  )
  t.strictSame(
    await statuses(stranger.get('/login'), there.get('/app.css'), there.get('/nope')),
    [200, 200, 404],
  )
  await postgres.start()
  await recovers()
})
