import t from 'tap'
import { z } from 'zod'
import { command, echo } from '../../support/app.js'
import { clientWith, errorAt, open } from './editing.js'

const NOT_OFFERED = 'Choose one of the options.'
const CUSTOMERS = [
  { value: 1, label: 'Ann' },
  { value: 2, label: 'Bob' },
  { value: 3, label: '<Cy>' },
]
const REGIONS = { de: ['Bavaria'], fr: ['Brittany', 'Corsica'], secret: ['Area 51'] }
const optionsIn = ({ text }, name) =>
  [
    ...new RegExp(`<select [^>]*name="${name}".*?</select>`, 's')
      .exec(text)[0]
      .matchAll(/<option value="(.*?)"( selected)?/g),
  ].map(([, value, selected]) => (selected ? `[${value}]` : value))

t.test('any other value is an error, from a form, a query, JSON or forwardTo', async (t) => {
  const seen = []
  const input = z.object({
    id: z.int().optional(),
    ids: z.array(z.int()).default([]),
    rows: z.array(z.object({ id: z.int().nullable() })).default([]),
    listed: z.preprocess((all) => String(all).split(',').map(Number), z.array(z.int())).optional(),
    loose: z.coerce.number().optional(),
  })
  const choices = Object.fromEntries(
    ['id', 'ids', 'rows.id', 'listed', 'loose'].map((path) => [path, async () => CUSTOMERS]),
  )
  const commands = {
    Pick: echo({ methods: ['GET', 'POST'], input, choices, validate: ({ input }) => void seen.push(input) }),
    Via: command({}, (self) => self.forwardTo('Pick', { id: 9 })),
  }
  const client = await clientWith(t, commands, {})
  const good = { id: 1, ids: [2, 3], rows: [{ id: 1 }, { id: null }] }
  t.strictSame((await client.post('/pick', { json: { ...good, listed: '1,2' } })).json(), {
    ...good,
    listed: [1, 2],
  })
  const bad = { id: 9, ids: [1, 9], rows: [{ id: 1 }, { id: 9 }], listed: '1,9' }
  const errors = { id: NOT_OFFERED, ids: NOT_OFFERED, 'rows[1].id': NOT_OFFERED, listed: NOT_OFFERED }
  t.strictSame((await client.post('/pick', { json: bad })).errors, errors)
  t.strictSame((await client.post('/pick', { form: bad })).errors, errors)
  t.strictSame((await client.get('/pick?id=9')).errors, { id: NOT_OFFERED })
  t.strictSame((await client.get('/via')).errors, { id: NOT_OFFERED })
  for (const loose of ['', null, '9', [9], true])
    t.strictSame((await client.post('/pick', { json: { loose } })).errors, { loose: NOT_OFFERED })
  t.notMatch(JSON.stringify(seen), '9', 'validate never meets one')
})

t.test('a refused form does not offer what was sent, and a stored value may stay where it was', async (t) => {
  const fields = { id: z.int(), rows: z.array(z.object({ id: z.int().optional(), product: z.int() })) }
  const record = {
    id: 7,
    rows: [
      { id: 1, product: 8 },
      { id: 2, product: 1 },
    ],
  }
  const view =
    '{{inputFor "id"}}{{#rowsFor "rows"}}{{inputFor "product"}}{{#removeRow}}Remove {{@index}}{{/removeRow}}{{/rowsFor}}'
  const { client, page, save, inputOf } = await open(t, fields, record, view, {
    options: { choices: { id: CUSTOMERS, 'rows.product': () => CUSTOMERS } },
  })
  t.strictSame([optionsIn(page, 'id'), await save()], [['1', '2', '3', '[7]'], record])
  t.strictSame(optionsIn(await page.submit({ id: 9 }), 'id'), ['', '1', '2', '3'])
  t.strictSame(await save({ 'rows[1].product': 8 }), { 'rows[1].product': NOT_OFFERED })
  t.strictSame((await inputOf((await page.submit({}, { button: 'Remove 1' })).submit())).rows, [
    record.rows[0],
  ])
  t.strictSame(
    await inputOf((await page.submit({}, { button: 'Remove 0' })).submit({ 'rows[0].product': 8 })),
    { 'rows[0].product': NOT_OFFERED },
  )
  t.strictSame(await inputOf(client.post('/edit', { json: { id: 7, rows: record.rows.toReversed() } })), {
    id: 7,
    rows: record.rows.toReversed(),
  })
})

