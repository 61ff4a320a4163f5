// The server goes by what it has drawn. generated-views.test.js has the same rules on generated templates.
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { clientWith, digestOf, forge, manifestIn, open, readManifest } from './editing.js'

const text = z.string()
const on = z.boolean()
const TITLE = '{{inputFor "title"}}'
const NO_CONTROLS = forge({ isComplete: true })

t.test('no spelling has the server fill in a PIN', async (t) => {
  const views = {
    helper: '{{inputFor "card.pin" type="password"}}',
    'a partial': '{{> secret name="card.pin"}}',
    'a computed type': '{{inputFor "card" "pin" type=kind}}',
    brackets: '<input name="card[pin]">',
    'a masked value': '<input name="card.pin" value="****">',
    'a textarea': '<textarea name="card.pin"></textarea>',
    'a select': '<select name="card.pin"><option>1234</option><option>4711</option></select>',
    'a hidden input': '<input type="hidden" name="card.pin" value="{{@input.code}}">',
    'a custom element': '<x-keypad name="card.pin"></x-keypad>',
    'a disabled fieldset': '<fieldset disabled><input name="card.pin"></fieldset>',
    'a template': '<template><input type="password" name="card.pin"></template>',
    'only after an error': '{{#if @form.errors.card}}{{> secret name="card.pin"}}{{/if}}',
    'only after a choice': '{{#eq @form.values.title "Pay"}}{{> secret name="card.pin"}}{{/eq}}',
  }
  const claims = (name, kind) => ({ controls: [[name, kind]], isComplete: true })
  const forgeries = [
    ...['card.pin', 'card[pin]', "card['pin']", 'card.pin[]', 'card'].map((_disabled) => ({ _disabled })),
    { _form: NO_CONTROLS },
    { _form: forge({ isComplete: false }) },
    { _form: forge(claims('card.name', 'text')), 'card.name': 'Ann' },
    { _form: forge(claims('card.pin', 'checkbox')) },
    {
      _form: forge({ ...claims('card.pin', 'text'), shown: [['card.pin', digestOf('card.pin ["x"]')]] }),
      'card.pin': 'x',
    },
    { _form: NO_CONTROLS, _button: ' Edit' },
    { _form: NO_CONTROLS, _button: ' Other' },
    { _form: forge({ isComplete: true, page: ['/other', '/edit'] }), _button: ' Other' },
  ]
  const record = { title: 'A', card: { name: 'Ann', pin: '4711' } }
  for (const [name, view] of Object.entries(views)) {
    const seen = []
    const { client } = await open(
      t,
      { title: text, card: z.object({ name: text, pin: text }) },
      record,
      TITLE + view,
      {
        form: { merge: true },
        options: {
          validate: ({ input }) => (seen.push(input), { 'card.pin': input.card?.pin !== '4711' && 'Wrong.' }),
        },
        methods: { formModel: () => ({ kind: 'password' }) },
        commands: { Other: command({ form: 'other', input: z.object({ title: text }), load: () => record }) },
        views: {
          'partials/secret': '<input type="password" name="{{name}}">',
          other: '{{#formFor}}{{/formFor}}',
        },
      },
    )
    const answers = []
    for (const form of forgeries)
      answers.push(await client.post('/edit', { form: { title: 'Pay', ...form } }))
    t.strictSame(
      [...new Set(answers.map(({ status }) => status))].filter((status) => status !== 409),
      [422],
      name,
    )
    t.notMatch(
      JSON.stringify(seen) + (name === 'a select' ? '' : answers.map((answer) => answer.text)),
      '4711',
    )
    t.equal(
      (await client.post('/edit', { form: { title: 'A', 'card.name': 'Ann', 'card.pin': '4711' } })).status,
      200,
    )
  }
})

t.test('a password that only the model of a refusal reveals is not filled in', async (t) => {
  const view = `${TITLE}{{#if asks}}{{inputFor "pin" type="password"}}{{/if}}`
  const { save } = await open(t, { title: text, pin: text.optional() }, { title: 'A', pin: '4711' }, view)
  t.strictSame(await save(), { title: 'A' })
})

t.test('a manifest learns nothing of a value that the form does not show', async (t) => {
  const fields = { title: text.min(1), salary: z.int(), at: z.date() }
  const record = { title: 'A', salary: 900, at: new Date('2025-05-21T10:42Z') }
  const { client } = await open(t, fields, record, `${TITLE}{{inputFor "at" type="date"}}`, {
    form: { merge: true },
  })
  const guess = async (salary) => {
    const controls = ['title', 'salary', 'at'].map((name) => [name, 'text'])
    const shown = [
      ['salary', digestOf(`salary ["${salary}"]`)],
      ['at', 'x'],
    ]
    return client.post('/edit', {
      form: { title: '', salary: 1, at: '2020-01-01', _form: forge({ controls, shown, isComplete: true }) },
    })
  }
  const [right, wrong] = [await guess(900), await guess(901)]
  t.equal(right.text, wrong.text)
  t.match(right.text, /Their version: 2025-05-21</)
})

