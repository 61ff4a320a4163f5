// One instant is one day and one time, everywhere on a page.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import { command, echo } from '../../support/app.js'
import { commandFile, project } from '../../support/folder.js'
import { serve } from '../../support/programs.js'
import { needs } from '../../support/backends.js'
import { runs } from '../../support/long.js'
import { until } from '../../support/visitor.js'
import { clientWith } from '../forms/editing.js'

const DAY = 86_400_000
const MINUTE = 60_000
// Among them are zones whose clocks skip midnight, and zones that are a whole day apart.
const ZONES = ['UTC', 'America/New_York', 'America/Havana', 'America/Santiago', 'Pacific/Pago_Pago']
ZONES.push('Europe/Berlin', 'Asia/Kathmandu', 'Australia/Lord_Howe', 'Pacific/Kiritimati')
const zones = fc.constantFrom(...ZONES)
const days = fc.integer({ min: 16_000, max: 22_000 }).map((day) => day * DAY)
const instants = fc
  .tuple(days, fc.oneof(fc.constant(0), fc.integer({ min: 0, max: 1439 })))
  .map(([midnight, minutes]) => new Date(midnight + minutes * MINUTE))

const files = {
  'locales/en.json': JSON.stringify({
    day: '{d, date, medium}',
    time: '{d, time, short}',
    both: '{d, date, medium} at {d, time, short}',
    two: '{d, date, medium} and {at, time, short}',
  }),
}
const TEXTS =
  '{{formatDate at}}|{{t "day" d=at}}|{{formatDate at timeStyle="short"}}|{{t "time" d=at}}|' +
  '{{t "both" d=at}}|{{formatDate day}}|{{t "day" d=day}}'
const timeZone = ({ request }) => request.headers['x-zone']
const inZone = (zone) => ({ headers: { 'x-zone': zone } })
const shown = (date, timeZone, options) => date.toLocaleString('en', { timeZone, ...options })
const dayIn = (date, zone) => shown(date, zone, { dateStyle: 'medium' })
const timeIn = (date, zone) => shown(date, zone, { timeStyle: 'short' })
const clockIn = (date, timeZone) => date.toLocaleString('sv', { timeZone }).replace(' ', 'T').slice(0, 16)
const control = ({ text }, name) => {
  const [tag] = new RegExp(`<input[^>]* name="${name}"[^>]*>`).exec(text)
  return Object.fromEntries([...tag.matchAll(/(\w+)="(.*?)"/g)].map((match) => match.slice(1)))
}

t.test("with dates: 'instants'", async (t) => {
  let record
  const limit = new Date('2025-01-16T00:00Z')
  const commands = {
    Show: command({}, (self) => self.forward('texts', record)),
    Mail: command({}, async (self) =>
      self.text(await self.services.render('texts', record, { timeZone: timeZone(self) })),
    ),
    Edit: echo({
      form: 'edit',
      input: z.object({ at: z.date(), on: z.date(), day: z.iso.date() }),
      load: () => record,
    }),
    Add: echo({ form: 'add', input: z.object({ at: z.date().optional(), on: z.date().min(limit) }) }),
    Since: echo({ methods: ['GET', 'POST'], input: z.object({ on: z.date() }) }),
  }
  const add = '{{#formFor}}{{inputFor "at"}}{{inputFor "on" type="date"}}{{/formFor}}'
  const views = { texts: TEXTS, add, edit: add.replace('{{/', '{{inputFor "day"}}{{/') }
  const services = ({ render }) => ({ render })
  const client = await clientWith(t, commands, views, { files, timeZone, services, dates: 'instants' })

  const everywhere = fc.asyncProperty(zones, instants, async (zone, at) => {
    record = { at, on: at, day: at.toJSON().slice(0, 10) }
    const [day, time, fixedDay] = [dayIn(at, zone), timeIn(at, zone), dayIn(at, 'UTC')]
    for (const path of ['/show', '/mail']) {
      const { text } = await client.get(path, inZone(zone))
      const expected = [day, day, time, time, `${day} at ${time}`, fixedDay, fixedDay]
      assert.equal(text.replace(/\s/g, ' '), expected.join('|').replace(/\s/g, ' '))
    }
    const page = await client.get('/edit', inZone(zone))
    const form = Object.fromEntries(['at', 'on', 'day', '_form'].map((n) => [n, control(page, n).value]))
    const clock = clockIn(at, zone)
    assert.deepEqual([form.at, form.on, form.day], [clock, clock.slice(0, 10), record.day])
    const saved = await client.post('/edit', { form, ...inZone(zone) })
    assert.equal(saved.text, JSON.stringify(record), 'an untouched Save moves nothing')
  })
  await t.resolves(
    fc.assert(everywhere, { seed: 35, numRuns: runs(25, 500) }),
    'helpers, messages, mail and controls',
  )

  const startsTheDay = async (zone, day) => {
    const sent = [
      await client.get(`/since?on=${day}`, inZone(zone)),
      await client.post('/since', { form: { on: day }, ...inZone(zone) }),
      await client.post('/since', { json: { on: day }, ...inZone(zone) }),
    ]
    for (const answer of sent) {
      const on = new Date(answer.json().on)
      assert.equal(clockIn(on, zone).slice(0, 10), day)
      assert.ok(clockIn(new Date(on - 1), zone) < day)
    }
  }
  const typed = fc.asyncProperty(
    zones,
    days.map((midnight) => new Date(midnight).toJSON().slice(0, 10)),
    startsTheDay,
  )
  const examples = [
    ['America/Havana', '2025-03-09'],
    ['America/Havana', '2025-11-02'],
    ['America/Santiago', '2025-09-07'],
    ['America/Santiago', '2025-04-06'],
  ]
  await t.resolves(
    fc.assert(typed, { seed: 35, numRuns: runs(10, 300), examples }),
    'a day is its first instant',
  )

  const blank = await client.get('/add', inZone('America/New_York'))
  t.equal(control(blank, 'at').type, 'datetime-local', 'an instant has a time before it has a value')
  t.equal(control(blank, 'on').min, '2025-01-15')
  const early = await client.post('/add', { form: { on: '2025-01-14' }, ...inZone('America/New_York') })
  t.match(early.errors.on, /January 15, 2025 at 7:00/)
})

