// A row never gets another's id, and rows that can be told apart merge one by one.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import { changesOf } from 'front-command'
import t from 'tap'
import { z } from 'zod'
import { command } from '../../support/app.js'
import { runs } from '../../support/long.js'
import { clientWith, errorAt, manifestIn, open } from './editing.js'

const VIEW = `{{#formFor}}{{#rowsFor "rows"}}{{inputFor "name"}}{{inputFor "seats"}}{{#removeRow}}Remove {{@row.name}}{{/removeRow}}{{/rowsFor}}
  {{addRow "rows"}}<button>Save</button>{{/formFor}}`
const rowsOf = (key, ...names) => names.map((name, index) => ({ [key]: index + 1, name, seats: 1 }))

/** Two applications that share nothing but the record. */
async function start(t, key, merge, view = VIEW) {
  const site = { record: undefined }
  const input = z.object({
    rows: z.array(z.object({ [key]: z.int().optional(), name: z.string().min(1), seats: z.int() })),
  })
  const Edit = command({ form: { view: 'form', merge }, input, load: () => site.record }, (self) => {
    site.record = self.input
    return self.text('Saved')
  })
  const [one, two] = [
    await clientWith(t, { Edit }, { form: view }),
    await clientWith(t, { Edit }, { form: view }),
  ]
  return Object.assign(site, { one, two })
}

const NAMES = ['Ann', 'Bob', 'Cy', 'Dee']
/** What one person does to each of the four rows, and whether they add one. */
const doings = fc.record({
  each: fc.array(fc.constantFrom('', '', 'name', 'seats', 'remove'), { minLength: 4, maxLength: 4 }),
  adds: fc.boolean(),
})

async function act(page, { each, adds }, who) {
  for (const [index, what] of each.entries())
    if (what === 'remove') page = await page.submit({}, { button: `Remove ${NAMES[index]}` })
  if (adds) page = await page.submit({}, { button: 'Add' })
  const left = each.flatMap((what, index) => (what === 'remove' ? [] : [[what, index]]))
  const typed = left.flatMap(([what, index], at) =>
    what ? [[`rows[${at}].${what}`, what === 'name' ? `${who} ${index}` : who.length]] : [],
  )
  if (adds) typed.push([`rows[${left.length}].name`, `New of ${who}`], [`rows[${left.length}].seats`, 1])
  return page.submit(Object.fromEntries(typed))
}

for (const key of ['id', 'sku']) {
  t.test(`whatever two people do to rows that are known by ${key}, nothing is lost unseen`, async (t) => {
    const site = await start(t, key, true)
    const property = fc.asyncProperty(doings, doings, async (theirs, mine) => {
      site.record = { rows: rowsOf(key, ...NAMES) }
      const myPage = await site.one.get('/edit')
      await act(await site.two.get('/edit'), theirs, 'They')
      const answer = await act(myPage, mine, 'Me')
      const clashes = (what, index) => {
        const other = theirs.each[index]
        return what && other && (what === 'remove') !== (other === 'remove')
          ? true
          : what && what === other && what !== 'remove'
      }
      assert.equal(answer.status, mine.each.some(clashes) ? 409 : 200)
      if (answer.status === 409) assert.equal((await answer.submit()).status, 200)

      const changed = (row, what, who, index) =>
        what ? { ...row, [what]: what === 'name' ? `${who} ${index}` : who.length } : row
      const expected = rowsOf(key, ...NAMES).flatMap((row, index) => {
        const [my, their] = [mine.each[index], theirs.each[index]]
        if (my === 'remove' || (their === 'remove' && !my)) return []
        if (their === 'remove') return changed({ name: row.name, seats: 1 }, my, 'Me', index)
        return changed(changed(row, their, 'They', index), my, 'Me', index)
      })
      for (const [{ adds }, who] of [
        [theirs, 'They'],
        [mine, 'Me'],
      ])
        if (adds) expected.push({ name: `New of ${who}`, seats: 1 })
      const sorted = (rows) => rows.toSorted((a, b) => a.name.localeCompare(b.name))
      assert.deepEqual(sorted(site.record.rows), sorted(expected))
      const keys = site.record.rows.flatMap((row) => row[key] ?? [])
      assert.deepEqual(keys, keys.toSorted())
    })
    await t.resolves(fc.assert(property, { seed: 31, numRuns: runs(30, 600) }))
  })

  for (const merge of [true, false]) {
    t.test(`a row that has been replaced does not pass its ${key} on, with merge: ${merge}`, async (t) => {
      const site = await start(t, key, merge)
      for (const name of ['Cy', 'Bob']) {
        site.record = { rows: rowsOf(key, 'Ann', 'Bob') }
        const page = await site.one.get('/edit')
        site.record.rows[1] = { [key]: 3, name, seats: 1 }
        const answer = await page.submit({ 'rows[1].name': 'Bobby' })
        if (merge)
          t.match([errorAt(answer, 'rows-1'), (await answer.submit()).status], [/removed this row/, 200])
        t.strictSame(
          site.record.rows.find((row) => row.name === 'Bobby'),
          { name: 'Bobby', seats: 1 },
        )
        t.equal(
          site.record.rows.some((row) => row[key] === 3),
          merge,
        )
      }
    })
  }
}

