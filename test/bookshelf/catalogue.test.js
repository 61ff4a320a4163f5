/** One contract for both databases. */
import { parse } from 'csv-parse/sync'
import t from 'tap'
import { csvFile, manyBooks, onBothEngines, PNG, shelf, startShelf } from '../support/bookshelf.js'
import { multipart, until } from '../support/visitor.js'

function hiddenFieldsIn(html) {
  const attribute = (tag, name) => new RegExp(` ${name}="([^"]*)"`).exec(tag)?.[1]
  const tags = html.match(/<input[^>]* type="hidden"[^>]*>/g).filter((tag) => attribute(tag, 'value'))
  return Object.fromEntries(tags.map((tag) => [attribute(tag, 'name'), attribute(tag, 'value')]))
}

async function contract(t, env) {
  const server = await startShelf(t, env)
  const { search, visitor } = server
  const api = await server.api()
  const add = (json) => api.send('POST', '/books', { json })

  await t.test('the API', async (t) => {
    const book = {
      title: 'Été 100% "vrai" a_b \\',
      author: "Brontë, O'Hara",
      price: 19.99,
      year: -720,
      isbn: '0-14-130106-6',
    }
    t.equal((await visitor.send('POST', '/books', { json: book })).status, 401)
    const created = await add(book)
    const { location } = created.headers
    t.strictSame([created.status, location], [201, `/books/${created.json().id}`])
    t.strictSame((await api.get(location)).json(), {
      ...book,
      id: created.json().id,
      isbn: '0141301066',
      version: 1,
      coverTag: null,
    })
    t.equal((await add({ ...book, title: book.title.toUpperCase() })).status, 409)
    t.strictSame(
      (await add({ title: 'a\0', author: '', price: 0.001, year: 1.5, isbn: '0141301067' }))
        .json()
        .errors.map(({ field }) => field),
      ['title', 'author', 'price', 'year', 'isbn'],
    )

    for (const title of ['ETE', 'té 1', '%', '0% "v', '"', '_', 'a_b', '\\', 'b \\'])
      t.equal((await search({ title, author: 'bronte' })).total, 1, title)
    for (const title of ['é_é', 'e%e', '" OR "', '\0', 'ete*', 'bronte'])
      t.equal((await search({ title })).total, 0, title)
    t.equal((await search({ author: "o'h" })).total, 1)

    const put = (json) => api.send('PUT', location, { json: { title: 'Renamed', author: 'Nobody', ...json } })
    t.match((await put({ version: 1 })).json(), { title: 'Renamed', price: null, version: 2 })
    t.equal((await put({ version: 1 })).status, 409)
    t.equal((await put({ title: 'Dune', author: 'Herbert, Frank' })).status, 409)
    t.strictSame(
      [(await search({ title: 'renamed' })).total, (await search({ title: 'vrai' })).total],
      [1, 0],
    )
    t.equal((await api.send('DELETE', location)).status, 204)
    t.strictSame(
      [
        (await api.get(location)).status,
        (await put()).status,
        (await api.send('DELETE', location)).status,
        (await api.get('/books/99999999999')).status,
      ],
      [404, 404, 404, 404],
    )
    t.equal((await search({ title: 'renamed' })).total, 0)
  })

  await t.test('of edits at the same moment, one wins', async (t) => {
    const { location } = (await add({ title: 'Raced', author: 'A' })).headers
    const edits = await Promise.all(
      ['B', 'C', 'D'].map((author) =>
        api.send('PUT', location, { json: { title: 'Raced', author, version: 1 } }),
      ),
    )
    t.strictSame(edits.map(({ status }) => status).sort(), [200, 409, 409])
  })

  await t.test('40 forms that change different fields at one moment are all saved', async (t) => {
    const browser = await server.signIn()
    const saves = []
    const wanted = []
    for (let n = 0; n < 8; n++) {
      const before = { title: `Shared ${n}`, author: 'A', price: 20, year: 1900, isbn: '0141301066' }
      const after = { title: `Edited ${n}`, author: 'B', price: 21, year: 1901, isbn: '9780807083697' }
      const { id } = (await add(before)).json()
      wanted.push({ ...after, id, version: 6, coverTag: null })
      for (const name of Object.keys(after)) {
        const { text } = await browser.get(`/books/${id}/edit`)
        const form = { ...hiddenFieldsIn(text), ...before, [name]: after[name] }
        saves.push(() => browser.post(`/books/${id}/edit`, form))
      }
    }
    const answers = await Promise.all(saves.map((save) => save()))
    t.strictSame(new Set(answers.map(({ status }) => status)), new Set([303]))
    for (const book of wanted) t.strictSame((await api.get(`/books/${book.id}`)).json(), book)
  })

  await t.test('covers', async (t) => {
    const form = (cover, ...more) =>
      multipart(['title', 'Covered'], ['author', 'A'], ['cover', cover], ...more)
    t.match(
      (await api.post('/books', form(new File(['<svg/>'], 'a.png', { type: 'image/png' })))).json().errors,
      [{ field: 'cover' }],
    )
    const { location } = (await api.post('/books', form(new File([PNG], 'a.txt', { type: 'text/html' }))))
      .headers
    await api.send('PUT', location, { json: { title: 'Covered', author: 'B' } })
    const { headers, bytes } = await visitor.get(`${location}/cover`)
    t.strictSame([headers['content-type'], bytes], ['image/png', PNG])
    await api.send('PUT', location, { form: form('', ['removeCover', 'on']) })
    t.equal((await visitor.get(`${location}/cover`)).status, 404)
  })

  await t.test('import, pages and order', async (t) => {
    const file = csvFile(manyBooks(1200))
    const endsGarbled = Buffer.from(`${manyBooks(1200)}\xc8\xe4\xe8\xee\xf2,A\n`, 'latin1')
    t.match(await shelf(env, ['import', csvFile(endsGarbled)]), {
      code: 1,
      stderr: /--encoding.*\nNothing was imported/,
    })
    t.equal((await search({ title: 'bulk' })).total, 0)
    t.match((await shelf(env, ['import', file])).stdout, 'Imported 1,200 books. Skipped 0')
    t.match((await shelf(env, ['import', file])).stdout, 'Imported 0 books. Skipped 1,200')
    const again = await api.post('/admin/import', multipart(['file', new File([manyBooks(1200)], 'a.csv')]))
    t.match(again.json(), { added: 0, skipped: 1200 })
    const pages = await Promise.all(
      Array.from({ length: 13 }, (_, n) => search({ title: 'bulk', sort: 'author', size: 100, page: n + 1 })),
    )
    t.strictSame(new Set(pages.map(({ total }) => total)), new Set([1200]))
    t.equal(new Set(pages.flatMap(({ books }) => books.map(({ id }) => id))).size, 1200)
    for (const sort of ['title', 'author', 'year', 'price', 'newest']) {
      const rows = parse((await visitor.get(`/export?format=csv&sort=${sort}`)).bytes, {
        bom: true,
        columns: true,
      })
      const far = await Promise.all([12, 13].map((page) => search({ sort, size: 100, page })))
      t.strictSame(
        far.flatMap(({ books }) => books.map(({ title }) => title)),
        rows.slice(1100).map(({ title }) => title),
        `the last pages by ${sort}`,
      )
    }
    const first = async (sort) => (await search({ sort })).books[0].title
    t.strictSame(
      [await first('title'), await first('year'), await first('price'), await first('newest')],
      ['A Brief History of Time', 'Don Quijote de la Mancha', 'Frankenstein', 'Bulk 1199'],
    )
    t.equal((await visitor.get('/export?format=csv&title=bulk')).text.trim().split('\n').length, 1201)
  })

  await t.test('after SIGKILL, every acknowledged book is there and no half import', async (t) => {
    const acknowledged = []
    const writers = [1, 2, 3, 4].map(async (writer) => {
      for (let n = 0; ; n++)
        acknowledged.push((await add({ title: `Killed ${writer}-${n}`, author: 'A' })).json().id)
    })
    const stopped = Promise.allSettled(writers)
    await until(() => acknowledged.length > 30)
    await server.stop('SIGKILL')
    await stopped

    const second = await startShelf(t, env)
    const browser = await second.signIn()
    const importing = browser
      .post('/admin/import', multipart(['file', new File([manyBooks(200_000, 'Half')], 'a.csv')]))
      .catch(() => 'cut off')
    await until(async () => (await browser.get('/admin/import-progress')).json().done > 0)
    t.equal(
      (await second.search({ title: 'half' })).total,
      0,
      'a search goes on meanwhile, and sees none of it',
    )
    for (const path of ['/books/1', '/health'])
      t.equal((await browser.get(path)).status, 200, `and so does ${path}`)
    await second.stop('SIGKILL')
    t.equal(await importing, 'cut off')

    const third = await startShelf(t, env)
    for (const id of acknowledged)
      if ((await third.visitor.get(`/books/${id}`)).status !== 200) t.fail(`book ${id} is lost`)
    t.equal((await third.search({ title: 'half' })).total, 0)
    t.equal((await third.search({ title: 'illuminati' })).total, 1, 'the starter books are added once')
  })
}

onBothEngines(t, 'the catalogue', contract)
