import { createHmac } from 'node:crypto'
import t from 'tap'
import { z } from 'zod'
import { MemoryStore } from '../../../dist/core/session/memory-store.js'
import { command, startApp } from '../../support/app.js'
import { gate, HTML, multipart, until } from '../../support/visitor.js'

const files = { 'views/form.hbs': '{{#formFor}}{{inputFor "title"}}{{/formFor}}' }
const input = z.object({ title: z.string(), cover: z.file().optional() })

async function start(t, { wait, ...config } = {}) {
  const saved = []
  const Add = command({ form: 'form', once: true, input, path: ['/add', '/add/:shelf'] }, async (self) => {
    saved.push(self.input.title)
    await wait
    return self.redirect(`/books/${saved.length}`)
  })
  const { newVisitor } = await startApp(t, { files, commands: { Add }, ...config })
  const browser = newVisitor(HTML)
  return { saved, browser, _token: (await browser.get('/add')).token }
}

t.test('a used form with other values comes back with them, a reason and a new token', async (t) => {
  const { saved, browser, _token } = await start(t)
  await browser.post('/add', { _token, title: 'Emma' })
  const again = await browser.post('/add', { _token, title: 'Persuasion' })
  t.equal(again.status, 409)
  t.match(again.text, /sent before, with other values[^]*value="Persuasion"/)
  t.strictSame(saved, ['Emma'])

  t.equal(
    (await browser.post('/add', { _token: again.token, title: 'Persuasion' })).headers.location,
    '/books/2',
  )
  t.equal(
    (await browser.post('/add', { title: 'Emma', _token })).headers.location,
    '/books/1',
    'a repeat stays one',
  )
  t.strictSame(saved, ['Emma', 'Persuasion'])
})

t.test('the address and the content of a file are values too', async (t) => {
  const { saved, browser, _token } = await start(t)
  const send = async (path, content) => {
    const form = multipart(['_token', _token], ['title', 'Emma'], ['cover', new File([content], 'a.png')])
    return (await browser.post(path, form)).status
  }
  const statuses = [await send('/add/1', 'a'), await send('/add/1', 'a'), await send('/add/1', 'b')]
  t.strictSame(
    [...statuses, await send('/add/2', 'a'), await send('/add/1?x=1', 'a')],
    [303, 303, 409, 409, 409],
  )
  t.strictSame(saved, ['Emma'])
})

t.test('other values do not wait for a first attempt that is still running', async (t) => {
  const wait = gate()
  const { saved, browser, _token } = await start(t, { wait })
  const first = browser.post('/add', { _token, title: 'Emma' })
  await until(() => saved.length === 1)
  t.equal((await browser.post('/add', { _token, title: 'Persuasion' })).status, 409)
  wait.open()
  t.equal((await first).status, 303)
})

t.test('a session of release 1.0 opens: its tokens count, and a used one runs nothing', async (t) => {
  const tokenOf = (nonce) =>
    `${nonce}.${createHmac('sha256', 'key').update(nonce).digest('base64url').slice(0, 27)}`
  const [used, fresh] = ['used', 'fresh'].map((name) => `${(Date.now() + 60_000).toString(36)}.${name}`)
  const fields = { created: String(Date.now()), formKey: 'key', [`form:${used}`]: 'redirected /books/7' }
  const set = async (_id, key, value) => Boolean((fields[key] = value))
  const unused = () => t.fail('The session is there already.')
  const store = {
    read: async () => ({ ...fields }),
    set,
    add: set,
    create: unused,
    take: unused,
    destroy: unused,
    increment: unused,
  }
  const saved = []
  const Add = command(
    { form: 'form', once: true, input },
    (self) => (saved.push(self.input.title), self.redirect('/')),
  )
  const { newVisitor } = await startApp(t, { files, commands: { Add }, session: { store } })
  const browser = newVisitor({ ...HTML, cookie: `sid=a${'x'.repeat(32)}` })

  t.match(await browser.post('/add', { _token: tokenOf(used), title: 'Emma' }), {
    status: 409,
    text: /value="Emma"/,
  })
  t.equal((await browser.post('/add', { _token: tokenOf(fresh), title: 'A secret' })).status, 303)
  t.strictSame(saved, ['A secret'])
  t.notMatch(JSON.stringify(fields), /secret/, 'only a digest is stored')
})