t.test('a conflict marks its row, and tells only that row', async (t) => {
  const site = await start(t, 'id', true)
  site.record = { rows: rowsOf('id', ...Array.from({ length: 100 }, (_, index) => `Guest ${index}`)) }
  const page = await site.one.get('/edit')
  site.record.rows[50].name = 'Theirs'
  site.record.rows.unshift({ id: 101, name: 'First', seats: 1 })
  const answer = await page.submit({ 'rows[50].name': 'Mine', 'rows[7].name': '' })
  t.strictSame(
    Object.keys(answer.errors),
    ['rows[7].name', 'rows[50].name'],
    'by the numbers that the form has',
  )
  t.match(errorAt(answer, 'rows-50-name'), /Their version: Theirs$/)
})

t.test('rows that a script has shifted get no id', async (t) => {
  const site = await start(t, 'id', undefined)
  site.record = { rows: rowsOf('id', 'Ann', 'Bob') }
  const _form = manifestIn(await site.one.get('/edit'))
  await site.one.post('/edit', { form: { _form, rows: [{ name: 'Bobby', seats: 1 }] } })
  t.strictSame(site.record.rows, [{ name: 'Bobby', seats: 1 }])
})

t.test('a value that some rows do not show is neither told nor lost', async (t) => {
  const fields = { rows: z.array(z.object({ id: z.int(), name: z.string(), pay: z.int(), on: z.boolean() })) }
  const view =
    '{{#rowsFor "rows"}}{{inputFor "name"}}{{#if @first}}{{inputFor "pay"}}<input type="checkbox" name="rows[0].on">{{/if}}{{/rowsFor}}'
  const pages = []
  for (const pay of [900, 901]) {
    const record = {
      rows: [
        { id: 1, name: 'Ann', pay: 1, on: false },
        { id: 2, name: 'Bob', pay, on: true },
      ],
    }
    const { page, save } = await open(t, fields, record, view, { form: { merge: true } })
    t.strictSame((await save({ 'rows[1].name': 'Bo' })).rows[1], { id: 2, name: 'Bo', pay, on: true })
    pages.push(page.text)
  }
  t.equal(pages[0], pages[1])
})

t.test('the rows of an inner list keep their ids when the outer one moves', async (t) => {
  const pet = z.object({ id: z.int().optional(), name: z.string() })
  const fields = { rows: z.array(pet.extend({ pets: z.array(pet) })) }
  const record = {
    rows: [
      {
        id: 1,
        name: 'Ann',
        pets: [
          { id: 11, name: 'Rex' },
          { id: 12, name: 'Max' },
        ],
      },
    ],
  }
  const view =
    '{{#rowsFor "rows"}}{{inputFor "name"}}{{#rowsFor "pets"}}{{inputFor "name"}}{{/rowsFor}}{{/rowsFor}}'
  const { save } = await open(t, fields, record, view)
  record.rows[0].pets = [
    { id: 13, name: 'Tom' },
    { id: 12, name: 'Maxi' },
  ]
  record.rows.unshift({ id: 2, name: 'Bob', pets: [] })
  t.strictSame((await save({ 'rows[0].pets[0].name': 'Rexi' })).rows, [
    { id: 1, name: 'Ann', pets: [{ name: 'Rexi' }, { id: 12, name: 'Max' }] },
  ])
})

t.test('an optional row that is added and left blank is left out', async (t) => {
  const input = z.object({
    rows: z.array(z.object({ name: z.string().min(1), vip: z.boolean() }).optional()),
  })
  const New = command({ form: 'form', input }, (self) => self.json(self.input))
  const form =
    '{{#formFor}}{{#rowsFor "rows"}}{{inputFor "name"}}{{inputFor "vip"}}{{/rowsFor}}{{addRow "rows"}}<button>Save</button>{{/formFor}}'
  const add = (page) => page.submit({}, { button: 'Add' })
  const page = await add(await add(await (await clientWith(t, { New }, { form })).get('/new')))
  t.strictSame((await page.submit({ 'rows[1].name': 'Ann' })).json(), { rows: [{ name: 'Ann', vip: false }] })
  t.strictSame(Object.keys((await page.submit({ 'rows[1].vip': true })).errors), ['rows[1].name'])
})

