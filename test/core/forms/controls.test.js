import { createTestClient } from 'front-command/testing'
import t from 'tap'
import { z } from 'zod'
import { command, echo, startApp } from '../../support/app.js'
import { commandFile, project } from '../../support/folder.js'
import { HTML, JSON_ONLY } from '../../support/visitor.js'

const asText = (value) => value.trim()
const onOff = z.discriminatedUnion('on', [
  z.object({ on: z.literal(false) }),
  z.object({ on: z.literal(true) }),
])
const strictMembers = z.discriminatedUnion('by', [
  z.strictObject({ by: z.literal('card'), number: z.string() }),
  z.strictObject({ by: z.literal('cash') }),
])

const BINDINGS = [
  [onOff, 'on=true', { on: true }],
  [onOff, '', { on: false }],
  [z.object({ mail: onOff }), '', { mail: { on: false } }],
  [strictMembers, 'by=cash&number=', { by: 'cash' }],
  [z.object({ on: z.stringbool() }), '', { on: false }],
  [z.object({ on: z.stringbool().default(true) }), 'on=no&on=yes', { on: true }],
  [z.object({ text: z.string().max(10) }), 'text=a%0D%0Ab%0D%0Ac%0D%0Ad%0D%0Ae', { text: 'a\nb\nc\nd\ne' }],
  [z.object({ text: z.string().max(10) }), 'text=a%0D%0Ab', { text: 'a\r\nb' }],
  [z.object({ n: z.preprocess(asText, z.number()) }), 'n=5', { n: 5 }],
  [z.object({ n: z.preprocess(async (text) => text.replace('€', ''), z.number()) }), 'n=5€', { n: 5 }],
  [z.object({ n: z.preprocess(asText, z.number()).optional() }), 'n=', {}],
  [z.object({ n: z.preprocess((text) => text === 'on', z.boolean()) }), 'n=on', { n: true }],
  [z.preprocess((all) => all, z.object({ n: z.int(), on: z.boolean() })), 'n=5', { n: 5, on: false }],
]

t.test('what a browser sends binds to what it means', async (t) => {
  const commands = Object.fromEntries(
    BINDINGS.map(([input], n) => [`C${n}`, echo({ methods: ['POST'], input })]),
  )
  const { visitor } = await startApp(t, { commands })
  for (const [n, [, form, expected]] of BINDINGS.entries()) {
    t.strictSame((await visitor.post(`/c${n}`, form, JSON_ONLY)).json(), expected, `${n}: ${form}`)
  }
})

t.test('JSON stays as it is typed behind a preprocess, beside a path variable that does not', async (t) => {
  const number = z.preprocess((value) => value, z.number())
  const Put = echo({ path: ['/put', '/put/:id'], methods: ['POST'], input: z.object({ id: number }) })
  const { visitor } = await startApp(t, { commands: { Put } })
  t.equal((await visitor.send('POST', '/put', { json: { id: '5' } })).status, 422)
  t.strictSame((await visitor.send('POST', '/put/5', { json: {} })).json(), { id: 5 })
})

t.test('a disabled control', async (t) => {
  const input = z.object({
    name: z.string().min(1),
    admin: z.boolean().optional(),
    password: z.string().optional(),
  })
  const process = (self) => self.json(self.input)
  const { visitor } = await startApp(t, {
    files: {
      'views/form.hbs': '{{#formFor}}{{inputFor "name"}}{{inputFor "admin" disabled=true}}{{/formFor}}',
    },
    commands: {
      Edit: command({ form: 'form', input }, process, {
        defaults: () => ({ admin: true, password: 'hash' }),
      }),
      Add: command({ form: 'form', input }, process),
    },
  })
  const sent = async (path, form) => (await visitor.post(path, form)).json()
  t.match((await visitor.get('/edit')).text, '<input type="hidden" name="_disabled" value="admin">')
  t.strictSame(await sent('/edit', 'name=A&_disabled=admin'), { name: 'A', admin: true }, 'keeps its value')
  t.strictSame(await sent('/add', 'name=A&_disabled=admin'), { name: 'A' }, 'is absent where there is none')
  const forged = 'name=A&_disabled=admin&admin=false&_disabled=password&_disabled=__proto__.x'
  t.strictSame(await sent('/edit', forged), { name: 'A', admin: true }, 'gives a client no choice')
  t.match(
    (await visitor.post('/edit', 'name=&_disabled=admin', HTML)).text,
    'disabled value="true" checked',
    'shows again',
  )
})

