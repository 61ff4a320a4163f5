/** The ways by which a private page could be shown to someone else. */
import { FrontCommand } from 'front-command'
import { createTestClient } from 'front-command/testing'
import t from 'tap'
import { command, says, startApp } from '../../support/app.js'
import { commandFile, project } from '../../support/folder.js'
import { HTML } from '../../support/visitor.js'

const LOGIN = {
  'src/commands/LoginCommand.js': commandFile({
    options: "{ form: 'login' }",
    process: 'return this.signIn(1)',
  }),
  'views/login.hbs': '<h1>Sign in</h1>{{#formFor hx-boost="false"}}<button>Enter</button>{{/formFor}}',
}

t.test("an undefined option leaves the base's in force", async (t) => {
  const Base = FrontCommand.with({ access: 'user', methods: ['POST'] })
  class Secret extends Base.with({ access: undefined, methods: undefined }) {
    process() {
      return this.text('Private')
    }
  }
  const { visitor } = await startApp(t, { commands: { Secret } })
  t.equal((await visitor.post('/secret')).status, 401)
})

t.test('an answer that changes a session is private', async (t) => {
  const cache = 'public, max-age=60'
  const commands = {
    Set: command({ cache }, async (self) => (await self.session.set('a', 1), self.text(''))),
    Delete: command({ cache }, async (self) => (await self.session.delete('a'), self.text(''))),
    Flash: command({ cache }, (self) => (self.flash('a', 1), self.text(''))),
    Plain: says('', { cache }),
  }
  const { visitor } = await startApp(t, { commands })
  for (const path of ['/set', '/set', '/delete', '/flash']) {
    t.equal((await visitor.get(path)).headers['cache-control'], 'private, max-age=60', path)
  }
  t.equal((await visitor.get('/plain')).headers['cache-control'], cache)
})

t.test('the language that is chosen on the sign-in page holds after it', async (t) => {
  const { newVisitor } = await startApp(t, {
    auth: { login: 'Login' },
    files: { ...LOGIN, 'locales/en.json': '{}', 'locales/es.json': '{}' },
    commands: { Secret: command({ access: 'user' }, (self) => self.text(self.locale)) },
  })
  for (const [choice, expected] of [
    ['&lang=es', 'es'],
    ['', 'en'],
  ]) {
    const visitor = newVisitor({ ...HTML, 'accept-language': expected === 'en' ? 'es' : 'en' })
    const login = (await visitor.get('/secret?a=1&lang=en')).headers.location + choice
    const { location } = (await visitor.post(login)).headers
    t.strictSame([location, (await visitor.get(location)).text], ['/secret?a=1', expected])
  }
})

t.test('the log names both origins of a cross-site refusal', async (t) => {
  const { visitor, logs } = await startApp(t, { commands: { Save: says('', { methods: ['POST'] }) } })
  const { status } = await visitor.post('/save', '', { host: 'desk.test', origin: 'http://desk.test:8081' })
  t.equal(status, 403)
  t.hasStrict(
    logs.find(({ ownOrigin }) => ownOrigin),
    { origin: 'http://desk.test:8081', ownOrigin: 'http://desk.test' },
  )
})

t.test("the test client's log has pino's other methods", async (t) => {
  const process =
    "this.log.trace('a'); this.log.fatal('b'); return this.json(this.log.isLevelEnabled('debug'))"
  const client = await createTestClient({
    root: project({ 'src/commands/LogCommand.js': commandFile({ process }) }),
  })
  t.hasStrict(await client.get('/log'), { status: 200, text: 'false' })
})
