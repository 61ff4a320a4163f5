// What `this.input` holds for a form that starts from a record. untouched.test.js has the rule on generated forms.
import t from 'tap'
import { z } from 'zod'
import { command } from '../../support/app.js'
import { clientWith, manifestIn, open } from './editing.js'

const title = z.string()
const TITLE = '{{inputFor "title"}}'

t.test('an optional control that is emptied clears its field', async (t) => {
  const letters = z.array(z.enum(['x', 'y']))
  const { save } = await open(
    t,
    {
      mail: z.email().optional(),
      n: z.int().nullish(),
      tags: letters.optional(),
      more: letters.nullish(),
      note: title.optional(),
      address: z.object({ id: z.int(), street: title.min(1) }).optional(),
    },
    {
      mail: 'a@example.test',
      n: 1,
      tags: ['x'],
      more: ['y'],
      note: 'Hi',
      address: { id: 4, street: 'High St' },
    },
    '{{inputFor "mail"}}{{inputFor "n"}}{{inputFor "tags"}}{{inputFor "more"}}{{inputFor "note"}}{{inputFor "address.street"}}',
  )
  t.strictSame(await save({ mail: '', n: '', tags: [], more: [], note: '', address: { street: '' } }), {
    mail: undefined,
    n: null,
    tags: undefined,
    more: null,
    note: '',
    address: undefined,
  })
})

t.test('a record as a database gives it', async (t) => {
  const { save } = await open(
    t,
    { price: z.number(), on: z.boolean(), at: z.date(), day: z.iso.date(), note: title.optional() },
    { price: '1.234', on: 1, at: '2025-05-21T22:30:15.000Z', day: new Date('2025-05-21'), note: null },
    '{{inputFor "price"}}{{inputFor "on"}}{{inputFor "at" type="date"}}{{inputFor "day"}}{{inputFor "note"}}',
    { files: { 'locales/de.json': '{}' } },
  )
  t.strictSame(await save(), {
    price: 1.234,
    on: true,
    at: new Date('2025-05-21T22:30:15Z'),
    day: '2025-05-21',
  })
})

t.test('an untouched value is still validated, so the type of input stays true', async (t) => {
  const { save } = await open(
    t,
    { title: title.min(1), agrees: z.literal(true) },
    { title: null, agrees: false },
    `${TITLE}{{inputFor "agrees"}}`,
  )
  t.strictSame(Object.keys(await save()), ['title', 'agrees'])
})

t.test('a field without a control is never the cause of an error', async (t) => {
  const { save } = await open(
    t,
    {
      title,
      state: z.enum(['new']).optional(),
      tags: z.array(z.enum(['x'])),
      mail: title.refine(async () => false).optional(),
      cover: z.file().optional(),
      flag: z.boolean(),
    },
    { title: 'A', state: 'retired', tags: ['retired'], mail: 'taken by itself', cover: 'covers/1.png' },
    TITLE,
  )
  t.strictSame(await save(), { title: 'A', tags: ['retired'], mail: 'taken by itself', flag: false })
})

t.test('what counts as it is sent', async (t) => {
  const record = { title: 'one\ntwo', version: 1, must: true, pin: 'a hash' }
  const fields = { title, version: z.int(), must: z.boolean(), pin: title }
  const { client, save, inputOf } = await open(
    t,
    fields,
    record,
    `${TITLE}{{inputFor "version" type="hidden"}}{{inputFor "pin" type="password"}}`,
    { form: { merge: true } },
  )
  record.version = 2
  t.strictSame(await save(), { ...record, version: 1, pin: '' }, 'a hidden control and a password')
  t.equal((await save({ must: false }, { force: true })).must, false, 'a field that has no control')
  const sent = { title: 'one\r\ntwo', version: 1, pin: '' }
  t.strictSame(
    await inputOf(client.post('/edit', { form: sent })),
    { ...sent, must: false },
    'a form of release 1.1',
  )
  t.strictSame(
    await inputOf(client.post('/edit', { json: { ...sent, must: false } })),
    { ...sent, must: false },
    'JSON',
  )
})