t.test('a name makes only a text secret', async (t) => {
  const record = {
    mustChangePassword: true,
    lastPassword: new Date(0),
    minPassword: 8,
    pass: 'gold',
    password: 'a hash',
  }
  const fields = {
    mustChangePassword: on,
    lastPassword: z.date(),
    minPassword: z.int(),
    pass: z.enum(['gold']),
    password: text,
  }
  const { page, save } = await open(
    t,
    fields,
    record,
    Object.keys(fields)
      .map((name) => `{{inputFor "${name}"}}`)
      .join(''),
  )
  t.strictSame(await save(), { ...record, password: '' })
  t.match(page.text, /<input type="password"[^>]* autocomplete="new-password"/)
  t.notMatch(page.text, 'a hash')
})

t.test('a draft keeps the other boxes beside one that is named like a password', async (t) => {
  const input = z.object({ mustChangePassword: on, admin: on, pin: text })
  const Login = command({ form: 'login' }, (self) => self.signIn(1))
  const Edit = command({ form: 'edit', access: 'user', input }, (self) => self.json(self.input))
  const edit =
    '{{#formFor}}{{inputFor "mustChangePassword"}}{{inputFor "admin"}}<input type="password" name="pin" value="{{@form.values.pin}}">{{/formFor}}'
  const client = await clientWith(
    t,
    { Login, Edit },
    { edit, login: '{{#formFor}}{{/formFor}}' },
    { auth: { login: 'Login' } },
  )
  const form = await client.signInAs({ id: '1' }).get('/edit')
  client.signInAs(undefined)
  await (await form.submit({ mustChangePassword: true, admin: true, pin: '4711' })).submit()
  t.strictSame((await (await client.get('/edit')).submit()).json(), {
    mustChangePassword: true,
    admin: true,
    pin: '',
  })
})

t.test('another form on the page changes nothing', async (t) => {
  const record = { name: 'A', email: 'a@example.test', pin: '1', open: true }
  const after = `<form method="post" action="/news"><input name="name"><input name="email"><input type="password" name="pin"></form>
    {{#formFor}}<button name="open" value="true">Open</button>{{/formFor}}`
  const view = '{{inputFor "name"}}{{inputFor "email" disabled=true}}'
  const { save } = await open(t, { name: text, email: z.email(), pin: text, open: on }, record, view, {
    after,
    form: { merge: true },
  })
  record.name = 'Theirs'
  t.strictSame(await save({}, { form: 'f' }), record)
})

t.test('inert markup is no control until a script brings it to life', async (t) => {
  const box = '<input type="checkbox" name="on" checked>'
  for (const view of [
    `<template>${box}</template>`,
    `<noscript>${box}</noscript>`,
    '<fieldset disabled>{{inputFor "on"}}</fieldset>',
  ]) {
    const { page, save, client, inputOf } = await open(
      t,
      { title: text, on },
      { title: 'A', on: true },
      TITLE + view,
    )
    t.equal((await save()).on, true, view)
    const [, _checkbox] = /name="_checkbox" value="(\w+)"/.exec(page.text)
    t.equal(
      (await inputOf(client.post('/edit', { form: { title: 'A', _checkbox, _form: manifestIn(page) } }))).on,
      false,
    )
  }
  for (const view of [
    `<script>'${box}'</script>`,
    `<textarea>${box}</textarea>`,
    `<p title='${box}'>`,
    `<svg>${box.replace('>', '/>')}</svg>`,
  ]) {
    t.equal(
      (await (await open(t, { title: text, on }, { title: 'A', on: true }, TITLE + view)).save({}, {})).on,
      true,
      view,
    )
  }
})

t.test('a text that a script has enabled merges, and keeps its line breaks', async (t) => {
  const record = { note: 'one\ntwo' }
  const { page, client, inputOf } = await open(
    t,
    { note: text },
    record,
    '<fieldset disabled>{{inputFor "note"}}</fieldset>',
    { form: { merge: true } },
  )
  const send = (note) => inputOf(client.post('/edit', { form: { note, _form: manifestIn(page) } }))
  t.strictSame(await send('one\r\ntwo'), record)
  record.note = 'Theirs'
  t.match(await send('Mine'), { note: /Someone else/ })
})

