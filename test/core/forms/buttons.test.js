import t from 'tap'
import { z } from 'zod'
import { command, echo } from '../../support/app.js'
import { clientWith } from './editing.js'

const tokenIn = ({ text }) => /name="_token" value="([^"]+)"/.exec(text)[1]
const valuesIn = ({ text }, name) =>
  [...text.matchAll(new RegExp(`name="[^"]*${name}"[^>]* value="(.*?)"`, 'g'))].map(([, value]) => value)
const focusIn = ({ text }) =>
  [...text.matchAll(/<[^>]* autofocus[^>]*>/g)].map(
    ([tag]) => /(?:name="(?!_rows)|value="(?=add))(.*?)"/.exec(tag)?.[1] ?? tag,
  )

const guest = z.object({
  id: z.int().optional(),
  name: z.string().min(1),
  seats: z.int().default(1),
  vip: z.boolean(),
  dishes: z.array(z.string()),
})
const PARTY = `{{#formFor}}{{inputFor "title" autofocus=true}}
  {{#rowsFor "guests"}}<{{@index}}:{{@row.name}}:{{place}}>{{inputFor "name"}}{{inputFor "seats"}}{{inputFor "vip"}}
    {{#rowsFor "dishes"}}{{inputFor ""}}{{removeRow label=(t "Drop")}}{{/rowsFor}}{{#addRow "dishes"}}Dish for {{@index}}{{/addRow}}
    {{#removeRow}}Remove {{@index}}{{/removeRow}}
  {{/rowsFor}}{{addRow "guests" label="Add a guest"}}<button name="do" value="save">Save</button>{{/formFor}}`

async function party(t, options, config) {
  const input = z.object({ title: z.string().min(1), do: z.string(), guests: z.array(guest).min(1).max(3) })
  const Party = command({ form: 'party', once: true, input, ...options }, (self) => self.json(self.input), {
    formModel: () => ({ place: 'Hall' }),
  })
  const client = await clientWith(t, { Party }, { party: PARTY }, config)
  return { client, form: await client.get('/party') }
}
const press = (page, button, values = {}) => page.submit(values, { button })

t.test('adding a row keeps the text and the token, shows no errors, and moves the focus', async (t) => {
  const { form } = await party(t)
  t.strictSame(
    [valuesIn(form, 'name'), focusIn(form)],
    [[''], ['title']],
    'a new form has the least number of rows',
  )
  const added = await press(form, 'Add a guest', { 'guests[0].name': 'Ann', 'guests[0].seats': 'many' })
  t.strictSame([added.status, added.errors, tokenIn(added)], [200, {}, tokenIn(form)])
  t.strictSame(
    [valuesIn(added, 'name'), valuesIn(added, 'seats'), focusIn(added)],
    [['Ann', ''], ['many', '1'], ['guests[1].name']],
  )
  t.match(added.text, '<0:Ann:Hall>')

  const nested = await press(added, 'Dish for 1', {
    title: 'Tea',
    'guests[0].seats': 2,
    'guests[1].name': 'Bob',
  })
  t.strictSame(focusIn(nested), ['guests[1].dishes[0]'])
  t.strictSame((await nested.submit({ 'guests[1].dishes[0]': 'Soup' })).json(), {
    title: 'Tea',
    do: 'save',
    guests: [
      { name: 'Ann', seats: 2, vip: false, dishes: [] },
      { name: 'Bob', seats: 1, vip: false, dishes: ['Soup'] },
    ],
  })
})

t.test('min and max hold, whatever is sent', async (t) => {
  const { form } = await party(t)
  await t.rejects(press(form, 'Remove 0'), /no button "Remove 0", or it is disabled/)
  const full = await press(await press(form, 'Add a guest'), 'Add a guest')
  await t.rejects(press(full, 'Add a guest'), /disabled/)
  t.equal(valuesIn(await full.submit({ _rows: 'add guests' }), 'name').length, 3)
  t.equal(valuesIn(await form.submit({ _rows: 'remove guests[0]' }), 'name').length, 1)
  for (const _rows of [
    '',
    'add',
    'add title',
    'add __proto__',
    'remove guests',
    'drop guests[0]',
    `add ${'a.'.repeat(99)}a`,
  ]) {
    t.match(
      await form.submit({ _rows, title: 'Typed' }),
      { status: 422, errors: { '': /damaged/ }, text: 'value="Typed"' },
      _rows,
    )
  }
})

t.test('a row is not added if the form could then no longer be sent', async (t) => {
  const { form } = await party(t, { limits: { fields: 17 } })
  const refused = await press(await press(form, 'Add a guest'), 'Add a guest')
  t.strictSame(
    [refused.errors, valuesIn(refused, 'name').length],
    [{ guests: 'This form has no room for another row.' }, 2],
  )
})

t.test('a row keeps its own id through removals, additions and errors', async (t) => {
  const guests = ['Ann', 'Ann', 'Cy'].map((name, index) => ({
    id: index + 1,
    name,
    seats: 1,
    vip: false,
    dishes: [],
  }))
  const { form } = await party(t, { load: () => ({ title: 'Tea', guests }) })
  const removed = await press(form, 'Remove 0')
  t.strictSame(focusIn(removed), ['add guests'])
  const refused = await (await press(removed, 'Add a guest')).submit({ 'guests[1].name': 'Cyril' })
  t.strictSame(Object.keys(refused.errors), ['guests[2].name'])
  const saved = (await refused.submit({ 'guests[2].name': 'Ann' })).json()
  t.strictSame(
    saved.guests.map(({ id, name }) => [id, name]),
    [
      [2, 'Ann'],
      [3, 'Cyril'],
      [undefined, 'Ann'],
    ],
  )
})