t.test('a checkbox that arrives later can be unticked', async (t) => {
  const [fields, record] = [
    { title, late: z.boolean(), note: title.optional() },
    { title: 'A', late: true, note: 'Kept' },
  ]
  for (const [view, after] of [
    ['<div hx-get="/part" hx-trigger="load"></div>'],
    ['<turbo-frame src="/part"></turbo-frame>'],
    ['<div id="more"></div>', '<a hx-get="/part" hx-target="#more"></a>'],
  ]) {
    const { save } = await open(t, fields, record, TITLE + view, { after })
    t.strictSame(await save(), { ...record, late: false }, view)
  }
  const { client, page, save, inputOf } = await open(
    t,
    fields,
    record,
    `${TITLE}<div hx-get="/part"></div>`,
    {
      form: { merge: false },
      commands: { Part: command({}, (self) => self.forward('part')) },
      views: { part: '{{inputFor "late" type="checkbox"}}' },
    },
  )
  t.strictSame(await save(), record, 'where the form says merge, it is kept until it has arrived')
  const [, _checkbox] = /name="_checkbox" value="(\w+)"/.exec(
    (await client.get('/part', { headers: { 'hx-request': 'true' } })).text,
  )
  t.equal(
    (await inputOf(client.post('/edit', { form: { title: 'A', _form: manifestIn(page), _checkbox } }))).late,
    false,
  )
})

t.test('a control in a disabled fieldset or in a comment is none', async (t) => {
  const record = { a: true, b: true }
  const view =
    '<fieldset disabled><fieldset>{{inputFor "a"}}</fieldset></fieldset><!-- <input type="checkbox" name="b"> -->'
  t.strictSame(await (await open(t, { a: z.boolean(), b: z.boolean() }, record, view)).save(), record)
})

t.test('defaults()', async (t) => {
  const record = { title: 'one\ntwo', must: true, price: 5, day: new Date(0) }
  const fields = { title, must: z.boolean(), price: z.number().nullish(), day: z.date() }
  const view = `${TITLE}{{inputFor "price" value=@record.price}}{{inputFor "day" type="date"}}`
  const methods = { defaults: () => ({ ...record, price: undefined, day: new Date('2025-05-21T10:00Z') }) }
  const { save } = await open(t, fields, record, view, { methods })
  t.strictSame(
    await save({ price: '' }),
    { ...record, price: null, day: new Date('2025-05-21') },
    "keeps only what is the record's",
  )
  const comment = await open(t, { title, must: z.boolean() }, record, TITLE, { methods: { defaults() {} } })
  t.strictSame(
    await comment.save({ title: 'Hi' }),
    { title: 'Hi', must: false },
    'a form that starts empty is no edit',
  )
})

t.test('a field that the schema works out from the others is not put back', async (t) => {
  const input = z
    .object({ title, slug: title.optional() })
    .transform((all) => ({ ...all, slug: all.title.toLowerCase() }))
  const Edit = command({ form: 'form', input, load: () => ({ title: 'A', slug: 'a' }) }, (self) =>
    self.json(self.input),
  )
  const client = await clientWith(t, { Edit }, { form: `{{#formFor}}${TITLE}{{/formFor}}` })
  t.strictSame((await (await client.get('/edit')).submit({ title: 'B' })).json(), { title: 'B', slug: 'b' })
})

t.test('rows that a script has removed or renumbered never take the id of another', async (t) => {
  const rows = z.array(z.object({ id: z.int().optional(), name: title }))
  const record = { rows: ['A', 'B', 'C'].map((name, index) => ({ id: index + 1, name })) }
  const { client, page, inputOf } = await open(
    t,
    { rows },
    record,
    '{{#each @form.values.rows}}{{inputFor "rows" @index "name"}}{{/each}}',
  )
  async function idsOf(names) {
    const form = Object.fromEntries(
      Object.entries(names).map(([index, name]) => [`rows[${index}].name`, name]),
    )
    return (await inputOf(client.post('/edit', { form: { ...form, _form: manifestIn(page) } }))).rows.map(
      ({ id }) => id,
    )
  }
  t.strictSame(await idsOf(['A', 'New name', 'C']), [1, 2, 3])
  t.strictSame(await idsOf(['C', 'A', 'B']), [3, 1, 2])
  t.strictSame(await idsOf({ 1: 'New name', 2: 'C', 7: 'D' }), [2, 3, undefined])
  t.strictSame(await idsOf(['New name', 'C']), [undefined, 3])
  t.strictSame(await idsOf(['A', 'New name']), [1, undefined])
  t.strictSame(await idsOf([]), [])
})