t.test('what a browser takes for a control can be switched off', async (t) => {
  for (const view of [
    '<x-switch name="on" checked></x-switch>',
    '<fieldset disabled><legend><input type="checkbox" name="on"></legend></fieldset>',
    '<button>Unpublish</button><button name="on" value="true">Publish</button>',
  ]) {
    t.equal(
      (await (await open(t, { title: text, on }, { title: 'A', on: true }, TITLE + view)).save()).on,
      false,
      view,
    )
  }
  const view = '<button>Save</button><button name="state" value="closed">Close</button>'
  const { save } = await open(t, { state: z.enum(['open', 'closed']) }, { state: 'open' }, view)
  t.strictSame([await save(), await save({}, { button: 'Close' })], [{ state: 'open' }, { state: 'closed' }])
})

t.test('a link that loads something elsewhere clears nothing', async (t) => {
  const record = { title: 'A', on: true, tags: ['x'] }
  for (const view of [
    '<a hx-get="/help">Help</a>',
    '<button hx-get="/help" hx-target="#dialog"></button>',
    '{{refreshForm hx-trigger="change"}}',
  ]) {
    t.strictSame(
      await (await open(t, { title: text, on, tags: z.array(text) }, record, TITLE + view)).save(),
      record,
      view,
    )
  }
})

t.test('scripted fields can be emptied', async (t) => {
  const [fields, record] = [
    { title: text, tags: z.array(text) },
    { title: 'A', tags: ['x'] },
  ]
  const { page, save } = await open(t, fields, record, TITLE, {
    attributes: 'scripted="tags"',
    form: { merge: true },
  })
  t.strictSame(
    [await save(), await save({ tags: ['x', 'y'] }, { force: true })],
    [
      { title: 'A', tags: [] },
      { title: 'A', tags: ['x', 'y'] },
    ],
  )
  t.notMatch(page.text, 'scripted')
  record.tags = ['z']
  t.strictSame((await save({ tags: ['x'] }, { force: true })).tags, ['z'], 'and they merge')
})

t.test('a control by hand that shows the value in its own way merges by what it shows', async (t) => {
  const record = { code: 'abc' }
  const view = '<input name="code" value="{{upper @record.code}}">'
  const { save } = await open(t, { code: text }, record, view, {
    form: { merge: true },
    helpers: { upper: (code) => code.toUpperCase() },
  })
  record.code = 'xyz'
  t.strictSame(await save(), { code: 'XYZ' })
  t.match(await save({ code: 'Mine' }), { code: /Someone else/ })
})

t.test('an input without a value that is left empty clears nothing', async (t) => {
  const { save } = await open(
    t,
    { title: text, key: text.min(8).optional() },
    { title: 'A', key: '12345678' },
    `${TITLE}<input name="key">`,
  )
  t.strictSame(await save(), { title: 'A' })
})

t.test('a control that appears later starts from the record', async (t) => {
  const view = '{{inputFor "more"}}{{refreshForm}}{{#if @form.values.more}}{{inputFor "note"}}{{/if}}'
  const { page, inputOf } = await open(t, { more: on, note: text }, { more: false, note: 'Kept' }, view, {
    form: { merge: true },
  })
  const refreshed = await page.submit({ more: true }, { button: 'Update the form' })
  t.strictSame(await inputOf(refreshed.submit()), { more: true, note: 'Kept' })
  t.strictSame(await inputOf(refreshed.submit({ note: '' })), { more: true, note: '' })
})

t.test('a preprocess that parses each item gets the controls of a list', async (t) => {
  const ids = z.preprocess(
    (all) =>
      [all ?? []]
        .flat()
        .filter(Boolean)
        .map((one) => parseInt(one)),
    z.array(z.int()),
  )
  const { page, save } = await open(t, { ids }, { ids: [1, 2, 3] }, '{{inputFor "ids"}}')
  t.strictSame([page.text.match(/name="ids"/g).length, await save()], [4, { ids: [1, 2, 3] }])
})

t.test("a view's own hidden field named _form or _rows", async (t) => {
  const own =
    '<input type="hidden" name="_form" value="contact"><input type="hidden" name="_rows" value="20">'
  const record = { title: 'A', on: true, tags: [] }
  const fields = { title: text, on, tags: z.array(text) }
  t.strictSame(
    await (await open(t, fields, record, `${own}${TITLE}{{addRow "tags"}}`)).save(),
    record,
    'in an edit',
  )
  const input = z.object({ title: text })
  const echo = (options) => command({ input, ...options }, (self) => self.json(self.input))
  const commands = {
    New: echo({ form: 'new' }),
    Hand: echo({ form: 'hand' }),
    Api: echo({ methods: ['POST'] }),
    Find: echo({ form: { view: 'new', method: 'GET' } }),
  }
  const client = await clientWith(t, commands, {
    new: `{{#formFor}}${own}${TITLE}{{/formFor}}`,
    hand: `<form method="post">${own}</form>`,
  })
  for (const path of ['/new', '/hand', '/api']) {
    t.strictSame(
      (await client.post(path, { form: { _form: 'contact', _rows: 20, title: 'A' } })).json(),
      { title: 'A' },
      path,
    )
  }
  t.strictSame((await client.get('/find?_rows=20&title=A')).json(), { title: 'A' })
})

