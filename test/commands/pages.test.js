import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { createTestClient } from 'front-command/testing'
import t from 'tap'
import config from '../../front.config.ts'
import { needs } from '../support/backends.js'
import { newShelf, PASSWORD, shelf, startShelf } from '../support/bookshelf.js'
import { REPO } from '../support/folder.js'
import { long } from '../support/long.js'

t.test("Baeldung's tutorial", needs('serve'), async (t) => {
  for (const base of ['', '/front-controller']) {
    const { visitor } = await startShelf(t, newShelf(), base ? ['--base-path', base] : [])
    const found = await visitor.get(`${base}/?command=Search&title=patterns`)
    t.match(found, {
      status: 200,
      text: /Patterns of Enterprise Application Architecture[^]*Fowler, Martin[^]*27\.88/,
    })
    t.match(await visitor.get(`${base}/?command=Search&title=any-title`), {
      status: 200,
      text: 'No book found',
    })
    t.match(await visitor.get(`${base}/?command=Order`), { status: 404, text: 'Unknown command' })
    for (const [, link] of found.text.matchAll(/(?:href|src|action)="(\/[^"?]*)/g))
      t.match((await visitor.get(link)).status, /200|401/, link)
  }
})

t.test('users', needs('serve'), async (t) => {
  const env = newShelf({ ADMIN_PASSWORD: '' })
  const first = await startShelf(t, env)
  const [, password] = /password: (\S+)/.exec(first.output)
  await first.stop()
  const server = await startShelf(t, env)
  t.notMatch(server.output, 'password', 'the password is printed once')
  t.equal((await (await server.signIn('admin', password)).get('/admin/import')).status, 200)

  t.equal((await shelf(env, ['user', 'add', 'Ann'], 'first password\n')).code, 0)
  t.match(await shelf(env, ['user', 'add', 'ann'], 'other password\n'), { code: 1, stderr: 'exists' })
  t.match(await shelf(env, ['token', 'nobody']), { code: 1, stdout: /^$/ })
  const [ann, api] = [await server.signIn('ann', 'first password'), await server.api('ann')]
  t.strictSame(
    [
      (await ann.get('/add-book')).status,
      (await ann.get('/admin/import')).status,
      (await api.send('DELETE', '/books/1')).status,
    ],
    [200, 403, 204],
  )

  const folder = dirname(env.DATABASE_URL.slice('sqlite:'.length))
  const stored = readdirSync(folder)
    .map((name) => readFileSync(join(folder, name), 'latin1'))
    .join()
  t.strictSame(
    [password, 'first password', api.headers.authorization.slice(7), 'scrypt$'].map((text) =>
      stored.includes(text),
    ),
    [false, false, false, true],
  )

  await shelf(env, ['user', 'password', 'ann'], 'second password\n')
  t.equal((await ann.get('/add-book')).status, 303, 'a new password ends the sessions')
  await shelf(env, ['token', 'ann', '--revoke'])
  t.equal((await api.send('DELETE', '/books/2')).status, 401)

  const guesses = await Promise.all(
    Array.from({ length: 12 }, () => server.visitor.post('/login', { username: 'admin', password: 'guess' })),
  )
  t.strictSame(new Set(guesses.map(({ status }) => status)), new Set([422, 429]))
})