t.test('a damaged manifest is refused, and the text is kept', async (t) => {
  const { client, page, inputOf } = await open(
    t,
    { title, must: z.boolean() },
    { title: 'A', must: true },
    TITLE,
  )
  const good = manifestIn(page)
  for (const _form of [
    '',
    '.',
    good.slice(0, -1),
    good.slice(1),
    `x${good}`,
    good.replace(/^./, 'f'),
    `${good}.${good}`,
    '{}',
  ]) {
    const refused = await client.post('/edit', { form: { title: 'Typed', _form } })
    t.match(refused, { status: 422, errors: { '': /damaged/ }, text: 'value="Typed"' }, _form)
    t.strictSame(await inputOf(refused.submit()), { title: 'Typed', must: true })
  }
})

t.test("a schema's own field by one of our names stays its own", async (t) => {
  const { save } = await open(
    t,
    { _form: title, _rows: title },
    { _form: 'a', _rows: 'b' },
    '{{inputFor "_form"}}{{inputFor "_rows"}}',
  )
  t.strictSame(await save(), { _form: 'a', _rows: 'b' })
})

t.test('an entry that a script has taken away stays away, also through an error', async (t) => {
  const view = `${TITLE}{{#each @form.values.stock}}{{inputFor "stock" @key}}{{/each}}`
  const fields = { title: title.min(1), stock: z.record(z.string(), z.int()) }
  const { client, page, inputOf } = await open(t, fields, { title: 'A', stock: { a: 1, b: 2 } }, view)
  const send = (title) => client.post('/edit', { form: { title, 'stock.a': 1, _form: manifestIn(page) } })
  t.strictSame((await inputOf(send('A'))).stock, { a: 1 })
  t.strictSame((await inputOf((await send('')).submit({ title: 'A' }))).stock, { a: 1 })
})

t.test('a DELETE from htmx has its fields in the query', async (t) => {
  const { client, page, inputOf } = await open(
    t,
    { title, must: z.boolean() },
    { title: 'A', must: true },
    TITLE,
    { form: { method: 'DELETE' } },
  )
  t.strictSame(await inputOf(client.request('DELETE', `/edit?title=B&_form=${manifestIn(page)}`)), {
    title: 'B',
    must: true,
  })
})

t.test('a client cannot have the record fill in what a person must type', async (t) => {
  const options = { input: z.object({ pin: title }), load: () => ({ pin: '4711' }) }
  const unlock = (more) => command({ ...options, ...more }, (self) => self.text(self.input.pin))
  const commands = {
    Helper: unlock({ form: 'helper' }),
    Hand: unlock({ form: 'hand' }),
    Api: unlock({ methods: ['POST'] }),
    Open: unlock({ form: 'open' }),
  }
  const client = await clientWith(t, commands, {
    helper: '{{#formFor}}{{inputFor "pin" type="password"}}{{/formFor}}',
    hand: '{{#formFor}}{{> pin}}{{/formFor}}',
    'partials/pin': '<input class="{{size}}" name="pin">',
    open: '{{#formFor}}{{/formFor}}',
  })
  const _form = manifestIn(await client.get('/open'))
  for (const form of [{ _form }, { _disabled: 'pin' }]) {
    t.equal(
      (await client.post('/open', { form })).text,
      '4711',
      'where the form has no such control, it is kept',
    )
    for (const path of ['/helper', '/hand', '/api']) {
      t.strictSame((await client.post(path, { form })).errors, { pin: 'This field is required.' }, path)
    }
  }
})