t.test('rows of files, and rows in a search', async (t) => {
  const Scans = echo({ form: 'scans', input: z.object({ scans: z.array(z.object({ file: z.file() })) }) })
  const Find = echo({
    form: { view: 'find', method: 'GET' },
    input: z.object({ words: z.array(z.string().min(1)) }),
  })
  const client = await clientWith(
    t,
    { Scans, Find },
    {
      scans:
        '{{#formFor}}{{#rowsFor "scans"}}{{inputFor "file"}}{{else}}None{{/rowsFor}}{{addRow "scans"}}{{/formFor}}',
      find: '{{#formFor}}{{#rowsFor "words"}}{{inputFor ""}}{{/rowsFor}}{{addRow "words"}}<button>Find</button>{{/formFor}}',
    },
  )
  const empty = await client.get('/scans')
  t.match(empty.text, 'None')
  const two = await press(await press(empty, 'Add'), 'Add')
  const three = await press(two, 'Add', { 'scans[1].file': new File(['a'], 'a.txt') })
  t.strictSame(
    [
      three.text.match(/type="file"/g).length,
      three.text.match(/(?<=id=")[\w-]+(?=-hint">Choose the file again)/g),
    ],
    [3, ['field-scans-1-file']],
  )

  const search = await press(await press(await client.get('/find'), 'Add'), 'Add', { 'words[0]': 'a' })
  t.strictSame((await search.submit({ 'words[1]': 'b' })).json(), { words: ['a', 'b'] })
})

t.test('buttonFor', async (t) => {
  const ran = []
  const post = { id: 7, title: 'Old', pinned: true }
  const note = (self) => (
    ran.push([self.request.method, self.request.path, self.input]),
    self.redirect('Edit', post)
  )
  const fields = { id: z.int(), title: z.string().min(1), pinned: z.boolean() }
  const commands = {
    Edit: command(
      { path: '/posts/:id', form: 'edit', once: true, input: z.object(fields), load: () => post },
      note,
    ),
    Draft: command(
      {
        path: '/posts/:id/draft',
        methods: ['POST'],
        input: z.object({ ...fields, title: z.string() }),
        load: () => post,
      },
      note,
    ),
    Delete: command(
      { path: '/posts/:id', methods: ['DELETE'], form: 'edit', once: true, input: z.object({ id: z.int() }) },
      note,
    ),
    Close: command({ methods: ['POST'], input: z.object({ id: z.int() }) }, note),
  }
  const edit = `{{buttonFor "Close" @record label="Close" form="f"}}{{#formFor id="f"}}{{#buttonFor "Delete" @record}}<b>Delete</b>{{/buttonFor}}
    {{inputFor "title"}}{{#buttonFor "Draft" @record}}Save draft{{/buttonFor}}<button>Save</button>{{/formFor}}`
  const client = await clientWith(t, commands, { edit })
  const form = await client.get('/posts/7')
  for (const button of ['Save draft', 'Delete', 'Delete', 'Close']) await press(form, button, { title: '' })
  await form.submit({ title: 'New' })
  t.strictSame(ran, [
    ['POST', '/posts/7/draft', { id: 7, title: '', pinned: true }],
    ['DELETE', '/posts/7', { id: 7 }],
    ['POST', '/close', { id: 7 }],
    ['POST', '/posts/7', { id: 7, title: 'New', pinned: true }],
  ])
})

t.test('a button that is written by hand', async (t) => {
  const says = (name, when, more) =>
    command(
      { path: '/notes', methods: ['POST'], when, input: z.object({ remove: z.int().optional() }), ...more },
      (self) => self.json([name, self.input]),
    )
  const commands = {
    Page: command({}, (self) => self.forward('page', self.request.query)),
    Save: says('Save'),
    Delete: says('Delete', { params: { do: 'delete' } }, { limits: { fileSize: 2 } }),
    Other: says('Other', undefined, { path: '/other' }),
  }
  const page = `<form method="post" action="/notes" enctype="{{enctype}}"><input type="file" name="scan"><button name="do" value="save">Save</button>
    <button name="do" value="delete">Delete</button><button name="remove" value="0" formaction="/other">Remove</button></form>`
  const client = await clientWith(t, commands, { page })
  for (const url of ['/page', '/page?enctype=multipart/form-data']) {
    const form = await client.get(url)
    t.strictSame((await form.submit()).json(), ['Save', {}])
    t.strictSame((await press(form, 'Delete')).json(), ['Delete', {}], 'when.params sees it')
    t.strictSame((await form.submit({ remove: 0 })).json(), ['Other', { remove: 0 }], 'its formaction counts')
  }
  const scan = new File(['abc'], 'a.txt')
  const form = await client.get('/page')
  t.strictSame(
    [(await form.submit({ scan })).status, (await press(form, 'Delete', { scan })).status],
    [200, 413],
    'each has its own limits',
  )
  t.strictSame(
    (await client.post('/notes?do=save', { form: { do: 'delete' } })).json(),
    ['Save', {}],
    'the query outranks it',
  )
})

t.test("an application's helper or field by one of these names stays its own", async (t) => {
  const Page = command({}, (self) =>
    self.forward('page', { removeRow: 'field', rowsFor: [1, 2], buttonFor: (x) => `own ${x}` }),
  )
  const page = '{{removeRow}} {{#rowsFor}}{{this}}{{/rowsFor}} {{buttonFor 1}} {{addRow}}'
  const client = await clientWith(t, { Page }, { page }, { helpers: { addRow: () => 'helper' } })
  t.equal((await client.get('/page')).text, 'field 12 own 1 helper')
})
