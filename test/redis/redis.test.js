/** The Redis store when Redis is in trouble. What it does on a good day is in test/core/session/stores.test.js. */
import { join } from 'node:path'
import { redisStore } from 'front-command/redis'
import { Cluster, Redis } from 'ioredis'
import LowestRedis from 'ioredis-lowest'
import t from 'tap'
import { startApp } from '../support/app.js'
import { needs } from '../support/backends.js'
import { long } from '../support/long.js'
import { samplesIn } from '../support/recipes.js'
import { until } from '../support/visitor.js'
import { filesIn } from '../support/recipes.js'
import { startAddress, startCluster, startNode, startPair, startSentinel } from './redis-servers.js'

const MINUTE = 60_000
const REFUSED = { status: 503 }
const succeeds = (promise) =>
  promise.then(
    () => true,
    () => false,
  )

function storeOn(t, target) {
  const store = redisStore(target)
  t.teardown(() => (typeof target === 'string' ? store.close() : target.disconnect()))
  return store
}

/** The store's own client, and an application's with ioredis's defaults, which queue and send again. */
const storesOn = (t, url) => [
  storeOn(t, url),
  storeOn(
    t,
    new Redis(url).on('error', () => {}),
  ),
]
const recovery = (stores) => Promise.all(stores.map((store) => until(() => succeeds(store.ping()))))
const refusals = (t, stores) =>
  Promise.all(
    stores.flatMap((store) => [
      t.rejects(store.create('late', { user: 'ann' }, MINUTE), REFUSED),
      t.rejects(store.ping(), REFUSED),
    ]),
  )

t.jobs = 3

t.test('a failover behind one address', needs('Redis'), async (t) => {
  const { primary, replica } = await startPair(t)
  const address = await startAddress(t, primary)
  const stores = storesOn(t, address.url)
  await recovery(stores)
  await stores[0].create('one', { user: 'ann' }, MINUTE)

  await primary.admin.call('FAILOVER')
  await until(async () => /role:slave[^]*no-failover/.test(await primary.admin.info('replication')))
  await refusals(t, stores)

  address.target = replica
  await recovery(stores)
  for (const store of stores) t.strictSame(await store.read('one', MINUTE), { user: 'ann' })
  t.equal(await stores[0].read('late', MINUTE), undefined)
})

t.test('a primary that falls silent is left for the one that has its address', needs('Redis'), async (t) => {
  const [first, second] = [await startNode(t), await startNode(t)]
  const address = await startAddress(t, first)
  const store = storeOn(t, address.url)
  await recovery([store])
  first.signal('SIGSTOP')
  address.target = second
  await t.resolves(recovery([store]))
})

t.test('a write that a frozen Redis finds in its socket is not made', needs('Redis'), async (t) => {
  const server = await startNode(t)
  const stores = storesOn(t, server.url)
  await recovery(stores)
  server.signal('SIGSTOP')
  await refusals(t, stores)
  server.signal('SIGCONT')
  await recovery(stores)
  t.equal(await stores[0].read('late', MINUTE), undefined)
})

t.test('nor is one whose connection was cut on the way', needs('Redis'), async (t) => {
  const server = await startNode(t)
  const address = await startAddress(t, server)
  const store = storeOn(t, address.url)
  await recovery([store])
  // A refusal that comes a millisecond too soon shows in only some rounds.
  for (let round = 0; round < 4; round++) {
    server.signal('SIGSTOP')
    setTimeout(address.cut, 100)
    // Redis wakes at the very moment of the refusal.
    const writing = store.create('late', { user: 'ann' }, MINUTE).finally(() => server.signal('SIGCONT'))
    await Promise.all([t.rejects(writing, REFUSED), t.rejects(store.ping(), REFUSED)])
    await recovery([store])
    t.equal(await store.read('late', MINUTE), undefined)
  }
})

t.test('nor one that waited for a new connection, which was then cut', needs('Redis'), async (t) => {
  const address = await startAddress(t, await startNode(t))
  const client = new Redis(address.url, { maxRetriesPerRequest: 0 }).on('error', () => {})
  const store = storeOn(t, client)
  await recovery([store])
  address.cut()
  await new Promise((resolve) => client.once('reconnecting', resolve))

  const onItsWay = address.cutAt('session:late')
  await t.rejects(store.create('late', { user: 'ann' }, MINUTE), REFUSED)
  const deliver = await onItsWay
  await deliver()
  await recovery([store])
  t.equal(await store.read('late', MINUTE), undefined)
})

