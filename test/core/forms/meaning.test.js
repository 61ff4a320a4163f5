// What is typed means what the person meant.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import { command, echo, startApp } from '../../support/app.js'
import { JSON_ONLY, multipart } from '../../support/visitor.js'
import { clientWith } from './editing.js'

const LANGUAGES = ['en', 'en-IN', 'de', 'de-CH', 'fr', 'sv', 'ar-EG', 'fa', 'he', 'bn']
const files = Object.fromEntries(LANGUAGES.map((tag) => [`locales/${tag}.json`, '{}']))
const formOf = (fields) => echo({ form: 'form', input: z.object(fields) })
const answerOf = ({ status, errors, json }) => (status === 200 ? json() : errors)

t.test('numbers', async (t) => {
  const own = { 'locales/sv.json': '{ "front": { "notNumber": "Ange ett tal." } }' }
  const Price = formOf({
    price: z.number().min(0).optional(),
    signed: z.number().default(1.5),
    count: z.int().optional(),
  })
  const form = '{{#formFor}}{{inputFor "price"}}{{inputFor "signed"}}{{inputFor "count"}}{{/formFor}}'
  const client = await clientWith(t, { Price }, { form }, { files: { ...files, ...own } })
  const typed = async (lang, values) => answerOf(await client.post(`/price?lang=${lang}`, { form: values }))

  const property = fc.asyncProperty(fc.constantFrom(...LANGUAGES), fc.integer(), async (lang, cents) => {
    const signed = new Intl.NumberFormat(lang, { minimumFractionDigits: 2 }).format(cents / 100)
    assert.deepEqual(await typed(lang, { signed }), { signed: cents / 100 })
  })
  await t.resolves(fc.assert(property, { seed: 21, numRuns: 200 }), 'as each language writes them')
  t.equal((await typed('de', { price: '1 234,56' })).price, 1234.56)
  for (const price of ['9,99', '$9.99'])
    t.strictSame(await typed('en', { price }), { price: 'Enter a number such as 9.99.' })
  t.strictSame(await typed('de', { price: '9 €' }), { price: 'Geben Sie eine Zahl wie 9,99 ein.' })
  t.strictSame(
    await typed('sv', { price: '9 kr' }),
    { price: 'Ange ett tal.' },
    'an older translation stays in use',
  )
  t.match(
    await typed('en', { count: '1.000' }),
    { count: /two ways/ },
    'what a German browser makes of 1,000',
  )

  const controls = async (lang) =>
    (await client.get(`/price?lang=${lang}`)).text
      .match(/<input.*?>/g)
      .map((tag) => tag.replace(/ (id|name)=".*?"/g, ''))
  t.strictSame(await controls('de'), [
    '<input type="text" inputmode="decimal" value="">',
    '<input type="text" value="1,5">',
    '<input type="text" value="">',
  ])
  t.equal((await controls('en'))[2], '<input type="number" step="1" value="">')
})

t.test("a field of a union's members has the control of its kind", async (t) => {
  const input = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('cat'), lives: z.int().max(9), legs: z.int() }),
    z.object({ kind: z.literal('dog'), legs: z.int().min(3) }),
  ])
  const commands = {
    Pet: echo({ form: 'pet', input }),
    Owner: echo({ form: 'owner', input: z.object({ pet: input }) }),
  }
  const client = await clientWith(t, commands, {
    pet: '{{inputFor "lives"}}{{inputFor "legs"}}',
    owner: '{{inputFor "pet.lives"}}{{inputFor "pet.legs"}}',
  })
  for (const url of ['/pet', '/owner']) {
    t.match(
      (await client.get(url)).text,
      /type="number"[^>]*lives" step="1" max="9"[^]*type="number"[^>]*legs" step="1" value/,
      url,
    )
  }
})

