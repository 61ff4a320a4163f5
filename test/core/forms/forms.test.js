import assert from 'node:assert'
import { setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import { HttpError } from 'front-command'
import { createTestClient } from 'front-command/testing'
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { commandFile, project } from '../../support/folder.js'
import { gate, JSON_ONLY } from '../../support/visitor.js'

t.test('markup, errors and typed values', async (t) => {
  const input = z.object({
    user: z.object({ name: z.string().min(2).max(30) }),
    password: z.string().min(8),
    age: z.int().min(0).max(120).optional(),
    born: z.date().optional(),
    bio: z.string(),
    plan: z.enum(['free', 'paid']),
    size: z.enum(['s', 'l']),
    news: z.boolean(),
  })
  const fields =
    '{{inputFor "user.name"}}{{errorsFor "user.name"}}{{inputFor "password"}}{{inputFor "age"}}{{inputFor "born"}}{{inputFor "bio" type="textarea"}}{{inputFor "plan" type="radio"}}{{inputFor "size"}}{{inputFor "news"}}'
  const { visitor } = await startApp(t, {
    files: { 'views/form.hbs': `{{heading}}{{#formFor}}${fields}{{/formFor}}{{@form.values.password}}` },
    commands: {
      Join: command(
        { form: 'form', input },
        (self) => self.reject({ "user['name']": 'Taken.', '': 'Closed today.' }),
        {
          defaults: () => ({ news: true, size: 'l', born: new Date('2000-01-02') }),
          formModel: () => ({ heading: 'Join us' }),
        },
      ),
    },
  })
  const bio = `\n</textarea>${'é'.repeat(5000)}`
  const typed = { 'user.name': '"', password: 'my-secret', age: 'ten', bio, plan: 'paid', size: 's' }

  await t.test('a new form has labels, constraints and defaults', async (t) => {
    const fresh = (await visitor.get('/?command=Join&age=3')).text
    for (const markup of [
      'Join us<form method="post" action="/?command=Join">',
      '<label for="field-user-name">Name</label><input type="text" id="field-user-name" name="user.name" required minlength="2" value="">',
      'name="age" step="1" min="0" max="120" value="3">',
      'type="date" id="field-born" name="born" value="2000-01-02">',
      '<legend>Plan</legend>',
      '<option value="l" selected>',
      'name="news" value="true" checked>',
    ])
      t.match(fresh, markup)
  })

  await t.test('an invalid form has its errors and what was typed, but for the password', async (t) => {
    const { status, text } = await visitor.post('/join', typed)
    t.equal(status, 422)
    for (const markup of [
      /role="alert".*<a href="#field-user-name">Name: Too small.*<a href="#field-age">Age: Enter a number/,
      'aria-invalid="true" aria-describedby="field-user-name-error" value="&quot;"',
      /type="text" id="field-age"[^>]*value="ten"/,
      `>\n\n&lt;/textarea&gt;${'é'.repeat(5000)}</textarea>`,
      /value="paid" checked/,
      'name="news" value="true">',
    ])
      t.match(text, markup)
    t.equal(text.split('id="field-user-name-error"').length, 2, 'the error stands once')
    t.notMatch(text, 'my-secret')
  })

  await t.test('a JSON client gets the errors as a list', async (t) => {
    t.match((await visitor.post('/join', typed, JSON_ONLY)).json(), {
      status: 422,
      errors: [{ field: 'user.name' }, { field: 'age', message: 'Enter a number.' }],
    })
  })

  await t.test('reject() shows the form again', async (t) => {
    t.match(await visitor.post('/join', { ...typed, 'user.name': 'Ann', age: '' }), {
      status: 422,
      text: /Name: Taken.*Closed today[^]*value="Ann"/,
    })
  })
})

t.test('unions, rows of boxes, lists of text and optional groups come back unchanged', async (t) => {
  const values = {
    pay: { kind: 'card', no: '1234' },
    flags: [{ on: false }, { on: true }],
    words: ['a,b', 'c'],
  }
  const options = `{ form: 'form', input: z.object({
    pay: z.discriminatedUnion('kind', [z.object({ kind: z.literal('card'), no: z.string().min(4) }), z.object({ kind: z.literal('bank'), iban: z.string().min(4) })]),
    flags: z.array(z.object({ on: z.boolean() })), words: z.array(z.string()), billing: z.object({ street: z.string().min(1), same: z.boolean() }).optional() }) }`
  const client = await createTestClient({
    root: project({
      'src/commands/EditCommand.js': commandFile({
        options,
        process: 'return this.json(this.input)',
        defaults: `return ${JSON.stringify(values)}`,
      }),
      'views/form.hbs': `{{#formFor}}{{inputFor "pay.kind"}}{{inputFor "pay.no"}}{{inputFor "pay.iban"}}{{inputFor "words"}}{{inputFor "billing.street"}}{{inputFor "billing.same"}}
        {{#each @form.values.flags}}{{inputFor "flags" @index "on"}}{{/each}}{{/formFor}}`,
    }),
  })
  const form = await client.get('/edit')
  t.strictSame((await form.submit()).json(), values)
  t.strictSame(
    (await form.submit({ flags: [{ on: true }] })).json().flags,
    [{ on: true }],
    'rows can be replaced',
  )
  t.strictSame(form.text.match(/name="[^"]+" required/g), ['name="pay.kind" required'])
})

t.test('a box that is ticked by default can be unticked in a link and in a GET form', async (t) => {
  const client = await createTestClient({
    root: project({
      'src/commands/ListCommand.js': commandFile({
        options: '{ input: z.object({ active: z.boolean().default(true) }) }',
        process: "return this.forward('list', { record: { active: false, secret: 'x' } })",
      }),
      'views/list.hbs':
        '{{@input.active}} {{{urlFor "List" record}}} {{#formFor}}{{inputFor "active"}}{{/formFor}}',
    }),
  })
  const filter = await client.get('/list')
  t.match(filter.text, /^true \/list\?active=false .*checked/)
  t.match((await filter.submit({ active: false })).text, /^false/)
})

t.test('a form that is sent untouched changes nothing', async (t) => {
  const defaulted = `note: z.string().default('hi'), on: z.boolean().default(true), tags: z.array(z.enum(['a', 'b'])).default(['a'])`
  const controls = '{{inputFor "note"}}{{inputFor "on"}}{{inputFor "tags"}}'
  const client = await createTestClient({
    root: project({
      'src/commands/EditCommand.js': commandFile({
        options: `{ form: 'edit', input: z.object({ ${defaulted}, owner: z.int().optional() }) }`,
        process: 'return this.json(this.input)',
        defaults: 'return { owner: 9 }',
        formModel: 'return { staff: [1, 2] }',
      }),
      'src/commands/ListCommand.js': commandFile({
        options: `{ input: z.object({ ${defaulted}, urgent: z.boolean().optional() }) }`,
        process: "return this.forward('list', this.input)",
      }),
      'views/edit.hbs': `{{#formFor}}${controls}{{inputFor "owner" options=staff}}{{/formFor}}`,
      'views/list.hbs': `{{#formFor}}${controls}{{inputFor "urgent"}}{{/formFor}}`,
    }),
  })
  const usual = { note: 'hi', on: true, tags: ['a'] }

  await t.test('a POST form', async (t) => {
    t.strictSame(
      (await (await client.get('/edit')).submit()).json(),
      { ...usual, owner: 9 },
      'though 9 is no option',
    )
  })

  await t.test('a GET form', async (t) => {
    const filter = await client.get('/list')
    t.strictSame((await filter.submit()).model, usual)
    t.match(filter.text, '<input type="hidden" name="tags" value="">')
  })

  await t.test('a GET form whose defaults were unticked', async (t) => {
    const emptied = await client.get('/list?tags=&on=false')
    t.strictSame(
      (await emptied.submit()).model,
      { note: 'hi', on: false, tags: [] },
      'a default can be unticked',
    )
  })
})

t.test("a form for another command carries the record's id where no path does", async (t) => {
  const input = z.object({ id: z.int(), reason: z.string(), title: z.string().optional() })
  const { visitor } = await startApp(t, {
    files: { 'views/list.hbs': '{{#formFor "Close" ticket}}<textarea name="reason"></textarea>{{/formFor}}' },
    commands: {
      List: command({}, (self) => self.forward('list', { ticket: { id: 7, reason: 'old', title: 'x' } })),
      Close: command({ methods: ['POST'], input }, () => {}),
    },
  })
  t.match(
    (await visitor.get('/list')).text,
    'action="/close"><input type="hidden" name="id" value="7"><textarea',
  )
})

t.test('a record fills neither a password nor a control whose name is quoted otherwise', async (t) => {
  const input = z.object({ a: z.string(), b: z.string(), password: z.string() })
  const { visitor } = await startApp(t, {
    files: { 'views/list.hbs': `{{#formFor "Save" record}}<input name='a'><input\nname=b>{{/formFor}}` },
    commands: {
      List: command({}, (self) => self.forward('list', { record: { a: 'old', b: 'old', password: 'hash' } })),
      Save: command({ methods: ['POST'], input }, () => {}),
    },
  })
  t.match((await visitor.get('/list')).text, `action="/save"><input name='a'><input\nname=b></form>`)
})

t.test('a form for another command, with another method', async (t) => {
  const { visitor } = await startApp(t, {
    files: { 'views/list.hbs': '{{#formFor "Remove" book class="inline"}}{{/formFor}}' },
    commands: {
      List: command({}, (self) => self.forward('list', { book: { id: 7, title: 'x' } })),
      Remove: command({ path: '/books/:id', methods: ['DELETE'], form: 'list', once: true }, (self) =>
        self.text(self.request.method),
      ),
    },
  })
  const { text, token } = await visitor.get('/list')
  t.match(text, '<form class="inline" method="post" action="/books/7?_method=DELETE">')
  t.equal((await visitor.post('/books/7?_method=DELETE', { _token: token })).text, 'DELETE')
})

/** A form with `once`. What is ordered decides how process() ends, and it waits for `state.may` if that is set. */
async function startOrders(t, config) {
  const state = { runs: 0, may: undefined }
  const Order = command(
    { form: 'form', once: true, input: z.object({ item: z.string().min(1) }) },
    async (self) => {
      if (self.input.item === 'refused') throw new HttpError(403)
      state.runs++
      await state.may
      if (self.input.item === 'on') return self.forwardTo('Unknown')
      if (self.input.item === 'crash') throw new Error('half done')
      return self.input.item === 'page' ? self.text('thanks') : self.redirect(`/orders/${state.runs}`)
    },
  )
  const app = await startApp(t, {
    files: { 'views/form.hbs': '{{#formFor}}{{inputFor "item"}}{{/formFor}}' },
    commands: { Order },
    ...config,
  })
  return {
    state,
    ...app,
    token: async () => (await app.visitor.get('/order')).token,
    send: (_token, item = 'tea') => app.visitor.post('/order', { _token, item }),
  }
}

t.test('once: each tab submits once', async (t) => {
  const { token, send } = await startOrders(t)
  const tabs = [await token(), await token()]
  const locations = []
  for (const tab of [...tabs, ...tabs]) locations.push((await send(tab)).headers.location)
  t.strictSame(locations, ['/orders/1', '/orders/2', '/orders/1', '/orders/2'])
})

t.test('once: repeats that come while the first is running get its answer', async (t) => {
  const { state, token, send } = await startOrders(t)
  const shared = await token()
  state.may = gate()
  const racing = Promise.all([send(shared), send(shared), send(shared)])
  setTimeout(state.may.open, 80)
  t.strictSame(
    (await racing).map(({ headers }) => headers.location),
    ['/orders/1', '/orders/1', '/orders/1'],
  )
})

t.test('once: a refusal gives the token back', async (t) => {
  const { token, send } = await startOrders(t)
  const kept = await token()
  t.strictSame(
    [(await send(kept, '')).status, (await send(kept, 'refused')).status, (await send(kept)).status],
    [422, 403, 303],
  )
})

t.test('once: an answer that was no redirect is not repeated', async (t) => {
  const { token, send } = await startOrders(t)
  const paged = await token()
  await send(paged, 'page')
  t.match(await send(paged, 'page'), { status: 409, text: 'already sent' })
})

t.test('once: after a crash, a repeat is told that the work may be done', async (t) => {
  const { token, send } = await startOrders(t)
  const crashed = await token()
  await send(crashed, 'crash')
  t.match(await send(crashed, 'crash'), { status: 409, text: 'Check whether it took effect' })
})

t.test('once: work before a forwardTo stays done', async (t) => {
  const { token, send } = await startOrders(t)
  const forwarded = await token()
  t.strictSame([(await send(forwarded, 'on')).status, (await send(forwarded, 'on')).status], [404, 409])
})

t.test("once: nothing runs with another session's token, or with none", async (t) => {
  const { state, token, send, newVisitor } = await startOrders(t)
  const stranger = newVisitor()
  await stranger.get('/order')
  t.equal((await stranger.post('/order', { _token: await token(), item: 'tea' })).status, 422)
  t.equal((await send('')).status, 422)
  t.equal(state.runs, 0)
})

t.test("once: it holds behind a filter's forwardTo", async (t) => {
  const { token, send } = await startOrders(t, {
    filters: [(context, next) => (context.request.method === 'POST' ? context.forwardTo('Order') : next())],
  })
  const claimed = await token()
  for (const attempt of ['first', 'repeat'])
    t.equal((await send(claimed)).headers.location, '/orders/1', attempt)
})

t.test('once: an expired form comes back with what was typed and a new token', async (t) => {
  const { token, send } = await startOrders(t, { session: { formTimeout: 1 } })
  const stale = await token()
  await sleep(5)
  t.match(await send(stale, 'kept'), { status: 422, text: /had expired.*value="kept"/, token: String })
})

t.test('a value that is rendered into a form binds back to itself', async (t) => {
  const options = `{ form: 'form', input: z.object({
    line: z.string(), text: z.string(), n: z.number(), maybe: z.int().optional(), on: z.boolean(), day: z.date(), pick: z.enum(['a', 'b"']),
    tags: z.array(z.enum(['x', 'y'])), rows: z.array(z.object({ n: z.number() })), map: z.record(z.string(), z.int()) }) }`
  const root = project({
    'src/commands/EditCommand.js': commandFile({
      options,
      process: 'this.services.seen.after = this.input; return this.text("")',
      defaults: 'return this.services.seen.before',
    }),
    'views/form.hbs': `{{#formFor}}{{inputFor "line"}}{{inputFor "text" type="textarea"}}{{inputFor "n"}}{{inputFor "maybe"}}{{inputFor "on"}}{{inputFor "day"}}{{inputFor "pick"}}{{inputFor "tags"}}
      {{#each @form.values.rows}}{{inputFor "rows" @index "n"}}{{/each}}{{#each @form.values.map}}{{inputFor "map" @key}}{{/each}}{{/formFor}}`,
    'locales/en.json': '{}',
    'locales/es.json': '{}',
  })
  const seen = {}
  const client = await createTestClient({ root, services: () => ({ seen }) })
  const line = fc.oneof(fc.string(), fc.string({ unit: 'grapheme' }))
  const number = fc
    .oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.integer().map((n) => (n % 99_999) / 1000),
    )
    .map((n) => n + 0)
  const value = fc.record(
    {
      line,
      text: fc.array(line).map((lines) => lines.join('\n')),
      n: number,
      maybe: fc.integer(),
      on: fc.boolean(),
      day: fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }),
      pick: fc.constantFrom('a', 'b"'),
      tags: fc.subarray(['x', 'y']),
      rows: fc.array(fc.record({ n: number })),
      map: fc.dictionary(
        fc.string().filter((key) => key !== '__proto__'),
        fc.integer(),
      ),
    },
    { requiredKeys: ['line', 'text', 'n', 'on', 'day', 'pick', 'tags', 'rows', 'map'] },
  )
  await t.resolves(
    fc.assert(
      fc.asyncProperty(value, fc.constantFrom('en', 'es'), async (before, lang) => {
        Object.assign(seen, { before, after: undefined })
        await (await client.get(`/edit?lang=${lang}`)).submit()
        assert.deepEqual(seen.after, before)
      }),
      { seed: 5, numRuns: Number(process.env.RUNS ?? 200) },
    ),
  )
})
