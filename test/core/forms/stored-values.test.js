// An edit form takes values from the record. These must never reach `process()` in another's place.
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { HTML } from '../../support/visitor.js'

const CONTROLS = {
  password: '{{inputFor "password"}}',
  pin: '{{inputFor "pin" type="password"}}',
  phrase: '<input type="password" name="phrase">',
}
const secrets = Object.fromEntries(Object.keys(CONTROLS).map((name) => [name, z.string().optional()]))
const guests = z.array(z.object({ id: z.int().optional(), name: z.string() }))

let record
const editing = (form, fields) =>
  command({ form, input: z.object(fields), load: () => record }, (self) => self.json(self.input))
const { newVisitor } = await startApp(t, {
  files: {
    'views/account.hbs': `{{#formFor}}{{inputFor "name"}}${Object.values(CONTROLS).join('')}{{/formFor}}`,
    'views/party.hbs': '{{#formFor}}{{#rowsFor "guests"}}{{inputFor "name"}}{{/rowsFor}}{{/formFor}}',
  },
  commands: {
    Account: editing('account', { name: z.string(), ...secrets }),
    Party: editing('party', { guests }),
  },
})
const browser = newVisitor(HTML)

/** What a browser would send of a form that has only `<input>`s. */
async function entriesAt(path) {
  const tags = (await browser.get(path)).text.match(/<input [^>]*>/g)
  const attribute = (tag, name) => new RegExp(` ${name}="([^"]*)"`).exec(tag)?.[1] ?? ''
  const decode = (text) => text.replace(/&#x(\w+);/g, (_, hex) => String.fromCodePoint(parseInt(hex, 16)))
  return tags.map((tag) => [attribute(tag, 'name'), decode(attribute(tag, 'value'))])
}

t.test('an empty password control never takes the stored value', async (t) => {
  record = { name: 'Ann', password: 'stored', pin: 'stored', phrase: 'stored' }
  const answer = await browser.post('/account', await entriesAt('/account'))
  t.match(answer, { status: 200, text: /"name":"Ann"/ })
  t.notMatch(answer.text, 'stored')
})

const NAMES = ['Ann', 'Bob', 'Cy']
const party = () => ({ guests: NAMES.map((name, id) => ({ id, name })) })
const renamed = (entries, names) =>
  entries.map(([name, value]) => [name, names.includes(value) ? `${value} Jr` : value])

t.test("once a script has moved rows, a changed row never gets another's id", async (t) => {
  const placeOf = { rotated: [2, 0, 1], 'rotated back': [1, 2, 0] }
  for (const [how, places] of Object.entries(placeOf)) {
    for (const untouched of NAMES) {
      record = party()
      const changed = NAMES.filter((name) => name !== untouched)
      const moved = renamed(await entriesAt('/party'), changed).map(([name, value]) => [
        name.replace(/\[(\d)]/, (_, index) => `[${places[index]}]`),
        value,
      ])
      const { guests } = (await browser.post('/party', moved)).json()
      const mistaken = guests.filter(({ id, name }) => id !== undefined && !name.startsWith(NAMES[id]))
      t.strictSame(mistaken, [], `${how}, and only ${untouched} is untouched`)
      t.equal(guests.find(({ name }) => name === untouched).id, NAMES.indexOf(untouched))
    }
  }
})

t.test('a changed row keeps its id when someone else has put a row before it', async (t) => {
  record = party()
  const entries = renamed(await entriesAt('/party'), ['Bob'])
  record.guests.unshift({ id: 9, name: 'Zoe' })
  const { guests } = (await browser.post('/party', entries)).json()
  t.equal(guests.find(({ name }) => name === 'Bob Jr').id, 1)
})