/** Serves one form, at `/edit` unless the options give a path. */
async function formOf(t, options, view) {
  const root = project({
    'src/commands/EditCommand.js': commandFile({ options, process: 'return this.json(this.input)' }),
    'views/form.hbs': `{{#formFor}}${view}{{/formFor}}`,
  })
  const client = await createTestClient({ root })
  t.teardown(() => client.close())
  return client
}

t.test('a disabled control keeps what it shows of the query, and takes nothing else from it', async (t) => {
  const client = await formOf(
    t,
    "{ form: 'form', input: z.object({ room: z.int(), admin: z.boolean() }), load: () => ({ admin: false }) }",
    '{{inputFor "room" disabled=true}}{{inputFor "admin" disabled=true}}',
  )
  const form = await client.get('/edit?room=3&admin=true')
  t.strictSame((await form.submit()).json(), { room: 3, admin: false })
})

t.test('what is typed wins over a query that filled the form in another spelling', async (t) => {
  const client = await formOf(
    t,
    "{ form: 'form', input: z.object({ user: z.object({ name: z.string() }), tags: z.array(z.string()), pair: z.array(z.int()) }) }",
    '{{inputFor "user.name"}}{{inputFor "tags"}}{{inputFor "pair" 0}}',
  )
  const typed = { user: { name: 'Typed' }, tags: ['typed'], pair: [2] }
  for (const query of ['user[name]=Given&tags[]=given&pair=1', 'tags[0]=given&pair[]=1']) {
    const form = await client.get(`/edit?${query}`)
    t.strictSame((await form.submit(typed)).json(), typed, query)
  }
})

t.test('a disabled control stays with its row when the rows are renumbered', async (t) => {
  const client = await formOf(
    t,
    `{ form: 'form', load: () => ({ rows: [{ code: 'A', n: 1 }, { code: 'B', n: 2 }] }),
      input: z.object({ title: z.string().min(1), rows: z.array(z.object({ code: z.string(), n: z.int() })) }) }`,
    `{{inputFor "title"}}
    {{#each @form.values.rows}}{{inputFor "rows" @index "code" disabled=true}}{{inputFor "rows" @index "n"}}{{/each}}`,
  )
  const withoutFirstRow = await client.post('/edit', { form: { _disabled: 'rows[1].code', 'rows[1].n': 2 } })
  t.strictSame((await withoutFirstRow.submit({ title: 'T' })).json().rows, [{ code: 'B', n: 2 }])
})

t.test("a path's variable cannot be typed over, as the path would win", async (t) => {
  const client = await formOf(
    t,
    "{ form: 'form', path: '/tags/:name', input: z.object({ name: z.string() }) }",
    '{{inputFor "name"}}',
  )
  const form = await client.get('/tags/old')
  t.match(form.text, 'disabled value="old"')
  t.strictSame((await form.submit()).json(), { name: 'old' })
})

t.test('radio buttons for yes and no may stay unanswered, and so may a choice of a blank', async (t) => {
  const client = await formOf(
    t,
    "{ form: 'form', input: z.object({ agrees: z.boolean().nullable(), size: z.enum(['', 'large']) }) }",
    '{{inputFor "agrees" type="radio"}}{{inputFor "size"}}',
  )
  const form = await client.get('/edit')
  t.notMatch(form.text, 'required')
  t.strictSame((await form.submit()).json(), { agrees: null, size: '' })
  t.equal((await form.submit({ agrees: false })).json().agrees, false)
  t.equal((await form.submit({ agrees: true })).json().agrees, true)
})

