import { HttpError } from 'front-command'
import t from 'tap'
import { z } from 'zod'
import { fillForm } from '../../../dist/testing/html-form.js'
import { command, startApp } from '../../support/app.js'
import { commandFile } from '../../support/folder.js'
import { HTML, JSON_ONLY, multipart, until } from '../../support/visitor.js'

const files = {
  'src/commands/LoginCommand.js': commandFile({
    options: "{ form: 'login' }",
    process: 'return this.signIn(1)',
  }),
  'views/login.hbs': '{{#formFor}}{{/formFor}}',
  'views/edit.hbs': `{{#formFor}}{{inputFor "text"}}{{inputFor "open"}}{{inputFor "owner" disabled=true}}
    {{inputFor "pin" type="password"}}{{inputFor "scan"}}{{/formFor}}`,
  'views/list.hbs':
    '{{#each notes}}[{{id}} {{#formFor "Edit" this}}{{inputFor "text"}}{{/formFor}}]{{/each}}',
}

/** A store that shows all that it holds. */
function openStore() {
  const entries = new Map()
  const counts = new Map()
  const set = async (id, key, value) => entries.has(id) && Boolean((entries.get(id)[key] = value))
  return {
    entries,
    create: async (id, fields, ttl) => void entries.set(id, { ...fields, ttl: String(ttl) }),
    read: async (id) => entries.has(id) && { ...entries.get(id) },
    set,
    add: set,
    take: async (id, key) => void delete entries.get(id)[key],
    destroy: async (id) => void entries.delete(id),
    increment: async (key) => ({ count: counts.set(key, (counts.get(key) ?? 0) + 1).get(key), resetIn: 1 }),
  }
}

async function start(t) {
  const saved = []
  const store = openStore()
  const input = z.object({
    id: z.int(),
    text: z.string(),
    open: z.boolean(),
    owner: z.string(),
    pin: z.string().optional(),
    scan: z.file().optional(),
  })
  const load = ({ input }) => ({ id: input.id, text: 'Old', open: true, owner: 'Ann' })
  const commands = {
    Edit: command(
      { path: '/notes/:id', form: 'edit', access: 'user', input, load },
      (self) => (saved.push(self.input), self.text('')),
    ),
    List: command({}, (self) => self.forward('list', { notes: [{ id: 1 }, { id: 2 }] }), { etag: () => 1 }),
    Fail: command({ methods: ['POST'] }, () => Promise.reject(new HttpError(409, 'It is closed.'))),
  }
  const { newVisitor, origin } = await startApp(t, {
    files,
    commands,
    session: { store },
    auth: { login: 'Login' },
  })
  const browser = newVisitor({ ...HTML, referer: `${origin}/notes/2` })
  const drafts = () => [...store.entries].filter(([id]) => id.startsWith('d')).map(([, entry]) => entry)
  return { browser, newVisitor, saved, drafts }
}

t.test('the text comes back in its form after the sign-in, and is not sent', async (t) => {
  const { browser, saved, drafts } = await start(t)
  const { location } = (await browser.post('/notes/2', { text: '<New>', _disabled: 'owner' })).headers
  t.match((await browser.get(location)).text, 'Nothing has been saved yet')
  t.strictSame(
    drafts().map(({ ttl }) => ttl),
    ['1800000'],
  )
  t.equal((await browser.post(location)).headers.location, '/notes/2')

  t.match((await browser.get('/notes/1')).text, 'value="Old"', "another record's form is left alone")
  const { text } = await browser.get('/notes/2')
  t.match(text, /form-notice[^]*not been saved yet[^]*value="&lt;New&gt;"/)
  t.notMatch(text, 'checked', 'the box stays unticked')
  t.match(text, /disabled value="Ann"/)
  t.match((await browser.get('/notes/2')).text, 'value="&lt;New&gt;"', 'a reload keeps it')
  t.strictSame(saved, [])

  const [, _draft] = /name="_draft" value="(.*?)"/.exec(text)
  await browser.post('/notes/2', { _draft, text: 'Newer', owner: 'Ann' })
  t.match((await browser.get('/notes/2')).text, 'value="Old"', 'sending the form ends it')
  t.strictSame([saved.length, drafts()], [1, []])
})

