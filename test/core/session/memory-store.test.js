import t from 'tap'
import { MemoryStore } from '../../../dist/core/session/memory-store.js'

const HOUR = 3_600_000
const LARGE = 'x'.repeat(5000)
/** It holds nine sessions that have one LARGE value each. */
const smallStore = () => new MemoryStore(100_000)

function stopClock(t) {
  const clock = { now: Date.now() }
  t.capture(Date, 'now', () => clock.now)
  return clock
}

async function fill(store, prefix, count, fields = {}, ttl = HOUR) {
  const ids = Array.from({ length: count }, (_, n) => prefix + n)
  for (const id of ids) await store.create(id, { ...fields, text: LARGE }, ttl)
  return ids
}

async function liveOf(store, ids) {
  const all = await Promise.all(ids.map((id) => store.read(id, HOUR)))
  return ids.filter((_, index) => all[index])
}

t.test('fields', async (t) => {
  const store = smallStore()
  await store.create('id', { old: '1' }, HOUR)
  await store.create('id', { a: '1' }, HOUR)
  t.strictSame([await store.add('id', 'a', '2'), await store.add('id', 'b', '2')], [false, true])
  t.strictSame([await store.take('id', 'b'), await store.take('id', 'b')], ['2', undefined])
  t.strictSame(await store.read('id', HOUR), { a: '1' })

  await store.destroy('id')
  const writes = [
    await store.set('id', 'a', '3'),
    await store.add('id', 'a', '3'),
    await store.take('id', 'a'),
  ]
  t.strictSame([...writes, await store.read('id', HOUR)], [false, false, undefined, undefined])
})

t.test('a session lives from its last read on', async (t) => {
  const [clock, store] = [stopClock(t), smallStore()]
  await store.create('id', {}, 1000)
  clock.now += 999
  t.ok(await store.read('id', 2000))
  clock.now += 1999
  t.ok(await store.set('id', 'a', '1'))
  clock.now += 1
  t.notOk(await store.read('id', 2000))
})

t.test('what is replaced, taken or destroyed frees its room', async (t) => {
  const store = smallStore()
  const ids = await fill(store, 'kept', 7)
  for (let turn = 0; turn < 50; turn++) {
    await store.create('busy', { a: LARGE }, HOUR)
    await store.set('busy', 'a', LARGE)
    await store.take('busy', 'a')
    await store.set('busy', 'b', LARGE)
    if (turn % 2) await store.read('busy', HOUR)
    if (turn % 3) await store.destroy('busy')
  }
  t.strictSame(await liveOf(store, ids), ids)
})

t.test('a full store drops no more than it must', async (t) => {
  await t.test('the oldest of the new', async (t) => {
    const store = smallStore()
    const ids = await fill(store, 'new', 10)
    t.strictSame(await liveOf(store, ids), ids.slice(2))
  })
  await t.test('no user, however many new sessions come', async (t) => {
    const store = smallStore()
    const users = await fill(store, 'user', 6, { user: 'ann' })
    await fill(store, 'new', 30)
    t.strictSame(await liveOf(store, users), users)
  })
  await t.test('the expired before any other', async (t) => {
    const [clock, store] = [stopClock(t), smallStore()]
    const ids = await fill(store, 'new', 4)
    await fill(store, 'brief', 1, {}, 1000)
    await fill(store, 'brief user', 1, { user: 'ann' }, 1000)
    clock.now += 1000
    ids.push(...(await fill(store, 'later', 4)))
    t.strictSame(await liveOf(store, ids), ids)
  })
  await t.test('of users, those who were last seen longest ago, and a newcomer still gets in', async (t) => {
    const store = smallStore()
    const users = await fill(store, 'user', 9, { user: 'ann' })
    await store.read('user0', HOUR)
    const newcomer = await fill(store, 'new', 1)
    t.strictSame(await liveOf(store, [...users, ...newcomer]), ['user0', ...users.slice(3), ...newcomer])
  })
  await t.test('a session that outgrows the store', async (t) => {
    for (const fields of [{}, { user: 'ann' }]) {
      const store = smallStore()
      await store.create('id', fields, HOUR)
      await store.set('id', 'text', LARGE.repeat(10))
      t.notOk(await store.read('id', HOUR))
    }
  })
})

t.test('a count belongs to its key and its window', async (t) => {
  const [clock, store] = [stopClock(t), smallStore()]
  await store.increment('a', 1000)
  clock.now += 999
  t.strictSame(await store.increment('b', 1000), { count: 1, resetIn: 1000 })
  t.strictSame(await store.increment('a', 1000), { count: 2, resetIn: 1 })
  clock.now += 1
  t.strictSame(await store.increment('a', 1000), { count: 1, resetIn: 1000 })
})

t.test('of too many counts, only the oldest are forgotten', async (t) => {
  const store = smallStore()
  await Promise.all(Array.from({ length: 100_001 }, (_, n) => store.increment(`key${n}`, HOUR)))
  const countOf = async (n) => (await store.increment(`key${n}`, HOUR)).count
  t.strictSame([await countOf(9999), await countOf(10_000), await countOf(100_000)], [1, 2, 2])
})
