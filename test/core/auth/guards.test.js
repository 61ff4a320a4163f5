import fc from 'fast-check'
import { FrontCommand } from 'front-command'
import t from 'tap'
import { z } from 'zod'
import { command, echo, says, startApp } from '../../support/app.js'
import { commandFile } from '../../support/folder.js'
import { HTML, until } from '../../support/visitor.js'

const USERS = { 'member-token': { id: 'member' }, 'admin-token': { id: 'admin', roles: ['admin'] } }
const bearer = (token) => (Object.hasOwn(USERS, token) ? USERS[token] : undefined)
const as = (name) => ({ authorization: `Bearer ${name}-token` })

t.test('an API whose commands hold no auth, log or catch', async (t) => {
  const resource = command({ methods: ['GET', 'POST'] }, (self) =>
    self.json({}, { status: self.request.method === 'POST' ? 201 : 200 }),
  )
  const { visitor, logLineOf, logs } = await startApp(t, {
    auth: { default: 'user', bearer },
    commands: {
      Users: resource,
      Products: resource,
      Orders: resource,
      Fail: command({}, () => JSON.parse('{')),
    },
  })
  const status = async (method, path, headers) => (await visitor.send(method, path, { headers })).status
  const paths = ['/users', '/products', '/orders']

  await t.test('a member is served', async (t) => {
    for (const path of paths) {
      t.strictSame(
        [
          await status('GET', path, as('member')),
          await status('POST', path, as('member')),
          await status('PUT', path, as('member')),
        ],
        [200, 201, 405],
      )
    }
  })

  await t.test('without a valid token, even a wrong method is a 401', async (t) => {
    for (const path of paths) {
      t.strictSame(
        [await status('GET', path), await status('PUT', path), await status('GET', path, as('wrong'))],
        [401, 401, 401],
      )
    }
  })

  await t.test('only a member learns that a path does not exist', async (t) => {
    t.match(await visitor.get('/nope'), { status: 401, headers: { 'www-authenticate': 'Bearer' } })
    t.equal(await status('GET', '/nope', as('member')), 404)
  })

  await t.test('a failure is logged once, without the token or the query', async (t) => {
    const failed = await visitor.get('/fail?password=hunter2', as('member'))
    t.equal(failed.status, 500)
    t.match(await logLineOf(failed), {
      id: String,
      method: 'GET',
      path: '/fail',
      command: 'Fail',
      status: 500,
      duration: Number,
      user: 'member',
    })
    t.equal(logs.filter(({ level }) => level >= 50).length, 1, 'the error is logged once')
    t.notMatch(JSON.stringify(logs.filter(({ msg }) => msg === 'request')), /member-token|hunter2/)
  })
})