t.test('a refused search', async (t) => {
  const client = await formOf(
    t,
    `{ form: { view: 'form', method: 'GET' },
      input: z.object({ title: z.string().min(2), inStock: z.boolean().default(true) }) }`,
    '{{inputFor "title"}}{{inputFor "inStock"}}',
  )
  const retried = async (query) =>
    (await (await client.get(`/edit?${query}`)).submit({ title: 'Emma' })).json()
  t.equal((await retried('title=E')).inStock, true, 'shows the defaults of what its query left out')
  t.equal((await retried('title=E&inStock=false')).inStock, false)
  t.equal((await client.get('/edit?title.toString=1')).status, 422, 'shows any field as text')
})

t.test("a partial that a view includes by name stays the application's own", async (t) => {
  const { visitor } = await startApp(t, {
    files: {
      'views/form.hbs': '{{> forms/field x=1}}{{inputFor "name"}}',
      'views/partials/forms/field.hbs': 'Own {{x}}',
    },
    commands: { Edit: echo({ form: 'form' }) },
  })
  t.match((await visitor.get('/edit')).text, /^Own 1<div class="field field-text">/)
})

t.test('the test client gives errors, and types only where a visitor can', async (t) => {
  const root = project({
    'src/commands/EditCommand.js': commandFile({
      options:
        "{ form: 'form', input: z.object({ title: z.string().min(1), tags: z.array(z.string()), owner: z.int().optional() }) }",
      process: 'return this.json(this.input)',
    }),
    'views/form.hbs': '{{#formFor}}{{inputFor "title"}}{{inputFor "tags" 0}}{{/formFor}}',
  })
  const client = await createTestClient({ root })
  t.teardown(() => client.close())
  const form = await client.get('/edit')
  t.strictSame(form.errors, {})
  t.strictSame((await form.submit()).errors, { title: 'This field is required.' })
  t.strictSame((await client.post('/edit', { json: { tags: [] } })).errors, {
    title: 'This field is required.',
  })
  await t.rejects(form.submit({ titel: 'A' }), /no field "titel".*Did you mean "title"/)
  t.strictSame((await form.submit({ title: 'A', tags: ['a', 'b'] })).json().tags, ['a', 'b'])
  t.equal((await form.submit({ title: 'A', owner: 2 }, { force: true })).json().owner, 2)
})

t.test('a schema of another zod is refused by name', async (t) => {
  const { app } = await startApp(t)
  for (const [from, message] of [
    ['zod/v3', /4\.1 or later.*from zod 3/],
    ['zod/mini', /4\.1 or later.*from zod\/mini/],
  ]) {
    const input = (await import(from)).object({})
    t.throws(() => app.frontCommand.register('Old', echo({ input })), message)
  }
})

t.test('a date that a link has carried shows in a date control', async (t) => {
  const List = command({ input: z.object({ from: z.date() }) }, (self) => self.forward('list'))
  const files = { 'views/list.hbs': '{{urlFor "List" @input}} {{#formFor}}{{inputFor "from"}}{{/formFor}}' }
  const { visitor } = await startApp(t, { files, commands: { List } })
  for (const [type, from] of Object.entries({ date: '2027-01-05', 'datetime-local': '2027-01-05T09:30' })) {
    const [link] = (await visitor.get(`/list?from=${from}`)).text.replace('&#x3D;', '=').split(' ')
    t.match((await visitor.get(link)).text, new RegExp(`<input type="${type}"[^>]* value="${from}">`))
  }
})

t.test("the layout's copy of the view's form repeats neither its errors nor its ids", async (t) => {
  const box = '{{#formFor "Find"}}{{inputFor "title"}}{{/formFor}}'
  const input = z.object({ title: z.string().min(2) })
  const { visitor } = await startApp(t, {
    commands: { Find: echo({ form: { view: 'find', method: 'GET' }, input }) },
    files: { 'views/find.hbs': box, 'views/layouts/main.hbs': `${box}{{{body}}}` },
  })
  const { text } = await visitor.get('/find?title=a', { accept: 'text/html' })
  const count = (part) => text.split(part).length - 1
  t.strictSame(['error-summary', 'id="field-title"', 'value="a"'].map(count), [1, 1, 2])
})
