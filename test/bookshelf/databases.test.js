/** The databases that people really have: old ones, shared ones, pooled ones and full ones. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import Libsql from 'libsql'
import pg from 'pg'
import t from 'tap'
import { Database } from '../../src/bookshelf/database/database.ts'
import { DatabaseStore } from '../../src/bookshelf/database-store.ts'
import { needs, PROGRAMS, startPostgres } from '../support/backends.js'
import { importForm, manyBooks, newShelf, PNG, startShelf } from '../support/bookshelf.js'
import { emptyFolder } from '../support/folder.js'
import { startPgBouncer } from '../support/pgbouncer.js'
import { run } from '../support/programs.js'
import { JSON_ONLY, until } from '../support/visitor.js'

/** Release 1 wrote these two databases, and `answers.json` holds the books and tokens that it gave out. */
const fromRelease1 = (name) => readFileSync(new URL(`release-1/${name}`, import.meta.url))
const answers = JSON.parse(fromRelease1('answers.json'))
const pathOf = (env) => env.DATABASE_URL.slice('sqlite:'.length)

async function query(url, text) {
  const client = new pg.Client(url)
  await client.connect()
  return client.query(text).finally(() => client.end())
}

async function findsAllOfRelease1(t, env, token) {
  const server = await startShelf(t, { ...env, ADMIN_PASSWORD: 'not read again' })
  const ids = async (terms) => (await server.search(terms)).books.map(({ id }) => id)
  t.strictSame((await server.search({ size: 100, sort: 'newest' })).books, answers.books)
  t.strictSame((await server.visitor.get('/books/37/cover')).bytes, PNG)
  t.equal((await (await server.signIn()).get('/admin/import')).status, 200, "the admin's password")
  const ann = await server.signIn('ann', 'the password of ann')
  t.strictSame([(await ann.get('/add-book')).status, (await ann.get('/admin/import')).status], [200, 403])

  for (const terms of [
    { title: 'indre' },
    { q: 'octavia kindred' },
    { q: 'kindrid' },
    { q: '9780807083697' },
  ])
    t.strictSame(await ids(terms), [37], JSON.stringify(terms))
  t.strictSame(await ids({ by: 'Jane Austen' }), [3, 38], 'a book that the shelf held twice stays twice')

  const api = server.newVisitor({ ...JSON_ONLY, authorization: `Bearer ${token}` })
  const added = await api.send('POST', '/books', { json: { title: 'New', author: 'A' } })
  t.equal(added.json().id, 41, "the token works, and a deleted book's id is not used again")
  const twin = { title: 'Pride and Prejudice', author: 'Jane Austen', year: 1813 }
  t.equal((await api.send('PUT', '/books/38', { json: twin })).status, 200)
}

/** In two processes' worth of connections, as two servers would use it. */
async function keepsSessions(t, url) {
  const [one, two] = await Promise.all(
    [1, 2].map(async () => {
      const [store, database] = [new DatabaseStore(), await Database.open(url)]
      t.teardown(() => database.close())
      store.use(database)
      return store
    }),
  )
  const onBoth = (work) => Promise.all([one, two, one, two].map(work))
  await one.create('id', { user: '1' }, 60_000)
  await onBoth((store, n) => store.set('id', `key${n}`, `日\0${n}`))
  t.strictSame(Object.keys(await two.read('id', 60_000)).sort(), ['key0', 'key1', 'key2', 'key3', 'user'])
  t.strictSame((await onBoth((store) => store.add('id', 'constructor', ''))).filter(Boolean), [true])
  t.strictSame((await onBoth((store) => store.take('id', 'key1'))).filter(Boolean), ['日\x001'])
  const counts = await onBoth((store) => store.increment('rate', 60_000))
  t.strictSame(counts.map(({ count }) => count).sort(), [1, 2, 3, 4])
  await one.destroy('id')
  t.strictSame([await two.set('id', 'a', 'b'), await two.read('id', 60_000)], [false, undefined])

  await one.increment('brief', 0)
  t.equal((await one.increment('brief', 0)).count, 1, 'a count ends with its window')
  await one.create('idle', {}, 60_000)
  await one.read('idle', 1)
  t.ok(await until(async () => !(await two.set('idle', 'a', 'b'))), "a read sets the session's life anew")
}

/** Release 1 sets no `words`, and release 2 no `surname_key`. Both count `version` up. */
async function indexesOldWrites(t, env, execute) {
  const add = (title, author, words = '') =>
    execute(`insert into books (title, author, title_key, author_key, identity, words)
      values ('${title}', '${author}', lower('${title}'), lower('${author}'), '${title}', '${words}')`)
  await (await Database.open(env.DATABASE_URL)).close()
  await add('Walden', 'Henry Thoreau')
  const server = await startShelf(t, env)
  const titles = async (terms) => (await server.search(terms)).books.map(({ title }) => title)
  const finds = (terms, title) => until(async () => (await titles(terms))[0] === title)
  t.strictSame(await titles({ q: 'waldin' }), ['Walden'], 'what was written before the start')

  await add('Kindred', 'Octavia Butler')
  t.ok(await finds({ q: 'kindrid butler' }, 'Kindred'))
  await execute(
    "update books set title = 'Dawn', title_key = 'dawn', version = version + 1 where title = 'Kindred'",
  )
  t.ok(await finds({ q: 'dawn' }, 'Dawn'))
  t.strictSame(await titles({ q: 'kindred' }), [])
  await add('Flatland', 'Edwin Abbott', 'edwin abbott flatland')
  t.ok(await finds({ by: 'Abbott, Edwin' }, 'Flatland'))
  t.strictSame(await titles({ sort: 'author', size: 2 }), ['Flatland', 'Things Fall Apart'])
}