t.test('without it, a Date at midnight UTC is a day, and all others are instants', async (t) => {
  let model
  const Show = command({}, (self) => self.forward('texts', model))
  const texts = `${TEXTS}|{{t "two" d=day at=other}}`
  const client = await clientWith(t, { Show }, { texts }, { files, timeZone })
  const property = fc.asyncProperty(zones, instants, days, async (zone, at, midnight) => {
    model = { at, day: new Date(midnight), other: new Date(midnight + MINUTE) }
    const [day, time] = [dayIn(at, at % DAY === 0 ? 'UTC' : zone), timeIn(at, zone)]
    const fixedDay = dayIn(model.day, 'UTC')
    const expected = [day, day, time, time, `${dayIn(at, zone)} at ${time}`, fixedDay, fixedDay]
    expected.push(`${fixedDay} and ${timeIn(model.other, zone)}`)
    const { text } = await client.get('/show', inZone(zone))
    assert.equal(text.replace(/\s/g, ' '), expected.join('|').replace(/\s/g, ' '))
  })
  await t.resolves(fc.assert(property, { seed: 35, numRuns: runs(25, 500) }))
})

t.test('dev warns once where that guess moves a day', needs('serve'), async (t) => {
  const cwd = project({
    'front.config.js': "export default { timeZone: ({ request }) => request.headers['x-zone'] }",
    'src/commands/ShowCommand.js': commandFile("return this.forward('show', { at: new Date('2025-01-16') })"),
    'views/show.hbs': '{{formatDate at}}',
  })
  const server = await serve(t, { cwd, subcommand: 'dev' })
  for (const zone of ['Europe/Berlin', 'America/New_York', 'America/Havana']) {
    await server.visitor.get('/show', { 'x-zone': zone })
  }
  await server.visitor.get('/last')
  await until(() => server.output.includes('/last'))
  t.strictSame(server.output.match(/In \S+ that instant/g), ['In America/New_York that instant'])
  t.match(server.output, "dates: 'instants'")
})

t.test('a number that reads two ways is refused in any digits, and with any minus sign', async (t) => {
  const Price = echo({ form: 'price', input: z.object({ price: z.number() }) })
  const languages = { 'locales/en.json': '{}', 'locales/de.json': '{}' }
  const client = await clientWith(t, { Price }, { price: '' }, { files: languages })
  const answerTo = async (lang, price) => {
    const { errors, text } = await client.post(`/price?lang=${lang}`, { form: { price } })
    return errors?.price ?? text
  }
  const wide = (text) => text.replace(/[\d.,-]/g, (one) => String.fromCharCode(one.charCodeAt(0) + 0xfee0))
  for (const lang of ['de', 'en']) {
    for (const text of ['-1.234', '-1,234', '-1.23', '-1,23', '-1.2345', '-0.234']) {
      const expected = await answerTo(lang, text)
      for (const spelling of [text.replace('-', '−'), wide(text), `\u200e${text}`]) {
        t.equal(await answerTo(lang, spelling), expected, `${spelling} (${lang})`)
      }
    }
  }
  t.match(await answerTo('en', '−1,234'), /two ways/)
  t.equal(await answerTo('de', '−1.234'), await answerTo('de', '1,234'), 'the same refusal in German')
})