t.test('times', async (t) => {
  const Plan = formOf({ starts: z.date().optional(), day: z.date().optional() })
  const Show = command({}, (self) =>
    self.forward('show', { day: new Date('2025-05-21'), at: new Date('2025-05-21T02:00Z') }),
  )
  const views = {
    form: '{{#formFor}}{{inputFor "starts" type="datetime-local" hint="Be early."}}{{inputFor "day"}}{{/formFor}}',
    show: '{{formatDate "2025-05-21" timeZone="America/New_York"}}|{{formatDate day}}|{{formatDate at}}|{{formatDate day hour="numeric" hourCycle="h23"}}',
  }
  const client = await clientWith(t, { Plan, Show }, views, { timeZone: ({ request }) => request.query.zone })
  const typed = async (zone, form) => answerOf(await client.post(`/plan?zone=${zone}`, { form }))
  t.strictSame(await typed('Europe/Berlin', { starts: '2025-05-21T14:00', day: '2025-05-21' }), {
    starts: '2025-05-21T12:00:00.000Z',
    day: '2025-05-21T00:00:00.000Z',
  })
  t.match(await typed('Europe/Berlin', { starts: '2025-03-30T02:30' }), { starts: /no such time/ })
  t.strictSame(
    await typed('Europe/Berlin', { starts: '2025-10-26T02:30' }),
    { starts: '2025-10-26T00:30:00.000Z' },
    'the first of two',
  )
  t.strictSame(await typed('Nowhere', { starts: '2025-05-21T14:00' }), { starts: '2025-05-21T14:00:00.000Z' })
  t.match((await client.get('/plan?zone=America/New_York')).text, 'Be early. Time zone: America/New York')
  const shown = await client.get('/show?zone=America/New_York')
  t.strictSame(
    [shown.text, shown.headers['cache-control']],
    ['May 21, 2025|May 21, 2025|May 20, 2025|20', 'private, no-store'],
  )

  const zones = fc.constantFrom(
    'Europe/Berlin',
    'America/Sao_Paulo',
    'Australia/Lord_Howe',
    'Pacific/Apia',
    'Asia/Kathmandu',
  )
  const clockOf = (date, timeZone) => date.toLocaleString('sv', { timeZone })
  const property = fc.asyncProperty(
    zones,
    fc.integer({ min: 0, max: 2_000_000_000 }),
    async (zone, seconds) => {
      const starts = clockOf(new Date(seconds * 1000), zone)
      assert.equal(clockOf(new Date((await typed(zone, { starts })).starts), zone), starts)
    },
  )
  await t.resolves(fc.assert(property, { seed: 21, numRuns: 150 }))
  await t.rejects(clientWith(t, {}, {}, { timeZone: 'Europe/Atlantis' }), /timeZone.*Europe\/Berlin/)
})

t.test('files', async (t) => {
  const input = z.object({ title: z.string().min(1), list: z.file().mime('text/csv') })
  const Load = command({ form: 'form', input }, (self) => self.text(self.input.list.type))
  const { visitor } = await startApp(t, {
    commands: { Load },
    files: { 'views/form.hbs': '{{#formFor}}{{inputFor "title"}}{{inputFor "list"}}{{/formFor}}' },
  })
  const send = (name, type, title = 'A') =>
    visitor.post('/load', multipart(['title', title], ['list', new File(['a'], name, { type })]))
  for (const type of ['application/vnd.ms-excel', 'application/octet-stream'])
    t.equal((await send('A.CSV', type)).text, 'text/csv', type)
  t.strictSame(
    [(await send('a.xls', 'application/vnd.ms-excel')).status, (await send('a.csv', 'image/png')).status],
    [422, 422],
  )
  t.match(
    (await send('a.csv', 'text/csv', '')).text,
    '<a href="#field-list">List: Choose the file again',
    'the summary tells of a lost file',
  )
})

t.test("an application's functions", async (t) => {
  const seen = []
  const noting = (value) => (seen.push(value), value)
  const oneWay = (to, decode) =>
    z.codec(z.string(), to, { decode, encode: () => assert.fail('There is no way back.') })
  const commands = {
    Noted: formOf({
      tags: z.preprocess(noting, z.array(z.string())),
      on: oneWay(z.boolean(), Boolean),
      n: oneWay(z.int(), Number),
    }),
    Stored: echo({ form: 'form', input: z.object({ n: oneWay(z.int(), Number) }), load: () => ({ n: 5 }) }),
    Parsed: formOf({
      v: z.preprocess((text) => JSON.parse(text), z.object({ a: z.int(), b: z.boolean().optional() })),
    }),
    Loose: formOf({ v: z.looseRecord(z.string().regex(/^a/), z.number()) }),
    Box: formOf({ on: z.preprocess((value) => value, z.boolean().default(true)) }),
  }
  const { visitor } = await startApp(t, {
    commands,
    files: { 'views/form.hbs': '{{inputFor "tags"}}{{inputFor "on"}}{{inputFor "n"}}' },
  })
  const post = async (path, form) => (await visitor.post(path, form, JSON_ONLY)).json()
  t.strictSame([(await visitor.get('/noted')).status, seen], [200, []], 'see no value that nobody sent')
  t.strictSame([await post('/noted', 'tags=a&on=1&n=2'), seen], [{ tags: ['a'], on: true, n: 2 }, ['a']])
  t.match((await visitor.get('/stored')).text, 'value="5"')
  t.strictSame(await post('/parsed', { v: '{"a":1}' }), { v: { a: 1 } })
  t.strictSame(await post('/loose', 'v.a=1&v.b=x'), { v: { a: 1, b: 'x' } })
  t.strictSame(
    await post('/box', ''),
    { on: false },
    'an unticked checkbox is false, as without a preprocess',
  )
})