t.test("the notice's link discards a draft, and an earlier one takes its place", async (t) => {
  const { browser, newVisitor, drafts } = await start(t)
  await browser.post('/notes/2', { text: 'Earlier' })
  const keptAt = Date.now()
  await until(() => Date.now() > keptAt)
  await browser.post('/notes/2', { text: 'Later' })
  await browser.post('/login')
  const linkIn = ({ text }) => /href="(.*?)">Discard it/.exec(text)[1]
  const first = await browser.get('/notes/2')
  t.match(first.text, 'value="Later"')

  const other = newVisitor(HTML)
  await other.post('/login')
  await other.get(linkIn(first))
  await browser.get(linkIn(first), { 'sec-purpose': 'prefetch' })
  await browser.get(linkIn(first), { 'x-sec-purpose': 'prefetch' })
  t.equal(drafts().length, 2, 'neither another visitor nor a prefetch can')

  const second = await browser.get(linkIn(first))
  t.match(second.text, 'value="Earlier"')
  t.match((await browser.get(linkIn(second))).text, 'value="Old"')
  t.strictSame(drafts(), [])
})

t.test("a draft's rows keep their own disabled values", async (t) => {
  const input = z.object({ rows: z.array(z.object({ code: z.string() })) })
  const load = () => ({ rows: [{ code: 'A' }, { code: 'B' }] })
  const { newVisitor } = await startApp(t, {
    files: { ...files, 'views/rows.hbs': '{{inputFor "rows" 0 "code" disabled=true}}' },
    commands: { Rows: command({ form: 'rows', access: 'user', input, load }, (self) => self.text('')) },
    auth: { login: 'Login' },
  })
  const browser = newVisitor(HTML)
  await browser.post('/rows', { 'rows[1].code': 'B' })
  await browser.post('/login')
  t.match((await browser.get('/rows')).text, 'disabled value="B"')
  t.match((await browser.get('/rows')).text, 'disabled value="A"', 'without formFor, it is filled once')
})

t.test('a form on another page gets it too, also where that page is cached', async (t) => {
  const { browser } = await start(t)
  await browser.post('/login')
  const { etag } = (await browser.get('/list')).headers
  browser.cookies = {}
  await browser.post('/notes/2', { text: 'New' })
  t.notMatch((await browser.get('/list')).text, 'New', 'not before the sign-in')
  await browser.post('/login')
  const { text } = await browser.get('/list', { 'if-none-match': etag })
  t.match(text, /\[1 [^\]]*value=""[^\]]*\]\[2 [^\]]*form-notice[^\]]*value="New"/)
})

t.test('no password and no file is kept', async (t) => {
  const { browser, drafts } = await start(t)
  const secrets = [
    ['password', 'sesame'],
    ['again', 'sesame'],
    ['user[password]', 'other'],
    ['_secret', 'pin'],
    ['pin', '4711'],
  ]
  await browser.post(
    '/notes/2',
    multipart(['scan', new File(['pixels'.repeat(50_000)], 'a.png')], ...secrets, ['text', 'New']),
  )
  t.notMatch(JSON.stringify(drafts()), /sesame|other|4711|pixels/)
  await browser.post('/login')
  const { text } = await browser.get('/notes/2')
  t.match(text, /value="New"[^]*name="_secret" value="pin"[^]*Choose the file again/)
})

t.test('past the bound, the sign-in page says that the text could not be kept', async (t) => {
  const { browser, drafts } = await start(t)
  const { location } = (await browser.post('/notes/2', { text: 'x'.repeat(66_000) })).headers
  t.match((await browser.get(location)).text, 'could not be kept')
  t.strictSame([drafts(), browser.cookies], [[], {}])
})

t.test('strangers cannot fill the store', async (t) => {
  const { newVisitor, drafts } = await start(t)
  await newVisitor({ ...HTML, 'sec-fetch-site': 'cross-site' }).post('/notes/2', { text: 'New' })
  await newVisitor(JSON_ONLY).post('/notes/2', { text: 'New' })
  t.strictSame(drafts(), [], 'neither another site nor a program leaves one')
  const answers = []
  for (let n = 0; n < 10; n++)
    answers.push(await newVisitor(HTML).post('/notes/2', { text: 'x'.repeat(60_000) }))
  t.equal(drafts().length, 8)
  t.match(answers.at(-1).headers.location, '_draft=lost')
})

