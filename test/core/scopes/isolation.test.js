/** The rule: no request reaches a command with a scope that its user was refused, however it is spelled. */
import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { commandFile } from '../../support/folder.js'
import { runs } from '../../support/long.js'
import { HTML } from '../../support/visitor.js'
import { authenticate, below, BY_HOST, BY_PATH, MEMBERS, ORIGIN } from './tenants.js'

const config = { origin: ORIGIN, secret: 's'.repeat(32) }
const actionOf = ({ text }, attribute = 'action') =>
  new RegExp(` ${attribute}="(.*?)"`).exec(text)[1].replaceAll('&amp;', '&').replaceAll('&#x3D;', '=')

const org = fc.constantFrom('acme', 'globex')
const claim = fc.option(fc.constantFrom('acme', 'globex', 'ACME', 'nobody', ''), { freq: 2, nil: undefined })
const spellings = fc.record({
  user: fc.constantFrom('ann', 'ann', 'bob', 'cy', undefined),
  target: fc.constantFrom('Show', 'Save', 'Delete', 'Signed'),
  way: fc.constantFrom('path', 'command', 'forward', 'forward from outside', 'button'),
  address: org,
  signedFor: org,
  inQuery: claim,
  inBody: claim,
  inForward: claim,
  key: fc.constantFrom('org', 'org', 'org[]', 'org[0]', 'org.slug'),
  isJson: fc.boolean(),
  overrideInBody: fc.boolean(),
  host: fc.option(
    fc.constantFrom(
      'acme.app.example',
      'GLOBEX.app.example:1',
      'acme.app.example.other',
      'acme.globex.app.example',
    ),
    { freq: 2, nil: undefined },
  ),
})

for (const { name, Base, at } of [BY_PATH, BY_HOST]) {
  t.test(`${name}: a command sees one tenant, and only one that its user may use it in`, async (t) => {
    const reached = []
    const note = (target, self) =>
      reached.push({
        target,
        org: self.scope.org.slug,
        others: [self.request.params.org, self.input.org],
        link: self.urlFor('Show'),
      })
    const input = z.object({ org: z.string(), text: z.string().optional() })
    const owners = { input, access: { role: 'owner' } }
    const noting = (target, options) =>
      below(Base, { ...options, load: (context) => note(target, context) }, (self) =>
        self.json(note(target, self)),
      )
    const forwards = (self) => self.forwardTo(self.request.query.to, { org: self.request.query.as })
    let urlFor
    const { visitor } = await startApp(t, {
      ...config,
      auth: { authenticate },
      services: (tools) => (({ urlFor } = tools), {}),
      files: { 'views/form.hbs': '{{#formFor}}{{inputFor "text"}}{{/formFor}}' },
      commands: {
        Show: noting('Show', { input }),
        Save: noting('Save', { ...owners, form: 'form' }),
        Delete: noting('Delete', { ...owners, methods: ['DELETE'] }),
        Signed: noting('Signed', { input, signed: { expiresIn: 60_000 } }),
        Inside: below(Base, { methods: ['GET', 'POST', 'DELETE'] }, forwards),
        Outside: command({ methods: ['GET', 'POST', 'DELETE'] }, forwards),
      },
    })

    const seen = new Set()
    await fc.assert(
      fc.asyncProperty(spellings, async ({ user, target, way, address, key, host, ...one }) => {
        const isSafe = target === 'Show' || target === 'Signed'
        const query = new URLSearchParams()
        const body = { text: 'a', ...(one.inBody !== undefined && { [key]: one.inBody }) }
        if (one.inQuery !== undefined) query.append(key, one.inQuery)
        if (target === 'Delete' && one.overrideInBody) body._method = 'DELETE'
        else if (target === 'Delete') query.set('_method', 'DELETE')
        if (target === 'Signed') {
          query.set(
            '_signature',
            new URL(urlFor('Signed', { org: one.signedFor })).searchParams.get('_signature'),
          )
        }
        if (way === 'button') body._button = ' Save'
        if (way === 'command') query.set('command', target)
        if (way.startsWith('forward')) query.set('to', target)
        if (way.startsWith('forward') && one.inForward !== undefined) query.set('as', one.inForward)

        const [scoped, headers] = at(address, way === 'forward' ? '/inside' : `/${target.toLowerCase()}`)
        const path = { command: '/', 'forward from outside': '/outside' }[way] ?? scoped
        reached.length = 0
        const { status } = await visitor.send(isSafe ? 'GET' : 'POST', `${path}?${query}`, {
          headers: { ...headers, ...(user && { 'x-user': user }), ...(host && { host }) },
          ...(!isSafe && { [one.isJson ? 'json' : 'form']: body }),
        })

        assert.ok(status < 500, `the status is ${status}`)
        for (const { target, org, others, link } of reached) {
          seen.add(`${target} by ${way}`)
          assert.match(
            MEMBERS[org][user],
            target === 'Save' || target === 'Delete' ? /owner/ : /owner|viewer/,
          )
          if (Base === BY_HOST.Base) assert.equal(org, (host ?? headers.host).toLowerCase().split('.')[0])
          else if (path === scoped) assert.equal(org, address)
          if (target === 'Signed') assert.equal(org, one.signedFor)
          assert.deepEqual([...others, link], [org, org, at(org, '/show')[0]])
        }
      }),
      { seed: 33, numRuns: runs(300, 10_000) },
    )
    t.ok(seen.size >= 12, `the commands were reached in ${seen.size} ways`)
  })

  t.test(`${name}: a draft and a button stay with their tenant`, async (t) => {
    const { visitor } = await startApp(t, {
      ...config,
      auth: { login: 'Login' },
      files: {
        'src/commands/LoginCommand.js': commandFile({
          options: "{ methods: ['GET', 'POST'] }",
          process: "return this.signIn('ann')",
        }),
        'views/note.hbs':
          '{{#formFor}}{{inputFor "text"}}{{#buttonFor "Publish"}}Publish{{/buttonFor}}{{/formFor}}',
        'views/list.hbs': '{{#formFor "Note"}}{{inputFor "text"}}{{/formFor}}',
      },
      commands: {
        Note: below(Base, { form: 'note', input: z.object({ text: z.string() }) }, (self) =>
          self.text('noted'),
        ),
        List: below(Base, {}, (self) => self.forward('list')),
        Publish: below(Base, { methods: ['POST'], access: { role: 'owner' } }, (self) =>
          self.text(self.scope.org.slug),
        ),
      },
    })
    const get = (org, path) => visitor.get(...at(org, path, HTML))
    const [path, headers] = at('acme', '/note', HTML)
    const referer = `http://${headers.host}${path}`
    t.equal((await visitor.post(path, { text: 'For acme alone' }, { ...headers, referer })).status, 303)
    await visitor.post('/login')
    for (const page of ['/note', '/list']) {
      t.notMatch((await get('globex', page)).text, 'For acme alone', page)
      t.match((await get('acme', page)).text, 'For acme alone', page)
    }
    t.notMatch((await get('nobody', '/note')).text, 'For acme alone', 'nor on an error page')

    const press = async (org) =>
      visitor.post(actionOf(await get(org, '/note'), 'formaction'), { org: 'acme' }, at(org, '')[1])
    t.equal((await press('acme')).text, 'acme')
    t.equal((await press('globex')).status, 403)
  })
}