t.test(
  'every view gives the same bytes on the optimised and the stock path, in both languages',
  long(),
  async (t) => {
    const views = new Set()
    async function tour(optimizeViews, lang) {
      Object.assign(process.env, newShelf())
      const client = await createTestClient({ ...config, optimizeViews })
      const pages = []
      const see = (page) => (
        pages.push(page.text.replace(/(_token" value=")[^"]+|_[\w-]+(?=" disabled)|[\da-f-]{36}/g, '$1')),
        views.add(page.view),
        page
      )
      await client.get(`/?lang=${lang}`)
      see(await see(await client.get('/login')).submit({ username: 'admin', password: PASSWORD }))
      for (const path of [
        '/?only=recent',
        '/search?size=5&page=2',
        '/search?page=9',
        '/search?q=the+hobit',
        '/search?by=Jane+Austen',
        '/suggest?q=great',
        '/search?title=<zz>',
        '/search?page=x',
        '/books/2',
        '/books/999',
        '/nope',
        '/export',
      ])
        see(await client.get(path))
      const added = see(
        await see(await see(await client.get('/add-book')).submit({ title: '<&>', price: 'x' })).submit({
          author: "O'",
          price: '1',
        }),
      )
      const [stale, fresh] = [
        see(await client.get(`${added.url}/edit`)),
        await client.get(`${added.url}/edit`),
      ]
      await fresh.submit({ title: 'Theirs' })
      const conflict = see(await stale.submit({ title: 'Mine' }))
      t.match(
        conflict,
        { status: 409, text: /Theirs[^]*value="Mine"/ },
        'an edit over a newer one is refused, with the typed text kept',
      )
      t.match(see(await conflict.submit()), { model: { title: 'Mine', version: 3 } })
      see(await see(await client.get(`${added.url}/delete`)).submit({}, { form: `${added.url}/delete` }))
      const file = new File(['title,author,year\nA,B,x'], 'a.csv')
      const importing = see(await client.get('/admin/import'))
      see(await importing.submit({ file, preview: 'true' }))
      see(await importing.submit({ file, preview: '' }))
      for (const path of ['/admin/members', '/admin/members/1/role', '/admin/members/1/remove', '/password'])
        see(await client.get(path))
      const twin = see(
        await (await client.get('/add-book')).submit({ title: 'Dune', author: 'Herbert, Frank' }),
      )
      t.match(twin, { status: 409, text: /href="\/books\/23">[^<]*Dune/ }, 'a duplicate links to its twin')
      const priced = await client.get('/books/3/edit')
      t.match(priced.text, lang === 'es' ? 'value="6,99"' : 'value="6.99"')
      t.match(await priced.submit(), { view: 'book', model: { price: 6.99 } })
      await client.close()
      return pages
    }
    for (const lang of ['en', 'es']) t.strictSame(await tour(true, lang), await tour(false, lang))
    const files = readdirSync(join(REPO, 'views'), { recursive: true })
      .filter((name) => /^(?!layouts|partials).*\.hbs$/.test(name))
      .map((name) => name.slice(0, -4))
    t.strictSame([...views].sort(), files.sort(), 'the tour showed every view')
  },
)

t.test('pages say what a reader expects', async (t) => {
  Object.assign(process.env, newShelf())
  const client = await createTestClient(config)
  t.teardown(() => client.close())
  await (await client.get('/login')).submit({ username: 'admin', password: PASSWORD })
  const textOf = async (path) => (await client.get(path)).text
  const add = async (values) => (await client.get('/add-book')).submit({ author: 'Homer', ...values })

  t.match((await add({ title: 'The Iliad', year: '-720' })).text, '<dd>720 BC</dd>')
  for (const title of ['\u200b', '\u2060 \u3164']) t.equal((await add({ title })).status, 422)
  t.match(
    await textOf('/search?by=Frank+Herbert&title=zzz'),
    /with this filter[^]*By Frank Herbert[^]*finds 1 book/,
  )
  t.match(await textOf('/search?page=99'), /page(=|&#x3D;)2">Go to the last page/)
  t.notMatch(await textOf('/search?page=99'), '99 of')
  t.match(await textOf('/export'), 'show as □')
  t.match(await client.get('/search?lang=es&format=xml'), { status: 406, text: 'en ese formato' })
})

t.test('an edit form with a `version`, as earlier releases drew it', needs('serve'), async (t) => {
  const server = await startShelf(t)
  const browser = await server.signIn()
  async function save(fields) {
    const { token } = await browser.get('/books/23/edit')
    return browser.post('/books/23/edit', { _token: token, version: 1, author: 'Herbert, Frank', ...fields })
  }
  t.equal((await save({ title: 'Dune I', year: '1966' })).status, 303)
  t.match(await save({ title: 'Dune II' }), { status: 409, text: /not saved[^]*value="Dune II"/ })
  t.match((await server.search({ q: 'dune' })).books, [{ title: 'Dune I', year: 1966, version: 2 }])
})

t.test('Spanish has every message that English has', async (t) => {
  const keysOf = (group) =>
    Object.entries(group).map(([key, value]) => (typeof value === 'string' ? key : [key, keysOf(value)]))
  const [english, spanish] = ['en', 'es'].map((tag) =>
    keysOf(JSON.parse(readFileSync(join(REPO, `locales/${tag}.json`), 'utf8'))),
  )
  t.strictSame(spanish, english)
})
