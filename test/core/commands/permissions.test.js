/** `allow` and `can`. */
import fc from 'fast-check'
import { FrontCommand } from 'front-command'
import t from 'tap'
import { z } from 'zod'
import { command, says, startApp } from '../../support/app.js'
import { commandFile } from '../../support/folder.js'
import { HTML } from '../../support/visitor.js'

const USERS = {
  ann: { id: 'ann' },
  bob: { id: 'bob', roles: ['editor'] },
  cy: { id: 'cy', roles: ['admin'] },
}
const RECORDS = { 1: { id: 1, owner: 'ann', isOpen: true }, 2: { id: 2, owner: 'bob', isOpen: false } }
const authenticate = ({ request }) => USERS[request.headers['x-user']]
const withRecord = { input: z.object({ id: z.int() }), load: ({ input }) => RECORDS[input.id] }

t.test('can is true exactly where the command answers', async (t) => {
  const { app, visitor } = await startApp(t, {
    files: { 'views/ask.hbs': '{{can name record}} {{#can name record}}true{{else}}false{{/can}}' },
    auth: { authenticate, rules: { 'staff/**': { role: ['editor', 'admin'] } } },
    commands: {
      Ask: command({}, (self) =>
        self.forward('ask', { name: self.request.query.name, record: RECORDS[self.request.query.id] }),
      ),
    },
  })
  const access = fc.constantFrom(
    undefined,
    'public',
    'user',
    { role: 'admin' },
    { role: ['editor', 'admin'] },
  )
  const allow = fc.constantFrom(
    undefined,
    ({ user, record }) => record?.owner === user?.id,
    ({ record }) => record?.isOpen,
    ({ user }) => user?.id !== 'bob',
  )
  const layers = fc.array(fc.record({ access, allow }), { minLength: 1, maxLength: 3 })
  const seen = new Set()
  await fc.assert(
    fc.asyncProperty(fc.constantFrom('Do', 'staff/Do'), fc.boolean(), layers, async (name, loads, layers) => {
      const Base = layers.reduce((base, one) => base.with(one), FrontCommand.with(loads ? withRecord : {}))
      class Do extends Base {
        process() {
          return this.text('')
        }
      }
      app.frontCommand.register(name, Do)
      for (const user of ['nobody', ...Object.keys(USERS)]) {
        for (const id of [1, 2]) {
          const { status } = await visitor.get(`/${name}?id=${id}`, { 'x-user': user })
          const { text } = await visitor.get(`/ask?name=${name}&id=${id}`, { 'x-user': user })
          seen.add(status)
          if (text !== `${status === 200} ${status === 200}`)
            throw new Error(`${user}, ${id}: ${status}, ${text}`)
          const rules = layers.map((layer) => layer.allow).filter(Boolean)
          const subject = { user: USERS[user], record: loads ? RECORDS[id] : undefined }
          if (status === 200 && !rules.every((rule) => rule(subject))) throw new Error('A rule was left out.')
        }
      }
    }),
    { seed: 22, numRuns: Number(process.env.RUNS ?? 40) },
  )
  t.strictSame([...seen].sort(), [200, 401, 403])
})

t.test('a refusal shows nothing of the record, and sends an anonymous visitor to sign in', async (t) => {
  const options = {
    ...withRecord,
    path: '/edit/:id',
    form: 'edit',
    allow: ({ user, record }) => record.owner === user?.id,
  }
  function onError(error) {
    return this.reject({ '': error.message })
  }
  const { visitor } = await startApp(t, {
    files: {
      'src/commands/LoginCommand.js': commandFile({}),
      'views/edit.hbs': 'Of {{@record.owner}}',
      'views/error.hbs': '{{status}}{{@record.owner}}',
    },
    auth: { authenticate, login: 'Login' },
    commands: {
      Edit: command(options, (self) => self.text('Saved'), { onError }),
      Detour: command({}, (self) => self.forwardTo('Edit', { id: 1 })),
    },
  })
  const bob = { ...HTML, 'x-user': 'bob' }
  t.equal((await visitor.get('/edit/2', bob)).text, 'Of bob')
  for (const answer of [
    visitor.get('/edit/1', bob),
    visitor.post('/edit/1', '', bob),
    visitor.get('/detour', bob),
  ]) {
    t.hasStrict(await answer, { status: 403, text: '403' })
  }
  t.equal((await visitor.get('/edit/1', HTML)).headers.location, '/login?returnTo=%2Fedit%2F1')
})

t.test('what cannot be asked is an error, and never a guess', async (t) => {
  class Both extends FrontCommand.with({ allow: async () => false }).with({ allow: () => true }) {
    process() {
      return this.text('')
    }
  }
  const { visitor, logLineOf } = await startApp(t, {
    files: { 'views/ask.hbs': '{{can name}}' },
    commands: {
      Ask: command({}, (self) => self.forward('ask', self.request.query)),
      Both,
      Predicate: says('', { access: () => true }),
      Record: says('', { ...withRecord, allow: () => true }),
    },
  })
  const expected = {
    '/both': '"allow" returned a promise',
    '/ask?name=Both': '"allow" returned a promise',
    '/ask?name=Predicate': 'cannot ask the access function of Predicate',
    '/ask?name=Record': 'The "allow" of Record needs a record',
  }
  for (const [path, message] of Object.entries(expected)) {
    t.match(await logLineOf(await visitor.get(path)), { status: 500, err: { message } })
  }
})

t.test("an application's own names win", async (t) => {
  class Own extends FrontCommand {
    static allow = 'mine'
    static signed = 'mine'
    allow = () => false
    process() {
      const calls = { can: (what) => `may ${what}`, absoluteUrl: (path) => `x${path}` }
      return this.forward('own', { can: 'a', absoluteUrl: 'b', calls })
    }
  }
  const files = {
    'views/own.hbs': '{{can}} {{absoluteUrl}} {{#with calls}}{{can "go"}} {{absoluteUrl "/y"}}{{/with}}',
  }
  const plain = await startApp(t, { files, commands: { Own } })
  t.equal((await plain.visitor.get('/own')).text, 'a b may go x/y')
  const helped = await startApp(t, {
    files,
    commands: { Own },
    helpers: { can: () => 1, absoluteUrl: () => 2 },
  })
  t.equal((await helped.visitor.get('/own')).text, '1 2 1 2')
})