t.test('a double click on delete gets the first answer, though the record is gone', async (t) => {
  const books = new Set([1])
  const Delete = command(
    {
      path: '/books/:id/delete',
      form: 'sure',
      once: true,
      input: z.object({ id: z.int() }),
      load: ({ input }) => books.has(input.id),
    },
    (self) => (books.delete(self.input.id), self.redirect('/books')),
  )
  const { newVisitor } = await startApp(t, {
    files: { 'views/sure.hbs': '{{#formFor}}{{/formFor}}' },
    commands: { Delete },
  })
  const browser = newVisitor(HTML)
  const [tab, otherTab] = [await browser.get('/books/1/delete'), await browser.get('/books/1/delete')]
  const send = async ({ token }) => (await browser.post('/books/1/delete', { _token: token })).status
  t.strictSame([await send(tab), await send(tab), await send(otherTab)], [303, 303, 404])
})

t.test('a form of release 1.0 that was sent is not said to be unsaved', async (t) => {
  const store = new MemoryStore(1e6)
  const { browser, _token } = await start(t, { session: { store } })
  await store.set(browser.cookies.sid, `form:${_token.replace(/\.[^.]+$/, '')}`, 'redirected /books/7')
  const { text } = await browser.post('/add', { _token, title: 'Emma' })
  t.match(text, 'This form was sent before. Check whether it took effect')
})

t.test('a claim', async (t) => {
  const store = new MemoryStore(1e6)
  const wait = gate()
  const { saved, browser, _token } = await start(t, { wait, session: { store } })
  const claimOf = async () =>
    Object.entries(await store.read(browser.cookies.sid, 60_000)).find(([name]) => name.startsWith('form:'))
  const first = browser.post('/add', { _token, title: 'Emma' })
  const [field, claimed] = await until(claimOf)
  await until(async () => (await claimOf())[1] !== claimed)
  t.pass('is renewed while its request lives')

  // Another process, whose store has the claim of one that died a while ago.
  async function repeatAfter(claim, config) {
    const copy = new MemoryStore(1e6)
    await copy.create(
      browser.cookies.sid,
      { ...(await store.read(browser.cookies.sid, 60_000)), [field]: claim },
      60_000,
    )
    const other = await start(t, { session: { store: copy }, ...config })
    other.browser.cookies = browser.cookies
    return { ...(await other.browser.post('/add', { _token, title: 'Emma' })), saved: other.saved }
  }
  const warned = { status: 409, text: /Check whether it took effect[^]*value="Emma"/, saved: { length: 0 } }
  t.match(
    await repeatAfter(claimed.replace(/\d+$/, Date.now() - 1)),
    warned,
    'that has run out ends in the warning',
  )
  t.match(await repeatAfter(claimed.replace(/\d+$/, Date.now() + 200)), warned, 'is waited for until then')
  t.match(
    await repeatAfter(claimed.replace(/ \d+$/, ''), { timeout: 1500 }),
    warned,
    'of release 1.1, which names no end, ends so too',
  )
  wait.open()
  t.strictSame([(await first).status, saved], [303, ['Emma']])
})

t.test('a refused form keeps its token, so the copy that Back shows is known as sent', async (t) => {
  const { browser, _token } = await start(t)
  t.equal((await browser.post('/add', { _token })).token, _token)
})

t.test('a page with a token is never a 304, and a later fragment of one name has a token too', async (t) => {
  const form = '{{#formFor "Add"}}{{/formFor}}'
  const { newVisitor } = await startApp(t, {
    files: {
      'views/page.hbs': `{{#fragment "part"}}First{{/fragment}}{{#fragment "part"}}${form}{{/fragment}}`,
    },
    commands: {
      Add: command({ form: 'page', once: true }, (self) => self.text('')),
      Page: command({ fragment: 'part' }, (self) => self.forward('page'), {
        etag: () => 1,
        lastModified: () => new Date(0),
      }),
    },
  })
  const { headers, token } = await newVisitor(HTML).get('/page', { 'hx-request': 'true' })
  t.match(token, /^\w+\./)
  t.strictSame(
    [headers.etag, headers['last-modified'], headers['cache-control']],
    [undefined, undefined, 'private, no-store'],
  )
})