t.test('SQLite', needs('serve'), async (t) => {
  await t.test('a file of release 1 opens whole', (t) => {
    const env = newShelf()
    writeFileSync(pathOf(env), gunzipSync(fromRelease1('sqlite.db.gz')))
    return findsAllOfRelease1(t, env, answers.tokens.sqlite)
  })

  await t.test('books that an earlier release writes are indexed', (t) => {
    const env = newShelf()
    const file = new Libsql(pathOf(env), { timeout: 10_000 })
    t.teardown(() => file.close())
    return indexesOldWrites(t, env, (text) => file.exec(text))
  })

  await t.test('the session store', (t) => keepsSessions(t, newShelf().DATABASE_URL))

  await t.test('first starts at the same moment wait for each other', async (t) => {
    const env = newShelf()
    const servers = await Promise.all([startShelf(t, env), startShelf(t, env)])
    for (const server of servers) t.equal((await server.search({})).total, 36)
    // Within one process they take turns at every statement, so the race is certain.
    const { DATABASE_URL } = newShelf()
    for (const database of await Promise.all([1, 2, 3].map(() => Database.open(DATABASE_URL)))) {
      t.equal((await database.read.selectFrom('books').select('id').execute()).length, 36)
      await database.close()
    }
  })

  await t.test('/health fails while writes do', async (t) => {
    const server = await startShelf(t)
    const file = new Libsql(pathOf(server.env), { timeout: 10_000 })
    t.teardown(() => file.close())
    // This is what SQLite says on a full disk, which a test cannot have.
    file.exec(
      "create trigger full before update on marks begin select raise(abort, 'database or disk is full'); end",
    )
    t.strictSame((await server.visitor.get('/health')).json(), { status: 'down', database: 'down' })
    file.exec('drop trigger full')
    t.equal((await server.visitor.get('/health')).status, 200)
  })
})

t.test('PostgreSQL', needs('PostgreSQL'), async (t) => {
  const postgres = await startPostgres(t)
  async function newDatabase(name, content) {
    const url = postgres.url.replace(/postgres$/, name)
    await query(postgres.url, `create database ${name}`)
    await query(url, content)
    return newShelf({ DATABASE_URL: url })
  }

  await t.test('a database of release 1 opens whole', async (t) => {
    const env = await newDatabase('old', String(fromRelease1('postgres.sql')))
    await findsAllOfRelease1(t, env, answers.tokens.postgres)
  })

  await t.test('books that an earlier release writes are indexed', async (t) => {
    const env = await newDatabase('beside', 'select 1')
    await indexesOldWrites(t, env, (text) => query(env.DATABASE_URL, text))
  })

  await t.test('an upgrade after a return to an older dump', async (t) => {
    const { DATABASE_URL: url } = await newDatabase('restored', String(fromRelease1('postgres.sql')))
    const tool = (name, ...args) => run(join(PROGRAMS.PostgreSQL, '..', name), args)
    const dump = join(emptyFolder(), 'shelf.dump')
    await tool('pg_dump', '-Fc', '-f', dump, url)
    for (const time of ['first', 'second', 'third']) {
      await (await Database.open(url)).close()
      t.strictSame((await query(url, 'select id from sessions')).rows, [], `the ${time} upgrade`)
      await query(url, "insert into sessions values ('undone', '{}', 0, 0)")
      t.match(await tool('pg_restore', '--clean', '-d', url, dump), { code: 0 })
    }
    await query(url, 'alter table sessions add column theirs text')
    await t.rejects(
      Database.open(url),
      /"sessions" already exists/,
      "another application's table is not dropped",
    )
  })

  await t.test("another application's tables in another schema", async (t) => {
    const env = await newDatabase(
      'shared',
      `create schema other; create extension pg_trgm schema other;
      create table other.kysely_migration (name text primary key, "timestamp" text);
      create table other.kysely_migration_lock (id text primary key, is_locked integer);
      insert into other.kysely_migration values ('theirs', '')`,
    )
    const server = await startShelf(t, env)
    t.equal((await server.search({ title: 'hobb' })).total, 1)
    t.strictSame((await query(env.DATABASE_URL, 'select name from other.kysely_migration')).rows, [
      { name: 'theirs' },
    ])

    await t.test('/health fails while it is read-only, as a replica is', async (t) => {
      async function setReadOnly(state) {
        await query(postgres.url, `alter database shared set default_transaction_read_only = ${state}`)
        await query(
          postgres.url,
          "select pg_terminate_backend(pid, 5000) from pg_stat_activity where datname = 'shared'",
        )
      }
      const statusOf = async (path) => (await server.visitor.get(path)).status
      await setReadOnly('on')
      await until(async () => (await statusOf('/search')) === 200)
      t.equal(await statusOf('/health'), 503)
      await setReadOnly('off')
      t.ok(await until(async () => (await statusOf('/health')) === 200))
    })
  })

  await t.test('behind PgBouncer', needs('PgBouncer'), async (t) => {
    const env = newShelf({ DATABASE_URL: (await startPgBouncer(t, postgres)).url })
    const [one, two] = await Promise.all([startShelf(t, env), startShelf(t, env)])
    const admin = await one.signIn()
    t.match((await admin.post('/admin/import', importForm(manyBooks(600)), JSON_ONLY)).json(), { added: 600 })
    t.equal((await two.search({ q: 'blk' })).total, 600)
    const there = Object.assign(two.newVisitor(), { cookies: admin.cookies })
    t.equal((await there.get('/admin/members')).status, 200, 'the servers share their sessions')
    t.equal((await two.visitor.get('/health')).status, 200)
    t.strictSame((await query(postgres.url, "select 1 from pg_locks where locktype = 'advisory'")).rows, [])
  })

  await t.test('the session store', (t) => keepsSessions(t, postgres.url))
})
