import { join } from 'node:path'
import { FrontCommand, HttpError } from 'front-command'
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { REPO } from '../../support/folder.js'
import { needs } from '../../support/backends.js'
import { run } from '../../support/programs.js'
import { HTML, JSON_ONLY } from '../../support/visitor.js'

const files = {
  'views/form.hbs': '{{@record.note}}{{#formFor}}{{inputFor "subject"}}{{inputFor "hours"}}{{/formFor}}',
  'views/found.hbs': 'Found {{#formFor}}{{inputFor "subject"}}{{/formFor}}',
  'views/layouts/plain.hbs': 'Plain {{{body}}}',
}
const input = z.object({ id: z.int(), subject: z.string().min(1), hours: z.number() })
const fieldsOf = (response) => response.json().errors.map(({ field }) => field)

class Ticket {
  #subject = 'Printer'
  hours = 2
  note = 'Of the second floor'
  get subject() {
    return this.#subject
  }
}

async function start(t, options, methods) {
  const loads = []
  function load({ input }) {
    loads.push(input)
    if (input.id === 3) throw new HttpError(403)
    return input.id === 1 ? new Ticket() : null
  }
  const Edit = command(
    { path: '/tickets/:id', form: 'form', input, load, ...options },
    (self) => self.json({ ...self.input, was: self.record.subject }),
    methods,
  )
  return { loads, ...(await startApp(t, { files, commands: { Edit } })) }
}

t.test('the form starts from the record, which is loaded once a request', async (t) => {
  const { visitor, loads } = await start(t)
  t.match(
    (await visitor.get('/tickets/1?hours=x')).text,
    /^Of the second floor[^]*value="Printer"[^]*value="2"/,
  )
  t.match(
    (await visitor.post('/tickets/1', { subject: '' }, HTML)).text,
    /^Of the second floor[^]*is required/,
  )
  const saved = await visitor.post('/tickets/1', { id: 2, subject: 'Ink', hours: 3 })
  t.strictSame(saved.json(), { id: 1, subject: 'Ink', hours: 3, was: 'Printer' })
  t.strictSame(loads, [{ id: 1 }, { id: 1 }, { id: 1 }])
})

t.test('defaults() wins over the record', async (t) => {
  const { visitor } = await start(
    t,
    {},
    {
      defaults() {
        return { subject: `Re: ${this.record.subject}` }
      },
    },
  )
  t.match((await visitor.get('/tickets/1')).text, /value="Re: Printer"[^]*value=""/)
})

t.test('it answers 404 or 403 before the body is read, and after the guards', async (t) => {
  const { visitor, loads } = await start(t)
  const malformed = { body: '{', headers: { 'content-type': 'application/json' } }
  for (const [id, status] of [
    [2, 404],
    ['x', 404],
    [3, 403],
    [1, 400],
  ]) {
    t.equal((await visitor.send('POST', `/tickets/${id}`, malformed)).status, status)
  }
  t.equal(loads.length, 3)
  const guarded = await start(t, { access: 'user' })
  t.strictSame([(await guarded.visitor.get('/tickets/1')).status, guarded.loads], [401, []])
})

t.test("under ?command=, the record's id may come in the body", async (t) => {
  const { visitor } = await start(t)
  const values = { id: 1, subject: 'Ink', hours: 3 }
  t.match((await visitor.post('/?command=Edit', values)).json(), { was: 'Printer' })
  t.match((await visitor.send('POST', '/?command=Edit', { json: values })).json(), { was: 'Printer' })
  t.equal((await visitor.get('/?command=Edit')).status, 404)
})

t.test("a base command's load and validate hold in its subclasses, and after forwardTo", async (t) => {
  const Base = FrontCommand.with({
    input: z.object({ id: z.int() }),
    load: ({ input }) => input.id === 1 && new Ticket(),
    validate: ({ input }) => ({ a: input.a && 'Not a.' }),
  })
  class Show extends Base.with({
    input: z.object({ a: z.string().optional(), b: z.string().optional() }),
    validate: ({ input }) => ({ a: undefined, b: input.b && 'Not b.' }),
  }) {
    process() {
      return this.text(this.record.subject)
    }
  }
  const Other = command({}, (self) => self.forwardTo('Show', { id: 1 }))
  const visitor = (await startApp(t, { commands: { Show, Other } })).newVisitor(JSON_ONLY)
  t.equal((await visitor.get('/show?id=1')).text, 'Printer')
  t.equal((await visitor.get('/other')).text, 'Printer')
  t.equal((await visitor.get('/show?id=2')).status, 404)
  t.strictSame(fieldsOf(await visitor.get('/show?id=x')), ['id'])
  t.strictSame(fieldsOf(await visitor.get('/show?id=1&a=1&b=1')), ['a', 'b'])
})