t.test('an error page shows what was typed', async (t) => {
  const { browser } = await start(t)
  const form = { text: '<b>New</b>', password: 'sesame', _token: 'abc' }
  for (const path of ['/fail', '/gone']) {
    const { text } = await browser.post(path, form, { origin: browser.origin })
    t.match(text, '<dt>text</dt><dd><pre>&lt;b&gt;New&lt;/b&gt;</pre>', path)
    t.notMatch(text, /sesame|abc</)
  }
  t.notMatch(
    (await browser.post('/fail', form, { 'sec-fetch-site': 'cross-site' })).text,
    'New',
    "not another site's",
  )
})

/** Notes that can be deleted, a preview that sends to the import's command, and a button for another command. */
async function startNotes(t) {
  const notes = new Map([[1, { id: 1, text: 'Old', version: 3, urgent: false }]])
  const input = z.object({
    id: z.int(),
    text: z.string(),
    version: z.int(),
    dueDate: z.string().optional(),
    urgent: z.boolean(),
  })
  const load = ({ input }) => notes.get(input.id)
  const done = (self) => self.text('')
  const { newVisitor, origin } = await startApp(t, {
    files: {
      ...files,
      'views/note.hbs': `{{#formFor}}{{inputFor "text" label="Your note"}}{{inputFor "dueDate"}}{{inputFor "urgent"}}
        <input type="hidden" name="version" value="3"><button>Save</button>{{buttonFor "Preview" @record label="Preview"}}{{/formFor}}`,
      'views/import.hbs': '{{#formFor}}{{inputFor "file"}}{{/formFor}}',
    },
    commands: {
      Note: command({ path: '/notes/:id', form: 'note', access: 'user', input, load }, done),
      Preview: command({ path: '/notes/:id/preview', methods: ['POST'], access: 'user', input }, done),
      Import: command(
        { form: 'import', access: 'user', input: z.object({ file: z.file().optional(), column: z.int() }) },
        done,
      ),
    },
    auth: { login: 'Login' },
  })
  const browser = newVisitor({ ...HTML, origin, referer: `${origin}/notes/1` })
  await browser.post('/login')
  const { text } = await browser.get('/notes/1')
  function send(button) {
    const { action, entries } = fillForm(text, { text: 'New', dueDate: 'Friday', urgent: true }, { button })
    return browser.post(action, String(new URLSearchParams(entries)))
  }
  return { notes, browser, send }
}
const listed = ({ text }) =>
  [...text.matchAll(/<dt>(.*?)<\/dt><dd><pre>(.*?)</g)].map(([, name, value]) => `${name}: ${value}`)
const TYPED = ['Your note: New', 'Due date: Friday', 'Urgent: Yes']

t.test('an error page lists the visible fields, by label', async (t) => {
  const { notes, send } = await startNotes(t)
  notes.clear()
  t.strictSame(listed(await send('Save')), TYPED)
})

t.test('if the record is gone after the sign-in, the 404 has the text', async (t) => {
  const { notes, browser, send } = await startNotes(t)
  browser.cookies = {}
  await send('Save')
  notes.clear()
  await browser.post('/login')
  const gone = await browser.get('/notes/1')
  t.strictSame([gone.status, listed(gone)], [404, TYPED])
  t.strictSame(listed(await browser.get('/notes/2')), [])
})

t.test("what was sent with another command's button comes back in its own form", async (t) => {
  const { browser, send } = await startNotes(t)
  browser.cookies = {}
  await send('Preview')
  await browser.post('/login')
  t.match((await browser.get('/notes/1')).text, /form-notice[^]*value="New"/)
})

t.test('a form that shows nothing of a draft has no notice', async (t) => {
  const { browser } = await startNotes(t)
  browser.cookies = {}
  await browser.post('/import', { column: 2 })
  await browser.post('/login')
  t.notMatch((await browser.get('/import')).text, 'form-notice')
})