t.test('nor one that was refused while Redis loaded its dump', needs('Redis'), async (t) => {
  const slowLoading = { 'key-load-delay': 20_000, 'loading-process-events-interval-bytes': 1024 }
  const server = await startNode(t, { ...slowLoading, rdbcompression: 'no' }, /Server initialized/)
  await server.admin.mset(Array.from({ length: 2000 }, (_, key) => [key, 'x'.repeat(1024)]).flat())
  await server.admin.save()
  await server.stop()
  await server.start()

  const stores = storesOn(t, server.url)
  await refusals(t, stores)
  const impatient = new Redis(server.url, { enableReadyCheck: false })
  t.teardown(() => impatient.disconnect())
  t.match(await impatient.info('persistence'), 'loading:1')
  await impatient.config('SET', 'key-load-delay', 0)
  await recovery(stores)
  t.equal(await stores[0].read('late', MINUTE), undefined)
})

for (const [trouble, setting] of [
  ['is full', ['maxmemory', 1]],
  ['lacks its replicas', ['min-replicas-to-write', 1]],
]) {
  t.test(`while Redis ${trouble}, each write and ping() fail`, needs('Redis'), async (t) => {
    const { url, admin } = await startNode(t)
    const store = storeOn(t, url)
    await store.create('one', { user: 'ann' }, MINUTE)
    await admin.config('SET', ...setting)
    await refusals(t, [store])
    await t.rejects(store.create('one', { user: 'bob' }, MINUTE), REFUSED)
    await t.rejects(store.set('one', 'key', 'value'), REFUSED)
    await t.rejects(store.increment('count', MINUTE), REFUSED)

    await admin.config('SET', setting[0], 0)
    await store.ping()
    t.strictSame(
      [await store.read('one', MINUTE), await store.read('late', MINUTE)],
      [{ user: 'ann' }, undefined],
    )
  })
}

const USUAL_RIGHTS = '+@read +@write +@keyspace +@scripting +@connection'
for (const [rights, hasClock] of [
  [`~* ${USUAL_RIGHTS} +info`, true],
  [`~* ${USUAL_RIGHTS} +time`, true],
  [`~* ${USUAL_RIGHTS}`, false],
  [
    '~front-command:session:* ~front-command:count:* +eval +ping +del +exists +pexpire +pttl +incr ' +
      '+hset +hsetnx +hget +hgetall +hdel',
    false,
  ],
]) {
  t.test(`a user with the rights ${rights}`, needs('Redis'), async (t) => {
    const server = await startNode(t)
    await server.admin.acl('SETUSER', 'shop', 'on', '>secret', ...rights.split(' '))
    const store = storeOn(t, server.url.replace('//', '//shop:secret@'))
    await Promise.all([store.ping(), store.create('one', { user: 'ann' }, MINUTE)])
    const refusedSoFar = async () => (await server.admin.acl('LOG')).map((entry) => entry[1])
    const before = await refusedSoFar()

    t.strictSame([await store.set('one', 'a', '1'), await store.add('one', 'a', '2')], [true, false])
    t.equal(await store.take('one', 'a'), '1')
    t.strictSame(await store.read('one', MINUTE), { user: 'ann' })
    t.equal((await store.increment('rate', MINUTE)).count, 1)
    await store.destroy('one')
    t.equal(await store.read('one', MINUTE), undefined)
    t.strictSame(await refusedSoFar(), before, 'what was refused once is not tried again')
    if (!hasClock) return

    server.signal('SIGSTOP')
    await refusals(t, [store])
    server.signal('SIGCONT')
    await recovery([store])
    t.equal(await store.read('late', MINUTE), undefined, 'a refused write is not made later')
  })
}

