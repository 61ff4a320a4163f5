// A form's rules hold whichever button sends it.
import { changesOf } from 'front-command'
import t from 'tap'
import { z } from 'zod'
import { command, echo } from '../../support/app.js'
import { clientWith, errorAt, open } from './editing.js'

const Post = z.object({
  title: z.string().min(1).max(10),
  body: z.string(),
  tags: z.array(z.object({ id: z.int().optional(), name: z.string() })),
})
const VIEW = `<h1>{{heading}}</h1>{{#formFor}}{{inputFor "title"}}{{inputFor "body"}}{{#rowsFor "tags"}}{{inputFor "name"}}{{/rowsFor}}
  {{#buttonFor "Draft"}}Save draft{{/buttonFor}}{{#buttonFor "Preview"}}Preview{{/buttonFor}}<button>Publish</button>{{/formFor}}`

/** `draft` are the options of Save draft's command. */
async function start(t, draft, form = { view: 'post', merge: true }) {
  const site = { ran: [], post: { title: 'A', body: 'B', tags: [{ id: 1, name: 'x' }] } }
  const load = () => site.post
  const saves = (name) => (self) => (
    site.ran.push(name),
    Object.assign(site.post, changesOf(self)),
    self.redirect('Write')
  )
  const commands = {
    Write: command({ form, once: true, input: Post, load }, saves('publish'), {
      formModel: () => ({ heading: 'Write' }),
    }),
    Draft: command({ input: Post, ...draft(load, form) }, saves('draft')),
    Preview: command({ methods: ['POST'], input: Post }, (self) => self.forward('preview', self.input)),
  }
  return Object.assign(site, {
    client: await clientWith(t, commands, { post: VIEW, preview: '{{title}} {{body}}' }),
  })
}
const DRAFT = { button: 'Save draft' }

const KINDS = {
  'a plain command': (load) => ({ methods: ['POST'], load }),
  'one without load': () => ({ methods: ['POST'] }),
  'one with the same form': (load, form) => ({ form, once: true, load }),
}
for (const [name, draft] of Object.entries(KINDS)) {
  t.test(`Save draft as ${name}`, async (t) => {
    const site = await start(t, draft)
    const { client, post, ran } = site
    const [one, two] = [await client.get('/write'), await client.get('/write')]
    await one.submit({ title: 'One' }, DRAFT)
    await two.submit({ body: 'Two', 'tags[0].name': 'y' }, DRAFT)
    t.strictSame(post, { title: 'One', body: 'Two', tags: [{ id: 1, name: 'y' }] }, 'two tabs merge')

    const page = await client.get('/write')
    const refused = await page.submit({ title: 'Far too long', body: 'Typed' }, DRAFT)
    t.match(
      refused,
      { status: 422, view: 'post', text: /<h1>Write<.*value="Typed"/s },
      'a typo comes back on the form',
    )
    t.match(errorAt(refused, 'title'), /10/)
    await refused.submit({ title: 'Short' })
    t.strictSame(
      [ran.splice(0), post.body],
      [['draft', 'draft', 'publish'], 'Typed'],
      'and Publish then publishes',
    )
    t.equal((await page.submit({ title: 'Again' })).status, 409, 'with the token that the form had')

    const mine = await client.get('/write')
    post.title = 'Theirs'
    const conflict = await mine.submit({ title: 'Mine' }, DRAFT)
    t.match([conflict.status, errorAt(conflict, 'title')], [409, /Their version: Theirs/])
    const twice = await Promise.all([1, 2].map(() => conflict.submit({}, { ...DRAFT, follow: false })))
    t.strictSame(
      [twice.map(({ status }) => status), ran.splice(0), post.title],
      [[303, 303], ['draft'], 'Mine'],
      'a double click runs once',
    )
    t.match(await conflict.submit(), { status: 409, errors: { '': /sent before/ } }, 'and so do two buttons')
  })
}

t.test('a preview merges, and spends no token', async (t) => {
  const { client, post, ran } = await start(t, KINDS['a plain command'])
  const page = await client.get('/write')
  post.body = 'Theirs'
  for (const title of ['One', 'Two'])
    t.equal((await page.submit({ title }, { button: 'Preview' })).text, `${title} Theirs`)
  await page.submit()
  t.strictSame(ran, ['publish'])
})

t.test('without merge, each button is protected by itself', async (t) => {
  const { client, ran } = await start(t, KINDS['a plain command'], 'post')
  const page = await client.get('/write')
  await page.submit({}, DRAFT)
  await page.submit({}, DRAFT)
  await (await page.submit({ title: '' }, { button: 'Preview' })).submit()
  await page.submit()
  t.strictSame(ran, ['draft', 'publish'])
})

