import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { createTestClient } from 'front-command/testing'
import pg from 'pg'
import t from 'tap'
import { z } from 'zod'
import { command, echo, startApp } from '../../support/app.js'
import { commandFile, project } from '../../support/folder.js'
import { JSON_ONLY } from '../../support/visitor.js'

const RICH = { id: 2n ** 64n, tags: new Set(['a']), stock: new Map([['x', 1n]]), empty: {}, text: '{}' }
const PLAIN = { id: '18446744073709551616', tags: ['a'], stock: { x: '1' }, empty: {}, text: '{}' }
const richSchema = z.object({
  id: z.bigint(),
  tags: z.set(z.string()),
  stock: z.map(z.string(), z.bigint()),
  empty: z.object({}),
  text: z.string(),
})

class Money {
  #cents = 5
  get cents() {
    return this.#cents
  }
}
const OPAQUE = {
  Promise: Promise.resolve(1),
  Error: new Error('why'),
  RegExp: /a/,
  Money: new Money(),
  Map: new Map([[{}, 1]]),
}

const valueOf = (self) =>
  self.request.query.opaque ? { deep: [{ at: OPAQUE[self.request.query.opaque] }] } : RICH
const commands = {
  Json: command({}, (self) => self.json(valueOf(self))),
  Output: command({ output: richSchema }, (self) => self.forward('page', RICH)),
  Events: command({}, (self) =>
    self.events(
      (async function* () {
        yield { data: RICH }
      })(),
    ),
  ),
  Session: command({}, async (self) => {
    await self.session.set('value', valueOf(self))
    return self.json(await self.session.get('value'))
  }),
  Flash: command({}, (self) => {
    self.flash('value', valueOf(self))
    self.flash('note', 'kept')
    return self.redirect('Page')
  }),
  Page: command({}, (self) => self.forward('page')),
}
const files = { 'views/page.hbs': '{{@flash.value.id}} {{@flash.value.tags}} {{@flash.note}}' }

t.test('a bigint is decimal text, a Set an array, and a Map an object', async (t) => {
  const { visitor } = await startApp(t, { files, commands })
  for (const path of ['/json', '/output', '/session'])
    t.strictSame((await visitor.get(path, JSON_ONLY)).json(), PLAIN, path)
  t.match((await visitor.get('/events')).text, `data: ${JSON.stringify(PLAIN)}`)
  await visitor.get('/flash')
  t.equal((await visitor.get('/page')).text, `${PLAIN.id} a kept`)
})

t.test('any other value is written as JSON.stringify writes it, and dev is told its name', async (t) => {
  const warnings = []
  const listen = (message) => warnings.push(message)
  subscribe('front-command:json:loss', listen)
  t.teardown(() => unsubscribe('front-command:json:loss', listen))
  const { visitor } = await startApp(t, { files, commands })
  for (const name of Object.keys(OPAQUE)) {
    for (const path of ['/json', '/session']) {
      t.strictSame((await visitor.get(`${path}?opaque=${name}`)).json(), { deep: [{ at: {} }] })
      t.match(warnings.splice(0), [new RegExp(`instance of ${name} at "at"`)])
    }
  }
  await visitor.get('/flash?opaque=Error')
  t.equal((await visitor.get('/page')).text.trim(), 'kept')
})

t.test("pg's interval of zero, which has no fields of its own, is no error", async (t) => {
  const parseInterval = pg.types.getTypeParser(pg.types.builtins.INTERVAL)
  const rows = ['00:00:00', '1 day'].map((text) => ({ took: parseInterval(text) }))
  const { visitor } = await startApp(t, { commands: { Rows: command({}, (self) => self.json(rows)) } })
  t.equal((await visitor.get('/rows')).text, JSON.stringify(rows))
})

t.test('a flash that cannot be written is a warning, and takes no other with it', async (t) => {
  const circle = {}
  circle.self = circle
  const Circle = command(
    {},
    (self) => (self.flash('value', circle), self.flash('note', 'kept'), self.redirect('Page')),
  )
  const { visitor, logs } = await startApp(t, { files, commands: { ...commands, Circle } })
  t.equal((await visitor.get('/circle')).status, 303, 'the work is done by then')
  t.match(
    logs.find(({ msg }) => /flash/.test(msg)),
    { err: { message: /circular/ } },
  )
  t.equal((await visitor.get('/page')).text.trim(), 'kept')
})

t.test('a JSON body spells them in the same way', async (t) => {
  const typesOf = ({ input }) => Object.values(input).map((value) => value.constructor.name)
  const { visitor } = await startApp(t, {
    commands: {
      Echo: echo({ methods: ['POST'], input: richSchema }),
      Types: command({ methods: ['POST'], input: richSchema }, (self) => self.json(typesOf(self))),
    },
  })
  const post = (path, json) => visitor.send('POST', path, { json })
  t.strictSame((await post('/types', PLAIN)).json(), ['BigInt', 'Set', 'Map', 'Object', 'String'])
  t.strictSame((await post('/echo', PLAIN)).json(), PLAIN)
  t.equal((await post('/echo', { ...PLAIN, id: 5 })).json().id, '5', 'a number that is exact')
  for (const id of [2 ** 60, 1.5, '', '0x10', true]) {
    t.match(
      (await post('/echo', { ...PLAIN, id })).json(),
      { status: 422, errors: [{ field: 'id' }] },
      String(id),
    )
  }
})

t.test('digits stay as they are where a union takes them so', async (t) => {
  const input = z.object({ id: z.union([z.bigint(), z.number()]) })
  const Type = command({ methods: ['POST'], input }, (self) => self.text(typeof self.input.id))
  const { visitor } = await startApp(t, { commands: { Type } })
  t.equal((await visitor.send('POST', '/type', { json: { id: 5 } })).text, 'number')
  t.equal((await visitor.send('POST', '/type', { json: { id: '5' } })).text, 'bigint')
})

t.test('the test client sends them so', async (t) => {
  const root = project({
    'src/commands/EchoCommand.ts': commandFile({
      options: "{ methods: ['POST'], input: z.looseObject({}) }",
      process: 'return this.json(this.input)',
    }),
  })
  const client = await createTestClient({ root })
  t.teardown(() => client.close())
  t.strictSame((await client.post('/echo', { json: RICH })).json(), PLAIN)
})
