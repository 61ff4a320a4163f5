/** Each release's bookshelf writes data, and today's takes it over in the ways that docs/start/bookshelf-deployment.md describes. */
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { freePort, needs, startPostgres, startRedis } from '../support/backends.js'
import { csvFile, importForm, newShelf, PASSWORD, PNG } from '../support/bookshelf.js'
import { openPage } from '../support/browser.js'
import { emptyFolder } from '../support/folder.js'
import { HTML, JSON_ONLY, multipart, until } from '../support/visitor.js'
import { asReleased, RELEASES } from './releases.js'
import { Site } from './site.js'

t.setTimeout(0)
t.jobs = 2
// tap writes into the options that it is given, so each test gets its own.
const slow = () => ({ timeout: 900_000 })

const ENGINES = {
  SQLite: async (t, version) => {
    const DATABASE_URL = `sqlite:${join(emptyFolder(), 'bookshelf.db')}`
    // Without Redis, the first release has its sessions in memory, where no restart keeps them.
    return { DATABASE_URL, ...(version === '1.0.0' && { REDIS_URL: (await startRedis(t)).url }) }
  },
  PostgreSQL: async (t) => ({
    DATABASE_URL: (await startPostgres(t)).url,
    REDIS_URL: (await startRedis(t)).url,
  }),
}

const trees = Object.fromEntries(Object.keys(RELEASES).map((version) => [version, asReleased(version)]))

for (const [engine, startBackends] of Object.entries(ENGINES)) {
  const { skip } = needs('Chromium', 'Redis', engine === 'SQLite' ? 'sqlite3' : engine)
  for (const isUndone of [false, true]) {
    t.test(
      `after an upgrade to 1.1.0 on ${engine}${isUndone ? ', and its rollback' : ''}`,
      slow(),
      async (t) => {
        if (skip) return t.fail(skip)
        const site = new Site(t, engine, newShelf(await startBackends(t)), trees['1.0.0'])
        await afterEarlierUpgrade(t, site, isUndone)
      },
    )
  }

  for (const [version, released] of Object.entries(trees)) {
    t.test(`from ${version} on ${engine}`, slow(), async (t) => {
      if (skip) return t.fail(skip)
      const site = new Site(t, engine, newShelf(await startBackends(t, version)), released)
      await t.test('a stop and a restart', slow(), (t) => stopAndRestart(t, site))
      await t.test('the way back', slow(), (t) => rollBack(t, site))
      await t.test('a second upgrade, side by side', slow(), (t) => sideBySide(t, site))
      await t.test('the way back once more, and a third upgrade', slow(), async (t) => {
        await rollBack(t, site)
        const books = await site.old.books()
        await site.old.stop()
        await site.startNew()
        t.strictSame(await site.new.books(), books)
        await findsEach(t, site.new, books)
      })
    })
  }
}

async function stopAndRestart(t, site) {
  const port = await freePort()
  const old = await site.startOld(port)
  await site.oldShelf(['user', 'add', 'ann'], 'the password of ann\n')
  site.token = (await site.oldShelf(['token', 'ann'])).trim()
  site.adminToken = (await site.oldShelf(['token', 'admin'])).trim()
  await site.oldShelf([
    'import',
    csvFile('title,author,year\nÉcrits,Jacques Lacan,1966\n雪国,川端康成,1948\n'),
  ])
  const cover = ['cover', new File([PNG], 'cover.png', { type: 'image/png' })]
  const fields = Object.entries({ title: 'Kindred', author: 'Octavia Butler', price: '9.99', year: '1979' })
  const kindred = (await old.api().post('/books', multipart(...fields, cover))).json()
  const doomed = (await old.add('Doomed')).json()

  const ann = old.newVisitor(HTML)
  await ann.post('/login', { username: 'ann', password: 'the password of ann' })
  const sent = { _token: (await ann.get('/add-book')).token, title: 'Sent before', author: 'Ann Early' }
  const { location } = (await ann.post('/add-book', sent)).headers

  const { page } = await openPage(t, old.url)
  await page.goto('/login')
  await send(page, { username: 'admin', password: PASSWORD })
  const tabs = []
  for (const path of ['/add-book', `/books/${kindred.id}/edit`, `/books/${doomed.id}/delete`]) {
    tabs.push(await page.context().newPage())
    await tabs.at(-1).goto(path)
  }

  await site.backUp()
  await old.stop()
  const today = await site.startNew(port)

  t.strictSame(await today.books(), site.booksInBackup, 'each book is as it was')
  await findsEach(t, today, site.booksInBackup)
  t.strictSame((await today.visitor.get(`/books/${kindred.id}/cover`)).bytes, PNG)
  t.match(await ann.get(location), { status: 200, text: /Sent before[^<]* added/ }, 'a flash message waits')
  t.equal((await ann.get('/add-book')).status, 200, 'nobody is signed out')
  t.equal((await ann.get('/admin/import')).status, 403, 'a member is still a member')
  await ann.post('/add-book', { ...sent, title: 'Sent twice' })
  t.strictSame(await today.titles({ q: 'ann early' }), ['Sent before'], 'a used token stays used')

  const [adding, editing, deleting] = tabs
  await send(adding, { title: 'Drawn before', author: 'Olive Oldform' })
  t.strictSame(await today.titles({ q: 'oldform' }), ['Drawn before'], 'a form of the release can be sent')
  await send(editing, { title: 'Fledgling' })
  t.strictSame(await today.book(kindred.id), { ...kindred, title: 'Fledgling', version: kindred.version + 1 })
  await send(deleting, {})
  t.equal((await today.visitor.get(`/books/${doomed.id}`)).status, 404)
  t.equal((await today.add('By token')).status, 201, "the release's API token works")
  site.cookies = ann.cookies
}