t.test('validate sees the rows that passed, with no hole', async (t) => {
  const seen = []
  const validate = ({ input: { rows } }) => (
    seen.push(rows),
    { [`rows[${rows?.findIndex(({ n }) => n === 13)}].n`]: rows && 'Unlucky.' }
  )
  const Api = command({
    methods: ['POST'],
    input: z.object({ rows: z.array(z.object({ n: z.int() })).min(1) }),
    validate,
  })
  const client = await clientWith(t, { Api }, {})
  const { errors } = await client.post('/api', { form: { rows: [{ n: 'x' }, { n: 1 }, { n: 13 }] } })
  t.strictSame(errors, { 'rows[0].n': 'Enter a number.', 'rows[2].n': 'Unlucky.' })
  await client.post('/api', { form: { rows: [{ n: 'x' }] } })
  t.strictSame(seen, [[{ n: 1 }, { n: 13 }], undefined])
})

t.test("a row that is given another's text keeps its own id", async (t) => {
  const fields = { lines: z.array(z.object({ id: z.int().optional(), quantity: z.int() })) }
  const linesOf = (...quantities) => ({ lines: quantities.map((quantity, at) => ({ id: at + 1, quantity })) })
  for (const merge of [true, false]) {
    const view = '{{#rowsFor "lines"}}{{inputFor "quantity"}}{{/rowsFor}}'
    const { save } = await open(t, fields, linesOf(1, 2), view, { form: { merge } })
    t.strictSame(await save({ 'lines[0].quantity': 2, 'lines[1].quantity': 1 }), linesOf(2, 1))
  }
})

t.test('a row that sends nothing is still there', async (t) => {
  const kinds = [
    [z.array(z.enum(['r', 'w'])), [['r'], [], ['w']], '{{inputFor "right"}}'],
    [z.enum(['r', 'w']).nullable(), ['r', null, 'w'], '{{inputFor "right" type="radio"}}'],
  ]
  for (const [right, values, control] of kinds) {
    const record = { rows: values.map((right, at) => ({ id: at + 1, right })) }
    const fields = { rows: z.array(z.object({ id: z.int().optional(), right })) }
    const { save } = await open(t, fields, record, `{{#rowsFor "rows"}}${control}{{/rowsFor}}`, {
      form: { merge: true },
    })
    t.strictSame(await save({}), record, control)
  }
})

t.test("a colleague's change to a cell that is disabled or not shown stays", async (t) => {
  const row = z.object({
    _id: z.string().optional(),
    version: z.int().optional(),
    price: z.int(),
    quantity: z.int(),
  })
  const record = { rows: [{ _id: 'a', version: 1, price: 5, quantity: 1 }] }
  const view = '{{#rowsFor "rows"}}{{inputFor "price" disabled=true}}{{inputFor "quantity"}}{{/rowsFor}}'
  const { save } = await open(t, { rows: z.array(row) }, record, view, { form: { merge: true } })
  record.rows = [{ _id: 'a', version: 2, price: 9, quantity: 1 }]
  t.strictSame(await save({ 'rows[0].quantity': 2 }), {
    rows: [{ _id: 'a', version: 2, price: 9, quantity: 2 }],
  })
})

t.test('changesOf leaves out rows that nobody touched, and has what defaults() converts', async (t) => {
  const record = { cents: 100, rows: [{ id: 1, name: 'Ann', createdAt: 1 }] }
  const row = z.object({ id: z.int().optional(), name: z.string(), photo: z.file().optional() })
  const Edit = command(
    {
      form: { view: 'form', merge: true },
      input: z.object({ cents: z.int(), rows: z.array(row) }),
      load: () => record,
    },
    (self) => self.json(changesOf(self)),
    { defaults: () => ({ ...record, cents: record.cents / 100 }) },
  )
  const form =
    '{{#formFor}}{{inputFor "cents"}}{{#rowsFor "rows"}}{{inputFor "name"}}{{inputFor "photo"}}{{/rowsFor}}{{/formFor}}'
  const page = await (await clientWith(t, { Edit }, { form })).get('/edit')
  t.equal((await page.submit({ cents: 100 })).text, '{"cents":100}')
})