t.test('choices that depend on another field', async (t) => {
  const fields = { region: z.string().min(1), country: z.string(), title: z.string().min(1) }
  const choices = { region: ({ input }) => REGIONS[input.country] ?? [], country: () => ['de', 'fr'] }
  const view = '{{inputFor "title"}}{{inputFor "country"}}{{refreshForm label="Show"}}{{inputFor "region"}}'
  const { client, page, save, inputOf } = await open(
    t,
    fields,
    { title: 'A', country: 'de', region: 'Prussia' },
    view,
    { options: { choices, once: true } },
  )
  t.strictSame(optionsIn(page, 'region'), ['Bavaria', '[Prussia]'])
  const refreshed = await page.submit({ country: 'fr', title: '' }, { button: 'Show' })
  t.strictSame(
    [refreshed.status, refreshed.errors, optionsIn(refreshed, 'region')],
    [200, {}, ['', 'Brittany', 'Corsica']],
  )
  t.match(refreshed.text, /<button[^>]* autofocus>Show/)
  t.strictSame(
    await save({ country: 'fr' }),
    { region: NOT_OFFERED },
    'a region stays only while its country does',
  )
  const forged = await page.submit({ country: 'secret', region: 'Nowhere' })
  t.strictSame(forged.errors, { country: NOT_OFFERED })
  for (const answer of [forged, await page.submit({ country: 'secret' }, { button: 'Show' })])
    t.notMatch(answer.text, 'Area 51')
  t.strictSame(await inputOf(refreshed.submit({ title: 'B', region: 'Corsica' })), {
    region: 'Corsica',
    country: 'fr',
    title: 'B',
  })
  t.strictSame(
    await inputOf(client.post('/edit', { json: { title: 'A', country: 'fr', region: 'Bavaria' } })),
    { region: NOT_OFFERED },
  )
})

t.test('a new form has the choices of its defaults, its query and its draft', async (t) => {
  const input = z.object({ country: z.enum(['de', 'fr']).default('de'), region: z.string() })
  const commands = {
    New: echo({
      form: 'new',
      access: 'user',
      input,
      choices: { region: ({ input }) => REGIONS[input.country] },
    }),
    Login: command({ form: 'login' }, (self) => self.signIn(1)),
  }
  const views = {
    new: '{{#formFor}}{{inputFor "country"}}{{inputFor "region"}}{{/formFor}}',
    login: '{{#formFor}}{{/formFor}}',
  }
  const client = (await clientWith(t, commands, views, { auth: { login: 'Login' } })).signInAs({ id: '1' })
  const page = await client.get('/new')
  t.strictSame(optionsIn(page, 'region'), ['', 'Bavaria'])
  t.strictSame(optionsIn(await client.get('/new?country=fr&region=Other'), 'region'), [
    '',
    'Brittany',
    'Corsica',
  ])
  client.signInAs(undefined)
  await (await page.submit({ country: 'fr', region: 'Corsica' })).submit()
  t.strictSame(optionsIn(await client.get('/new'), 'region'), ['', 'Brittany', '[Corsica]'])
})

t.test('50 rows of 5,000 choices call the function once a request', async (t) => {
  let calls = 0
  const products = () => (
    calls++,
    Array.from({ length: 5000 }, (_, value) => ({ value, label: `Product ${value}` }))
  )
  const record = { rows: Array.from({ length: 50 }, (_, id) => ({ id, product: id })) }
  const fields = { rows: z.array(z.object({ id: z.int(), product: z.int() })).max(50) }
  const { page, client } = await open(
    t,
    fields,
    record,
    '{{#rowsFor "rows"}}{{inputFor "product"}}{{/rowsFor}}',
    { options: { choices: { 'rows.product': products } } },
  )
  t.strictSame([calls, page.text.match(/ selected>/g).length], [1, 50])
  const _form = /name="_form" value="([^"]*)"/.exec(page.text)[1]
  const refused = await client.post('/edit', {
    form: { _form, rows: record.rows.map(({ id }) => ({ product: id || -1 })) },
  })
  t.strictSame([calls, refused.errors], [2, { 'rows[0].product': NOT_OFFERED }])
})

t.test('a conflict and an error page show labels', async (t) => {
  let record = { customer: 1, state: 'new' }
  const fields = { customer: z.int(), state: z.enum(['new', 'open', 'done']) }
  const files = {
    'locales/en.json': JSON.stringify({ choices: { state: { open: 'In work', done: 'Finished' } } }),
  }
  const options = { choices: { customer: () => CUSTOMERS }, load: () => record }
  const { page } = await open(t, fields, undefined, '{{inputFor "customer"}}{{inputFor "state"}}', {
    options,
    files,
    form: { merge: true },
  })
  t.match(page.text, '<option value="new" selected>new</option><option value="open">In work</option>')
  record = { customer: 3, state: 'done' }
  const conflict = await page.submit({ customer: 2, state: 'open' })
  t.match(
    [errorAt(conflict, 'customer'), errorAt(conflict, 'state')],
    [/version: &lt;Cy&gt;$/, /version: Finished$/],
  )
  record = undefined
  const gone = await page.submit({ customer: 2, state: 'open' }, { headers: { origin: 'http://localhost' } })
  t.match(gone, { status: 404, text: /<pre>Bob<\/pre>.*<pre>In work<\/pre>/ })
})