t.test("a command's own members by these names stay its own", async (t) => {
  class Own extends FrontCommand {
    static load = 1
    record = 'mine'
    load() {
      return this.record
    }
    process() {
      return this.text(this.load())
    }
  }
  t.equal((await (await startApp(t, { commands: { Own } })).visitor.get('/own')).text, 'mine')
})

t.test("the errors of validate join the schema's, and it sees only what passed", async (t) => {
  const seen = []
  async function validate({ input, record }) {
    seen.push(input)
    return input.subject === record.subject ? { subject: 'There is such a ticket.' } : undefined
  }
  const { visitor } = await start(t, { validate })
  t.strictSame(fieldsOf(await visitor.post('/tickets/1', { subject: 'Printer', hours: 'x' }, JSON_ONLY)), [
    'hours',
    'subject',
  ])
  t.match(await visitor.post('/tickets/1', { subject: 'Printer', hours: 1 }, HTML), {
    status: 422,
    text: /There is such/,
  })
  t.equal((await visitor.post('/tickets/1', { subject: 'Ink', hours: 1 })).status, 200)
  t.strictSame(seen.slice(0, 2), [
    { id: 1, subject: 'Printer' },
    { id: 1, subject: 'Printer', hours: 1 },
  ])
})

t.test('a search form shows until a field is sent, in the layout of its choice', async (t) => {
  const options = {
    form: { view: 'form', layout: 'plain', method: 'GET' },
    input: z.object({ subject: z.string().min(3), hours: z.number().default(1) }),
  }
  const Find = command(options, (self) => self.forward('found'))
  const { visitor } = await startApp(t, { files, commands: { Find } })
  t.match(await visitor.get('/find?lang=en&utm=x'), {
    status: 200,
    text: /^Plain <form method="get" action="\/find">/,
  })
  t.match(await visitor.get('/find?subject=ab', HTML), {
    status: 422,
    text: /^Plain[^]*error-summary[^]*value="ab"/,
  })
  t.match(await visitor.get('/find?subject=abc'), { status: 200, text: /^Found[^]*value="abc"/ })
  t.equal((await visitor.post('/find', { subject: 'abc' })).status, 405)
})

t.test('onError sees a malformed body and an error of load, whatever the other options', async (t) => {
  const onError = {
    onError(error) {
      return this.text(`Caught ${error.status}`)
    },
  }
  for (const options of [{ load: undefined }, { load: undefined, headers: z.object({}) }]) {
    const { visitor } = await start(t, options, onError)
    const answer = await visitor.send('POST', '/tickets/1', {
      body: '{',
      headers: { 'content-type': 'application/json' },
    })
    t.equal(answer.text, 'Caught 400')
  }
  t.equal((await (await start(t, {}, onError)).visitor.get('/tickets/3')).text, 'Caught 403')
})

t.test('an onError that reads an input which never came leaves the refusal as it is', async (t) => {
  const onError = {
    onError() {
      return this.text(`Ticket ${this.input.id} of ${this.input.owner.name}`)
    },
  }
  const { visitor, logs } = await start(t, { load: undefined }, onError)
  for (const [type, body, status] of [
    ['application/json', '{', 400],
    ['multipart/form-data; boundary=x', 'no parts', 400],
    ['application/json', `"${'x'.repeat(2 ** 20)}"`, 413],
    ['text/x-unknown', 'a', 415],
  ]) {
    t.equal(
      (await visitor.send('POST', '/tickets/1', { body, headers: { 'content-type': type } })).status,
      status,
    )
  }
  t.match(
    logs.find(({ level }) => level === 40),
    { msg: /^onError\(\) failed/, err: { type: 'TypeError' } },
  )

  const withInput = await start(t, {}, onError)
  t.equal((await withInput.visitor.get('/tickets/3')).status, 500, 'any other fault of onError is one')
})

t.test('their types are inferred', needs('TypeScript'), async (t) => {
  const flags = '--noEmit --strict --skipLibCheck --module nodenext --target es2023 --types node'.split(' ')
  const tsc = join(REPO, 'node_modules/typescript/bin/tsc')
  t.match(await run(process.execPath, [tsc, ...flags, 'test/core/stages/types.ts']), {
    code: 0,
    stdout: /^$/,
  })
})

t.test('where no path has a variable, load gets the id from the address or the body', async (t) => {
  const load = ({ input }) => (input.id === 7 ? { id: 7 } : undefined)
  const Edit = command({ form: 'form', input, load }, (self) => self.json(self.record))
  const { visitor } = await startApp(t, { files, commands: { Edit } })
  t.strictSame((await visitor.post('/edit', 'id=7&subject=A&hours=1')).json(), { id: 7 })
  t.strictSame((await visitor.post('/edit?id=7', 'id=8&subject=A&hours=1')).json(), { id: 7 })
  t.strictSame((await visitor.send('POST', '/edit', { json: { id: 7, subject: 'A', hours: 1 } })).json(), {
    id: 7,
  })
  t.equal((await visitor.post('/edit', 'subject=A&hours=1')).status, 404)
})