t.test('rules, roles and predicates', async (t) => {
  const { visitor, logs } = await startApp(t, {
    auth: { bearer, rules: { 'admin/**': { role: 'admin' }, '/typo/**': 'user' } },
    commands: {
      'admin/OptOut': says('in', { access: 'public' }),
      Own: says('in', {
        path: '/own/:id',
        access: async ({ user, request }) => user?.id === request.params.id,
      }),
      Upload: echo({ access: 'user', methods: ['POST'], input: z.object({}) }),
      Foreign: FrontCommand.adapt(
        async (request) =>
          new Response(`got ${await request.text()}`, { status: 202, headers: { 'x-from': 'fetch' } }),
        { access: 'user' },
      ),
    },
  })
  const statuses = (path) =>
    Promise.all(
      [{}, as('member'), as('admin')].map(async (headers) => (await visitor.get(path, headers)).status),
    )

  await t.test('a command cannot opt out of a rule', async (t) => {
    t.strictSame(await statuses('/admin/opt-out'), [401, 403, 200])
  })

  await t.test('a predicate decides by the user and the path', async (t) => {
    t.strictSame(await statuses('/own/member'), [401, 200, 403])
  })

  await t.test('a Fetch handler is guarded like a command', async (t) => {
    t.equal((await visitor.post('/foreign', 'x')).status, 401)
    t.match(await visitor.post('/foreign', 'x', as('member')), {
      status: 202,
      text: 'got x',
      headers: { 'x-from': 'fetch' },
    })
  })

  await t.test('a rule that matches nothing is reported', async (t) => {
    t.ok(logs.some(({ msg }) => /FC_RULE_UNUSED: "\/typo/.test(msg)))
  })

  await t.test('a refusal does not wait for the body', async (t) => {
    const socket = await visitor.open(
      'POST /upload HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\nContent-Length: 100\r\n\r\n',
    )
    t.match(await until(() => socket.received), /^HTTP\/1.1 401/, 'refused before the body has come')
    socket.destroy()
  })
})

t.test('a predicate sees the path variable that the command gets, however it came', async (t) => {
  const { visitor } = await startApp(t, {
    commands: {
      Doc: echo({
        path: '/docs/:id',
        methods: ['GET', 'POST'],
        input: z.object({ id: z.string() }),
        access: ({ request }) => request.params.id !== 'secret',
      }),
      Via: command({ path: '/via/:id' }, (self) => self.forwardTo('Doc', { id: 'secret' })),
    },
  })

  await t.test('by the path, the query or a forwardTo', async (t) => {
    for (const path of ['/docs/secret', '/?command=Doc&id=secret', '/via/1'])
      t.equal((await visitor.get(path)).status, 401, path)
  })

  await t.test('a list or a body cannot stand in for it', async (t) => {
    t.equal((await visitor.get('/?command=Doc&id[]=secret')).status, 422)
    for (const body of [{ form: 'id=secret' }, { json: { id: 'secret' } }])
      t.equal((await visitor.send('POST', '/?command=Doc', body)).status, 422)
    t.equal((await visitor.post('/?command=Doc&id=open', 'id=secret')).text, '{"id":"open"}')
  })
})

/** Ways to write /admin/import, and near misses. */
function spellingsOfImport() {
  const spellings = (character) =>
    fc.oneof(
      { weight: 8, arbitrary: fc.constantFrom(character, character.toUpperCase()) },
      fc.constant(`%${character.charCodeAt(0).toString(16)}`),
    )
  const word = (text) => fc.tuple(...[...text].map(spellings)).map((parts) => parts.join(''))
  const noise = fc.oneof(
    { weight: 5, arbitrary: fc.constant('') },
    fc.constantFrom('/', '/.', '/x/..', ';a', '%00', '%20', '%2f', '\\', '#', '?', '.json', '%252f'),
  )
  return fc
    .tuple(
      fc.constantFrom('/', '/?command=', '//', 'http://x/'),
      word('admin'),
      noise,
      fc.constantFrom('/', '/', '%2F'),
      word('import'),
      noise,
    )
    .map((parts) => parts.join(''))
}

t.test('no spelling runs a guarded command without its guard', async (t) => {
  let runs = 0
  const { visitor } = await startApp(t, {
    auth: { bearer, rules: { 'admin/**': { role: 'admin' } } },
    commands: {
      'admin/Import': command({ methods: ['GET', 'PUT'], path: ['/admin/import', '/load/:id'] }, (self) =>
        self.text(String(++runs)),
      ),
      Sneak: command({}, (self) => self.forwardTo('admin/Import')),
    },
  })

  await t.test('known spellings', async (t) => {
    for (const path of [
      '/admin/import/',
      '/%61dmin/import',
      '/ADMIN/Import',
      '/?command=ADMIN/import',
      '/sneak',
      '/load/1',
    ]) {
      for (const method of ['GET', 'HEAD'])
        t.equal((await visitor.send(method, path)).status, 401, `${method} ${path}`)
    }
  })

  await t.test('generated spellings', async (t) => {
    let reachable = 0
    await fc.assert(
      fc.asyncProperty(
        spellingsOfImport(),
        fc.constantFrom('GET', 'HEAD', 'PUT', 'POST'),
        async (path, method) => {
          const form = method === 'POST' ? '_method=PUT' : undefined
          const before = runs
          const { status } = await visitor.send(method, path, { form, headers: as('member') })
          if (runs !== before || status < 400 || status >= 500) return false
          await visitor.send(method, path, { form, headers: as('admin') })
          reachable += runs - before
        },
      ),
      { seed: 3, numRuns: 300 },
    )
    t.ok(reachable > 50, `${reachable} of the spellings do reach the command`)
  })
})

async function startWithLogin(t) {
  return startApp(t, {
    files: {
      'src/commands/LoginCommand.ts': commandFile({
        options: "{ form: 'login' }",
        process: "return this.signIn('ann')",
      }),
      'views/login.hbs': '{{#formFor}}{{/formFor}}',
    },
    auth: { default: 'user', login: 'Login', loadUser: (id) => ({ id }) },
    commands: { Private: command({ cache: 'public, max-age=60' }, (self) => self.text(self.user.id)) },
  })
}

t.test('a browser goes to the sign-in page and back', async (t) => {
  const { newVisitor } = await startWithLogin(t)
  const browser = newVisitor(HTML)
  const { status, headers } = await browser.get('/private?tab=2')
  t.strictSame([status, headers['set-cookie']], [303, undefined])
  const [, action] = /action="([^"]+)"/.exec((await browser.get(headers.location)).text)
  t.equal((await browser.post(action)).headers.location, '/private?tab=2')
  t.match(await browser.get('/private'), { text: 'ann', headers: { 'cache-control': 'private, max-age=60' } })
})

t.test('a sign-in never returns to another site', async (t) => {
  const browser = (await startWithLogin(t)).newVisitor(HTML)
  for (const returnTo of [
    '//example.test',
    '/\\example.test',
    '/\t/example.test',
    'https://example.test',
    'javascript:1',
  ]) {
    t.equal((await browser.post('/login', { returnTo })).headers.location, '/', returnTo)
  }
})