t.test("another command's form has its choices, which are asked for only where it is drawn", async (t) => {
  const commands = {
    Assign: echo({
      methods: ['POST'],
      access: 'user',
      input: z.object({ to: z.string() }),
      choices: { to: ({ user }) => [user.id] },
    }),
    Page: command({}, (self) => self.forward('page')),
  }
  const client = await clientWith(t, commands, {
    page: 'Hi {{#if @user}}{{#formFor "Assign"}}{{inputFor "to"}}{{/formFor}}{{/if}}',
  })
  t.equal((await client.get('/page')).text, 'Hi ')
  t.strictSame(optionsIn(await client.signInAs({ id: 'ann' }).get('/page'), 'to'), ['', 'ann'])
})

t.test('choices add up through with(), and must name a field', async (t) => {
  const Base = echo({ input: z.object({ a: z.string(), b: z.string() }), choices: { a: ['x'] } })
  const client = await clientWith(t, { Both: class extends Base.with({ choices: { b: ['y'] } }) {} }, {})
  t.strictSame(Object.keys((await client.get('/both?a=y&b=x')).errors), ['a', 'b'])
  await t.rejects(
    clientWith(t, { Bad: echo({ input: z.object({ size: z.string() }), choices: { siez: [] } }) }, {}),
    /"choices" has "siez".*size/,
  )
})

t.test('decimals adds zeros and loses nothing', async (t) => {
  const record = { a: 9.5, b: 0.125, c: 1.5, d: 1e21, e: -3 }
  const fields = Object.fromEntries(Object.keys(record).map((name) => [name, z.number()]))
  const view = Object.keys(record)
    .map((name) => `{{inputFor "${name}" decimals=${name === 'c' ? 3 : 2}}}`)
    .join('')
  const { client, inputOf } = await open(t, fields, record, view, {
    files: { 'locales/en.json': '{}', 'locales/de.json': '{}' },
  })
  const page = await client.get('/edit?lang=de')
  t.strictSame(
    [...page.text.matchAll(/name="\w"[^>]* value="(.*?)"/g)].map(([, value]) => value),
    ['9,50', '0,125', '1,5000', '1e+21', '-3,00'],
  )
  t.strictSame([await inputOf(page.submit()), page.text.includes('decimals')], [record, false])
})

t.test('field- arguments go to the partial', async (t) => {
  const views = { 'partials/forms/field': '{{control}}<b>{{args.suffix}}</b>' }
  const { page } = await open(
    t,
    { price: z.number() },
    { price: 1 },
    '{{inputFor "price" field-suffix="€"}}',
    { views },
  )
  t.match(page.text, /value="1"><b>€<\/b>/)
  t.notMatch(page.text, 'suffix')
})

t.test('a refused value offers nothing, also two fields further down', async (t) => {
  const Edit = echo({
    form: 'form',
    input: z.object({ customer: z.int(), project: z.int(), task: z.coerce.number() }),
    choices: {
      customer: [1],
      project: ({ input }) => (input.customer === 2 ? { 20: 'Their project' } : { 10: 'Our project' }),
      task: ({ input }) => (input.project === 20 ? { 200: 'Their task' } : { 100: 'Our task' }),
    },
  })
  const form =
    '{{#formFor}}{{inputFor "customer"}}{{inputFor "project"}}{{inputFor "task"}}{{refreshForm}}{{/formFor}}'
  const client = await clientWith(t, { Edit }, { form })
  const theirs = { customer: 2, project: 20, task: 200 }
  const pages = [
    await client.post('/edit', { form: theirs }),
    await client.post('/edit', { form: { ...theirs, _rows: 'refresh 1' } }),
    await client.get('/edit?customer=2&project=20'),
  ]
  for (const { view, text } of pages) t.strictSame([view, text.includes('Their')], ['form', false])
  t.equal((await client.post('/edit', { json: { customer: 1, project: 10, task: [] } })).status, 422)
})

t.test("after a typo, the form shows a colleague's choice with the options that go with it", async (t) => {
  const record = { country: 'de', region: 'Bavaria', name: 'Ann' }
  const { page, inputOf } = await open(
    t,
    { country: z.enum(['de', 'fr']), region: z.string().nullable(), name: z.string().min(2) },
    record,
    '{{inputFor "country"}}{{inputFor "region"}}{{inputFor "name"}}',
    { form: { merge: true }, options: { choices: { region: ({ input }) => REGIONS[input.country] ?? [] } } },
  )
  Object.assign(record, { country: 'fr', region: 'Corsica' })
  const refused = await page.submit({ name: 'B' })
  t.strictSame(optionsIn(refused, 'region'), ['', 'Brittany', '[Corsica]'])
  t.strictSame(await inputOf(refused.submit({ name: 'Bob' })), { ...record, name: 'Bob' })
})