t.test("a refusal shows another page's form only to those who may see that page", async (t) => {
  const input = z.object({ id: z.int(), text: z.string().min(1) })
  const commands = {
    List: command({ access: { role: 'editor' } }, (self) =>
      self.forward('list', { notes: [{ id: 1 }, { id: 2 }] }),
    ),
    Save: echo({ path: '/notes/:id', methods: ['POST'], input }),
    Check: echo({
      path: '/notes/:id/check',
      methods: ['POST'],
      input: input.extend({ text: z.string().min(5) }),
    }),
  }
  const list =
    'Private {{#each notes}}[{{id}} {{#formFor "Save" this id=id}}{{inputFor "text"}}{{buttonFor "Check" this label="Check"}}{{/formFor}}]{{/each}}'
  const client = (await clientWith(t, commands, { list })).signInAs({ id: '1', roles: ['editor'] })
  const page = await client.get('/list')
  const press = () => page.submit({ text: 'abc' }, { form: '2', button: 'Check' })
  t.match((await press()).text, /\[1 [^\]]*value=""[^\]]*\]\[2 .*value="abc"/s)
  client.signInAs({ id: '2' })
  const refused = await press()
  t.strictSame(
    [refused.status, refused.text.includes('Private'), refused.text.includes('<pre>abc</pre>')],
    [422, false, true],
  )
})

t.test('a button to a command with a view of its own gets no PIN from the record', async (t) => {
  const record = { title: 'A', pin: '4711' }
  const Unlock = echo({
    form: 'unlock',
    input: z.object({ title: z.string(), pin: z.string() }),
    load: () => record,
  })
  const views = { unlock: '{{#formFor}}{{inputFor "pin" type="password"}}{{/formFor}}' }
  const view = '{{inputFor "title"}}{{buttonFor "Unlock" label="Unlock"}}'
  const { page } = await open(t, { title: z.string() }, record, view, { commands: { Unlock }, views })
  t.match(await page.submit({}, { button: 'Unlock' }), { status: 422, view: 'unlock' })
})

t.test('a button to a GET command keeps its query and its signature, and shows no password', async (t) => {
  const commands = {
    Show: echo({ input: z.looseObject({ id: z.int(), title: z.string().optional() }) }),
    Signed: echo({
      input: z.object({ id: z.int(), title: z.string().optional() }),
      signed: { expiresIn: 60_000 },
    }),
  }
  const view = `{{inputFor "title"}}{{inputFor "password"}}{{inputFor "pin" type="password"}}<input type="password" name="code">
    {{buttonFor "Show" @record label="Show"}}{{buttonFor "Signed" @record label="Signed"}}`
  const fields = { title: z.string(), password: z.string(), pin: z.string(), code: z.string() }
  const { client, page } = await open(t, fields, { id: 7, title: 'A' }, view, {
    commands,
    secret: 's'.repeat(32),
  })
  const typed = { title: 'B & C', password: 'hush1', pin: 'hush2', code: 'hush3' }
  t.equal((await page.submit(typed, { button: 'Show' })).url, '/show?title=B%20%26%20C&id=7')
  t.strictSame((await page.submit(typed, { button: 'Signed' })).json(), { id: 7 })
  t.equal(
    (await client.post('/show?id=7&_method=GET', { form: {} })).status,
    400,
    'without a button, _method takes no GET',
  )
})

t.test('changesOf', async (t) => {
  const input = z.object({
    id: z.int(),
    title: z.string().trim(),
    note: z.string().nullable(),
    on: z.boolean(),
    at: z.date(),
    hidden: z.string(),
    password: z.string(),
    address: z.object({ street: z.string(), city: z.string() }),
  })
  const record = {
    id: 1,
    title: 'A',
    note: 'one\ntwo',
    on: true,
    at: new Date(1e12),
    hidden: 'h',
    password: 'hash',
    address: { street: 'S', city: 'C' },
  }
  const answer = (self) => self.json(changesOf(self))
  const commands = {
    Edit: command(
      { path: '/edit/:id', form: { view: 'form', merge: true }, input, load: () => record },
      answer,
    ),
    New: command({ form: 'new', input: input.pick({ title: true, on: true }) }, answer),
  }
  const controls = (...names) =>
    `{{#formFor}}${names.map((name) => `{{inputFor "${name}"}}`).join('')}{{/formFor}}`
  const client = await clientWith(t, commands, {
    form: controls('title', 'note', 'on', 'at', 'password', 'address.street'),
    new: controls('title', 'on'),
  })
  const page = await client.get('/edit/1')
  const changes = async (values) => (await page.submit(values)).json()
  t.strictSame([await changes(), await changes({ title: ' A ' })], [{}, {}])
  record.title = 'Theirs'
  t.strictSame(await changes({ note: '', on: false, password: 'new' }), {
    note: null,
    on: false,
    password: 'new',
  })
  t.strictSame(await changes({ 'address.street': 'T' }), { address: { street: 'T', city: 'C' } })
  t.strictSame(
    (await (await client.get('/new')).submit()).json(),
    { title: '', on: false },
    'a form without a record',
  )
  t.strictSame(
    Object.keys((await client.post('/edit/1', { json: record })).json()),
    Object.keys(record),
    'JSON',
  )
})