t.test('Sentinel', needs('Redis'), async (t) => {
  const { primary, replica } = await startPair(t)
  const sentinel = await startSentinel(t, primary)
  const sentinels = [{ host: '127.0.0.1', port: sentinel.port }]
  const client = new Redis({ sentinels, name: 'main', failoverDetector: true }).on('error', () => {})
  const store = storeOn(t, client)
  await recovery([store])
  await store.create('one', { user: 'ann' }, MINUTE)
  await until(() => replica.admin.exists('front-command:session:one'))

  await until(() => succeeds(sentinel.admin.call('SENTINEL', 'FAILOVER', 'main')))
  await until(() => client.stream.remotePort === replica.port)
  await recovery([store])
  t.equal(await store.set('one', 'key', 'value'), true)
  t.match(await replica.admin.hgetall('front-command:session:one'), { user: 'ann', key: 'value' })
})

t.test("the manual's Sentinel client leaves a primary that hangs", long('Redis'), async (t) => {
  const { primary, replica } = await startPair(t)
  const sentinel = await startSentinel(t, primary)
  await sentinel.admin.call(
    'SENTINEL',
    'SET',
    'main',
    'down-after-milliseconds',
    2000,
    'failover-timeout',
    4000,
  )
  const recipe = samplesIn('sessions.md', 'js')[0]
    .replace('10.0.0.7', '127.0.0.1')
    .replace('26379', sentinel.port)
  const open = (client) =>
    storeOn(
      t,
      client.on('error', () => {}),
    )
  const store = new Function('redisStore', 'Redis', `${recipe}\nreturn store`)(open, Redis)
  await recovery([store])
  await store.create('one', { user: 'ann' }, MINUTE)
  await until(() => replica.admin.exists('front-command:session:one'))

  primary.signal('SIGSTOP')
  await t.rejects(store.ping(), REFUSED)
  await until(() => succeeds(store.ping()), 40_000)
  t.match(await store.read('one', MINUTE), { user: 'ann' })
})

t.test('Cluster', needs('Redis'), async (t) => {
  const nodes = await startCluster(t)
  const store = storeOn(t, new Cluster([nodes[0].url]))
  await recovery([store])
  for (let id = 0; id < 20; id++) {
    await store.create(String(id), { user: `user ${id}` }, MINUTE)
    t.strictSame(await store.read(String(id), MINUTE), { user: `user ${id}` })
  }
  for (const { admin } of nodes) {
    t.not((await admin.keys('front-command:session:*')).length, 0, 'each shard has sessions')
    await admin.config('SET', 'maxmemory', 1)
    await t.rejects(store.ping(), REFUSED, 'one full shard fails the ping')
    await admin.config('SET', 'maxmemory', 0)
  }
  await t.resolves(store.ping())
})

t.test("the application's client keeps its settings, and stays open", needs('Redis'), async (t) => {
  const { url, admin } = await startNode(t)
  const client = new Redis(url, { keyPrefix: 'app:', stringNumbers: true })
  const store = storeOn(t, client)
  await store.create('one', {}, MINUTE)
  t.strictSame(
    [await store.add('one', 'a', '1'), await store.take('one', 'b'), (await store.increment('n', 9)).count],
    [true, undefined, 1],
  )
  store.close()
  t.equal(await client.ping(), 'PONG')
  t.equal(await admin.exists('app:front-command:session:one'), 1)
})

t.test('a client of another package is refused at once', async (t) => {
  t.throws(() => redisStore({ eval() {} }), /FC_CONFIG_INVALID.*ioredis/)
})

t.test('a client of the lowest ioredis of our range', needs('Redis'), async (t) => {
  const store = storeOn(t, new LowestRedis((await startNode(t)).url))
  await store.create('one', { user: 'ann' }, MINUTE)
  t.strictSame(await store.read('one', MINUTE), { user: 'ann' })
})

t.test("the deployment page's health check fails when writes would", needs('Redis'), async (t) => {
  const { url, admin } = await startNode(t)
  process.env.REDIS_URL = url
  const { visitor, root } = await startApp(t, { files: filesIn('deployment.md', /Ready|store/) })
  const { store } = await import(join(root, 'src/store.ts'))
  t.teardown(() => store.close())
  t.equal((await visitor.get('/ready')).status, 200)
  await admin.config('SET', 'maxmemory', 1)
  t.equal((await visitor.get('/ready')).status, 503)
})