t.test('a drawing that nobody sees leaves the session alone', async (t) => {
  let puzzles = 0
  const methods = {
    async formModel() {
      await this.session.set('puzzle', ++puzzles)
      this.flash('notice', 'Hello')
      return { puzzle: puzzles }
    },
  }
  const validate = async ({ input, session }) => ({
    answer: input.answer !== (await session.get('puzzle')) && 'Wrong.',
  })
  const { save } = await open(t, { answer: z.int(), title: text }, { title: 'A' }, '{{inputFor "answer"}}', {
    methods,
    options: { validate },
  })
  t.strictSame([await save({ answer: 1 }), puzzles], [{ answer: 1, title: 'A' }, 2])
})

t.test('a form whose values were all sent is not drawn again, once this process has drawn it', async (t) => {
  let drawings = 0
  const methods = { formModel: () => void drawings++ }
  const start = () =>
    open(t, { title: text, on }, { title: 'A', on: true }, `${TITLE}{{inputFor "on"}}`, {
      methods,
      form: { merge: true },
    })
  const { save } = await start()
  t.strictSame([await save({ title: 'B', on: false }), drawings], [{ title: 'B', on: false }, 1])
})

t.test('a form that has left its page is refused, and its text is shown', async (t) => {
  const record = { title: 'A', on: true, isOpen: true }
  const Edit = command({ form: 'form', input: z.object({ title: text, on }), load: () => record }, (self) =>
    self.json(self.input),
  )
  const client = await clientWith(
    t,
    { Edit },
    { form: `{{#if @record.isOpen}}{{#formFor}}${TITLE}{{/formFor}}{{/if}}` },
  )
  const page = await client.get('/edit')
  record.isOpen = false
  t.match(await page.submit({ title: 'My text' }), { status: 422, text: /had expired.*<pre>My text</ })
})

t.test('a form that release 1.2 drew can still be sent, and ours names no kind that 1.2 lacks', async (t) => {
  const fields = { title: text, on, rows: z.array(z.object({ id: z.int().optional(), name: text })) }
  const record = {
    title: 'Theirs',
    on: true,
    rows: [
      { id: 9, name: 'New' },
      { id: 1, name: 'Ann' },
    ],
  }
  const view = `${TITLE}{{#rowsFor "rows"}}{{inputFor "name"}}{{/rowsFor}}`
  const { page, client, inputOf } = await open(t, fields, record, view, { form: { merge: true } })
  const controls = [
    ['rows', 'rows'],
    ['title', 'text'],
    ['rows[0].name', 'text'],
  ]
  const shown = [
    ['rows[0]', digestOf('row "name"(["Ann"])')],
    ['title', digestOf('title ["A"]')],
    ['rows', digestOf('rows ["name"(["Ann"])]')],
  ]
  const send = (name) =>
    client.post('/edit', {
      form: {
        title: 'A',
        'rows[0].name': name,
        _form: forge({ controls, rows: [['rows[0]', 0]], shown, isComplete: true }),
      },
    })
  t.strictSame(await inputOf(send('Ann')), record)
  t.strictSame((await inputOf((await send('Anne')).submit())).rows, [{ id: 1, name: 'Anne' }])
  t.strictSame(readManifest(manifestIn(page)).controls, controls)
})

t.test('a block that holds only one helper', async (t) => {
  const Page = command({ methods: ['GET', 'POST'] }, (self) => self.forward('page'))
  const client = await clientWith(
    t,
    { Page },
    { page: '{{#formFor "Page"}}{{#buttonFor "Page"}}Go{{/buttonFor}}{{/formFor}}' },
  )
  t.match((await client.get('/page')).text, /formaction="\/page"[^>]*>Go</)
})

t.test("a nested spelling does not get past a path's variable", async (t) => {
  const Show = command({ path: '/books/:id', input: z.object({ id: z.any() }) }, (self) =>
    self.json(self.input),
  )
  const { visitor } = await startApp(t, { commands: { Show } })
  t.strictSame((await visitor.get('/books/7?id[0]=9&id.slug=x')).json(), { id: '7' })
})