async function rollBack(t, site) {
  await Promise.all([site.old.stop(), site.new.stop()])
  await site.restore()
  const old = await site.startOld()
  t.strictSame(await old.books(), site.booksInBackup)
  t.equal((await old.browser().get('/add-book')).status, 200, 'nobody is signed out')
  t.equal((await old.add('Written after the return')).status, 201)
}

async function sideBySide(t, site) {
  const { old } = site
  // The release goes on writing while today's migrates.
  const written = []
  let hasStarted = false
  const starting = site.startNew().finally(() => (hasStarted = true))
  for (let n = 0; !hasStarted && n < 40; n++) {
    const answer = await old.add(`Meanwhile ${n}`)
    if (answer.status === 201) written.push(answer.json())
    else t.equal(answer.status, 503, 'a write that meets the migration is made or refused')
    await Promise.race([starting, sleep(150)])
  }
  const today = await starting
  const stored = (await today.books()).filter(({ title }) => title.startsWith('Meanwhile'))
  t.strictSame(stored, written.toReversed())
  t.strictSame(await today.titles({ q: 'fledgling' }), [], 'what was undone stays undone')

  const pairs = [
    [old, today, ['Quagga', 'Narwhal', 'Axolotl']],
    [today, old, ['Pangolin', 'Wombat', 'Capybara']],
  ]
  await Promise.all(
    pairs.map(async ([one, other, [first, second, third]]) => {
      const { id } = (await one.add(first)).json()
      t.strictSame(await other.titles({ title: first }), [first], 'each sees what the other adds')
      t.equal((await other.rename(id, second)).status, 200)
      t.equal((await one.rename(id, third)).status, 200)
      t.equal((await other.add(third)).status, 409, 'and knows it for a duplicate')

      const { token } = await one.browser().get('/add-book')
      const form = { _token: token, title: `${first}s crossing`, author: 'Both Sides' }
      t.equal((await other.browser().post('/add-book', form)).status, 303, "each takes the other's form")
      await one.browser().post('/add-book', { ...form, title: 'Sent twice' })

      const gone = (await one.add(`Extinct ${first}`)).json()
      t.equal((await other.api().send('DELETE', `/books/${gone.id}`)).status, 204)
    }),
  )
  const admin = old.newVisitor({ ...JSON_ONLY, authorization: `Bearer ${site.adminToken}` })
  const list = importForm('title,author\nOkapi,Ivy Importer\nTapir,Ivy Importer\n')
  t.match((await admin.post('/admin/import', list)).json(), { added: 2 })
  t.strictSame(await today.titles({ q: 'both sides', sort: 'title' }), [
    'Pangolins crossing',
    'Quaggas crossing',
  ])

  await t.test("today's edit form, sent to the release, overwrites nobody's edit", slow(), async (t) => {
    const { id } = (await today.add('Aardvark')).json()
    const path = `/books/${id}/edit`
    const { text } = await today.browser().get(path)
    const hidden = [...text.matchAll(/<input[^>]* type="hidden"[^>]*>/g)].flatMap(([tag]) => {
      const [name, value] = ['name', 'value'].map((key) => new RegExp(` ${key}="([^"]*)"`).exec(tag)?.[1])
      return value ? [[name, value]] : []
    })
    await today.rename(id, 'Dugong')
    const typed = { title: 'Aardvark', author: 'Zora Zoologist', price: '', year: '1999', isbn: '' }
    const { status } = await old.browser().post(path, { ...Object.fromEntries(hidden), ...typed })
    t.match([status, await today.book(id)], [409, { title: 'Dugong' }])
  })

  const books = await old.books()
  async function isIndexed(t, server) {
    t.strictSame(await server.books(), books)
    await findsEach(t, server, books)
    t.strictSame(await server.titles({ q: 'axolotel' }), ['Axolotl'], 'also with a typing mistake')
    for (const q of ['narwhal', 'wombat', 'extinct']) t.strictSame(await server.titles({ q }), [], q)
  }
  await t.test('while both run', slow(), (t) => isIndexed(t, today))
  await Promise.all([old.stop(), today.stop()])
  await t.test('after a restart', slow(), async (t) => isIndexed(t, await site.startNew()))
}

/** The upgrade to 1.1.0 left the books unindexed that 1.0.0 wrote beside it, and its tables after a rollback. */
async function afterEarlierUpgrade(t, site, isUndone) {
  const old = await site.startOld()
  site.token = (await site.oldShelf(['token', 'admin'])).trim()
  await site.backUp()
  const between = await site.start(trees['1.1.0'])
  await old.rename((await between.add('Narwhal')).json().id, 'Axolotl')
  await old.add('Quagga')
  t.strictSame(await between.titles({ q: 'quagga' }), [], '1.1.0 does not find it')
  const books = isUndone ? site.booksInBackup : await old.books()
  await Promise.all([old.stop(), between.stop()])
  if (isUndone) await site.restore()

  const today = await site.startNew()
  t.strictSame(await today.books(), books)
  await findsEach(t, today, books)
  t.strictSame(await today.titles({ q: 'narwhal' }), [])
}

/** By the words of its title and its author, as the search box does. */
async function findsEach(t, server, books) {
  const missed = []
  for (const { title, author } of books) {
    const isFound = async () => (await server.titles({ q: `${title} ${author}` })).includes(title)
    await until(isFound, 5000).catch(() => missed.push(title))
    if (missed.length > 2) break
  }
  t.strictSame(missed, [], `a search finds each of ${books.length} books`)
}

async function send(page, values) {
  const form = page.locator('form.card')
  for (const [name, value] of Object.entries(values)) await form.locator(`[name=${name}]`).fill(value)
  await Promise.all([page.waitForEvent('load'), form.locator('button').first().click()])
}
