import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { commandFile } from '../../support/folder.js'
import { HTML } from '../../support/visitor.js'
import { fillForm } from '../../../dist/testing/html-form.js'
import { clientWith, digestOf, errorAt, manifestIn } from './editing.js'

const input = z.object({
  title: z.string().min(1),
  open: z.boolean(),
  owner: z.int().nullable(),
  address: z.object({ street: z.string(), city: z.string() }),
  tags: z.array(z.enum(['x', 'y', 'z'])),
  guests: z.array(z.object({ id: z.int().optional(), name: z.string(), diet: z.string().optional() })),
  salary: z.int(),
})
const VIEW = `{{#formFor}}{{inputFor "title"}}{{inputFor "open"}}{{inputFor "owner" options=owners}}
  {{inputFor "address.street"}}<input name="address.city" value="{{@form.values.address.city}}">{{inputFor "tags"}}
  {{#rowsFor "guests"}}{{inputFor "name"}}{{removeRow}}{{/rowsFor}}{{addRow "guests"}}<button>Save</button>{{/formFor}}`
const FIRST = {
  title: 'Tea',
  open: true,
  owner: 1,
  address: { street: 'High St', city: 'Bath' },
  tags: ['z', 'x'],
  guests: [{ id: 1, name: 'Ann', diet: 'hidden diet' }],
  salary: 987654,
}

let record
const editCommand = (options) =>
  command(
    { form: { view: 'form', merge: true }, input, load: () => record, ...options },
    (self) => (Object.assign(record, self.input), self.text('Saved')),
    { formModel: () => ({ owners: { 1: 'Ann', 2: 'Bob', 3: '<Cy>' } }) },
  )

// Two applications share nothing but the record, as two processes would.
const [one, two] = [
  await clientWith(t, { Edit: editCommand() }, { form: VIEW }),
  await clientWith(t, { Edit: editCommand() }, { form: VIEW }),
]

function openTwice() {
  record = structuredClone(FIRST)
  return Promise.all([one.get('/edit'), two.get('/edit')])
}

t.test('whatever two people change, nothing is erased unseen', async (t) => {
  const changes = fc.record(
    {
      title: fc.constantFrom('A', 'B'),
      open: fc.constant(false),
      owner: fc.constantFrom(2, 3, null),
      'address.street': fc.constantFrom('', 'Low St'),
      'address.city': fc.constantFrom('York', 'Hull'),
      tags: fc.constantFrom([], ['y'], ['x', 'y']),
      'guests[0].name': fc.constantFrom('Bea', 'Cat'),
    },
    { requiredKeys: [] },
  )
  function withChanges(...all) {
    const {
      'address.street': street = 'High St',
      'address.city': city = 'Bath',
      'guests[0].name': name = 'Ann',
      ...others
    } = Object.assign({}, ...all)
    return { ...FIRST, ...others, address: { street, city }, guests: [{ ...FIRST.guests[0], name }] }
  }
  const property = fc.asyncProperty(changes, changes, fc.boolean(), async (theirs, mine, failsFirst) => {
    let [theirForm, myForm] = await openTwice()
    if (failsFirst) myForm = await myForm.submit({ ...mine, salary: 'none' }, { force: true })
    await theirForm.submit(theirs)
    const answer = await myForm.submit(failsFirst ? {} : mine)
    const disputed = Object.keys(mine).filter(
      (name) => name in theirs && String(mine[name]) !== String(theirs[name]),
    )
    assert.deepEqual(Object.keys(answer.errors).sort(), disputed.sort())
    if (disputed.length > 0) {
      assert.equal(answer.status, 409)
      assert.deepEqual(record, withChanges(theirs))
      assert.equal((await answer.submit()).status, 200)
    }
    assert.deepEqual(record, withChanges(theirs, mine))
  })
  await t.resolves(fc.assert(property, { seed: 21, numRuns: Number(process.env.RUNS ?? 100) }))
})

t.test('a conflict tells the other value at its field, as the form would show it', async (t) => {
  const [theirs, mine] = await openTwice()
  await theirs.submit({
    title: '<b>Theirs</b>',
    owner: 3,
    'address.city': 'York',
    tags: [],
    'guests[0].name': 'Bea',
  })
  const answer = await mine.submit({
    title: 'Mine',
    owner: 2,
    'address.city': 'Hull',
    tags: ['y'],
    'guests[0].name': 'Cat',
  })
  const told = ['title', 'owner', 'tags', 'guests-0-name'].map(
    (id) => errorAt(answer, id).split('Their version: ')[1],
  )
  t.strictSame(told, ['&lt;b&gt;Theirs&lt;/b&gt;', '&lt;Cy&gt;', '(empty)', 'Bea'])
  t.match(
    answer.text,
    /<li>address.city: [^<]*Their version: York/,
    'in the summary, for a control written by hand',
  )
  t.match(answer.text, 'value="Mine"')
  t.notMatch(answer.text + Buffer.from(manifestIn(answer), 'base64url'), /hidden diet|987654/)

  await (await one.get('/edit')).submit({ title: 'Theirs again' })
  t.strictSame(
    Object.keys((await answer.submit()).errors),
    ['title'],
    'a further change is a further conflict',
  )
})

t.test("a manifest of the client's own making gets no value shown", async (t) => {
  await openTwice()
  const controls = [
    ['salary', 'text'],
    ['guests[0].name', 'text'],
    ['guests[0].diet', 'text'],
  ]
  const text = Buffer.from(
    JSON.stringify({
      controls,
      shown: [
        ['salary', 'x'],
        ['guests', 'x'],
      ],
      isComplete: true,
    }),
  ).toString('base64url')
  const answer = await one.post('/edit', {
    form: { salary: 1, 'guests[0].name': 'A', 'guests[0].diet': 'B', _form: `${text}.${digestOf(text)}` },
  })
  t.equal(answer.status, 409)
  t.notMatch(answer.text, /hidden diet|987654/)
  t.notMatch(String(Buffer.from(manifestIn(answer), 'base64url')), /salary|diet/, 'nor a digest of one')
})

t.test('after a damaged form, every difference is shown before it is saved', async (t) => {
  const [theirs, mine] = await openTwice()
  await theirs.submit({ owner: 2 })
  const refused = await mine.submit({ title: 'Mine', _form: 'cut off' })
  t.strictSame(Object.keys((await refused.submit()).errors), ['title', 'owner'])
})

t.test('the rows of a list merge one by one, through its buttons too', async (t) => {
  const [theirs, mine] = await openTwice()
  const emptied = await mine.submit({}, { button: 'Remove' })
  await (await theirs.submit({ title: 'Theirs' }, { button: 'Add' })).submit({ 'guests[1].name': 'Bea' })
  await emptied.submit()
  t.strictSame(record, { ...FIRST, title: 'Theirs', guests: [{ name: 'Bea' }] })

  const [first, second] = await openTwice()
  await (await first.submit({}, { button: 'Add' })).submit({ 'guests[1].name': 'Bea' })
  await second.submit({ title: 'Mine' })
  t.strictSame(record.guests, [...FIRST.guests, { name: 'Bea' }])
})

t.test('a draft still knows what its form was opened with', async (t) => {
  record = structuredClone(FIRST)
  const commands = { Edit: editCommand({ access: 'user' }) }
  const { newVisitor } = await startApp(t, {
    commands,
    files: {
      'views/form.hbs': VIEW,
      'views/login.hbs': '',
      'src/commands/LoginCommand.js': commandFile({
        options: "{ form: 'login' }",
        process: 'return this.signIn(1)',
      }),
    },
    auth: { login: 'Login' },
  })
  const browser = newVisitor(HTML)
  const send = ({ text }, values = {}) =>
    browser.post('/edit', String(new URLSearchParams(fillForm(text, values).entries)))
  await browser.post('/login')
  const form = await browser.get('/edit')
  browser.cookies = {}
  await send(form, { title: 'Mine', 'address.street': 'My St' })
  Object.assign(record, { title: 'Theirs', owner: 2 })
  await browser.post('/login')
  const conflict = await send(await browser.get('/edit'))
  t.match(errorAt(conflict, 'title'), 'Their version: Theirs')
  await send(conflict)
  t.strictSame(record, { ...FIRST, title: 'Mine', owner: 2, address: { street: 'My St', city: 'Bath' } })
})

t.test('without merge, the last to save wins', async (t) => {
  const client = await clientWith(
    t,
    { Edit: editCommand({ form: { view: 'form', merge: false } }) },
    { form: VIEW },
  )
  record = structuredClone(FIRST)
  const form = await client.get('/edit')
  Object.assign(record, { title: 'Theirs', salary: 1 })
  await form.submit()
  t.strictSame(record, { ...FIRST, salary: 1 })
})

t.test('a row keeps its id, wherever someone else has moved it meanwhile', async (t) => {
  const guests = ['Ann', 'Bea', 'Cat', 'Dee'].map((name, index) => ({ id: index + 1, name }))
  const theirs = fc
    .shuffledSubarray(guests)
    .chain((kept) => fc.constantFrom(kept, [{ id: 9, name: 'New' }, ...kept]))
  const property = fc.asyncProperty(theirs, fc.nat(3), async (stored, edited) => {
    record = { ...structuredClone(FIRST), guests }
    const form = await one.get('/edit')
    record.guests = stored
    const answer = await form.submit({ [`guests[${edited}].name`]: 'Renamed' })
    if (answer.status === 409) await answer.submit()
    const { id } = guests[edited]
    const isGone = !stored.some((row) => row.id === id)
    assert.equal(answer.status, isGone ? 409 : 200)
    assert.deepEqual(
      record.guests.filter((row) => row.id),
      stored.map((row) => (row.id === id ? { id, name: 'Renamed' } : row)),
    )
    assert.deepEqual(
      record.guests.filter((row) => !row.id),
      isGone ? [{ name: 'Renamed' }] : [],
    )
  })
  await t.resolves(fc.assert(property, { seed: 21, numRuns: 100 }))

  record = { ...structuredClone(FIRST), guests }
  const form = await one.get('/edit')
  record.guests = guests.with(1, { id: 2, name: 'Theirs' })
  await (await form.submit({ 'guests[1].name': 'Mine' })).submit()
  t.strictSame(record.guests[1], { id: 2, name: 'Mine' }, 'also if they have edited it')
})

t.test('the other version of a list has its nested lists, and the summary leads to it', async (t) => {
  const rows = z.array(z.object({ name: z.string().min(1), pets: z.array(z.string()) }))
  const stored = {
    rows: [
      { name: 'Ann', pets: ['Rex'] },
      { name: 'Bea', pets: [] },
    ],
  }
  const Edit = command({ form: { view: 'form', merge: true }, input: z.object({ rows }), load: () => stored })
  const form = `{{#formFor}}{{#rowsFor "rows"}}{{inputFor "name"}}{{#rowsFor "pets"}}{{inputFor ""}}{{/rowsFor}}{{/rowsFor}}
    {{addRow "rows"}}{{/formFor}}`
  const page = await (await clientWith(t, { Edit }, { form })).get('/edit')
  stored.rows[0].pets = ['Max']
  const { text } = await page.submit({ 'rows[1].name': '' })
  t.match(text, /<a href="#field-rows-error">Rows: [^<]*Their version: Ann, \(Max\); Bea</)
  t.match(text, '<a href="#field-rows-1-name">Rows 2, Name: This field is required.')
})
