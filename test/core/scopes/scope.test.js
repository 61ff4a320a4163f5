/** The option `scope`: addresses, the order of its checks, links and `can`. */
import { FrontCommand } from 'front-command'
import t from 'tap'
import { z } from 'zod'
import { command, says, startApp } from '../../support/app.js'
import { commandFile } from '../../support/folder.js'
import { HTML } from '../../support/visitor.js'
import { authenticate, below, BY_HOST, BY_PATH, ORIGIN } from './tenants.js'

const config = { origin: ORIGIN, auth: { authenticate }, secret: 's'.repeat(32) }
const as = (user) => ({ 'x-user': user })
class Entity {
  get org() {
    return 'globex'
  }
}
const showsScope = (self) => self.json(self.scope)

for (const { name, Base, at } of [BY_PATH, BY_HOST]) {
  t.test(`${name}: sign-in, the scope's load, roles, and then the command's load`, async (t) => {
    const loaded = []
    const load = ({ scope, input }) => loaded.push(`${scope.org.slug} ${input.id}`)
    const { visitor } = await startApp(t, {
      ...config,
      auth: { authenticate, rules: { 'billing/*': { role: 'owner' } } },
      files: { 'views/error.hbs': 'scope: {{@scope.org.slug}}' },
      commands: {
        Edit: below(
          Base,
          { path: '/invoices/:id', access: { role: 'owner' }, input: z.object({ id: z.int() }), load },
          showsScope,
        ),
        'billing/Plan': below(Base, {}, showsScope),
        Asks: below(Base, { access: ({ scope }) => scope.org.slug === 'acme' }, showsScope),
      },
    })
    const statuses = (path) =>
      Promise.all(
        [{}, as('cy'), as('bob'), as('ann')].map(
          async (headers) => (await visitor.get(...at('acme', path, headers))).status,
        ),
      )
    t.strictSame(await statuses('/invoices/7'), [401, 404, 403, 200])
    t.strictSame(loaded, ['acme 7'])
    t.strictSame(await statuses('/billing/plan'), [401, 404, 403, 200], "the config's rules")
    t.strictSame(await statuses('/asks'), [401, 404, 200, 200], 'a function, after the sign-in of its base')
    t.equal((await visitor.get(...at('globex', '/invoices/7', as('ann')))).status, 403)
    t.strictSame((await visitor.get(...at('acme', '/invoices/7', as('ann')))).json(), {
      org: { slug: 'acme', role: 'owner' },
    })
    const refusal = await visitor.get(...at('acme', '/invoices/7', { ...as('bob'), ...HTML }))
    t.equal(refusal.text, 'scope: ', 'a refusal shows nothing of the record')
  })

  t.test(`${name}: can answers for this request's scope alone`, async (t) => {
    const owners = { access: { role: 'owner' } }
    const page = (self) => self.forward('can', { here: { org: 'acme' }, there: new Entity() })
    const Twin = FrontCommand.with({ scope: { org: { path: '/twin/:org', load: () => undefined } } })
    const { visitor } = await startApp(t, {
      ...config,
      files: {
        'views/can.hbs': `{{can "Edit"}} {{can "Edit" here}} {{can "Allowed"}} {{can "Edit" there}} {{can "Edit" org="globex"}} {{can "Admin"}} {{can "Twin"}}`,
      },
      commands: {
        Page: below(Base, {}, page),
        Outside: command({}, page),
        Edit: below(Base, owners, showsScope),
        Allowed: below(Base, { allow: ({ scope }) => scope.org.role === 'owner' }, showsScope),
        Admin: says('', owners),
        Twin: below(Twin, {}, showsScope),
      },
    })
    const answers = async (...request) => (await visitor.get(...request)).text
    t.equal(await answers(...at('acme', '/page', as('ann'))), 'true true true false false false false')
    t.notMatch(await answers(...at('acme', '/page', as('bob'))), 'true')
    t.notMatch(await answers(...at('globex', '/page', as('ann'))), 'true')
    t.notMatch(await answers('/outside', at('acme', '', as('ann'))[1]), 'true')
  })

  t.test(`${name}: forwardTo keeps the tenant, and gives no role to a command outside`, async (t) => {
    const input = z.strictObject({ org: z.string(), id: z.int() })
    const { visitor } = await startApp(t, {
      ...config,
      commands: {
        Go: below(Base, {}, (self) => self.forwardTo(self.request.query.to, { org: 'globex', id: 7 })),
        Show: below(Base, { input }, (self) => self.json([self.input, self.scope.org.slug])),
        Detour: command({ path: '/detour/:org' }, (self) => self.forwardTo('Show', { org: 'globex', id: 7 })),
        Admin: says('', { access: { role: 'owner' } }),
      },
    })
    const go = (to) => visitor.get(...at('acme', `/go?to=${to}`, as('ann')))
    t.strictSame((await go('Show')).json(), [{ org: 'acme', id: 7 }, 'acme'])
    t.strictSame((await go('Detour')).json(), [{ org: 'acme', id: 7 }, 'acme'])
    t.equal((await go('Admin')).status, 403)
  })
}

t.test('scopes nest, and links inherit each variable that they are not given', async (t) => {
  const OwnerPage = FrontCommand.with({
    scope: { owner: { path: '/owners/:owner', load: ({ request }) => request.params.owner === '1' && {} } },
  })
  const PetPage = OwnerPage.with({
    scope: {
      pet: { path: '/pets/:pet', load: ({ request, scope }) => scope.owner && { name: request.params.pet } },
    },
  })
  const visit = { path: ['/visits/new', 'PUT /visits'], input: z.object({ owner: z.int() }) }
  const { visitor } = await startApp(t, {
    basePath: '/vet',
    files: {
      'views/pet.hbs': `{{@scope.pet.name}} {{urlFor "Owner"}} {{urlFor "Visit"}} {{urlFor "Pet" pet="Tom"}} {{urlFor "Pet" joined}}
        {{#formFor "Visit"}}{{#buttonFor "Pet"}}Back{{/buttonFor}} {{/formFor}}`,
    },
    commands: {
      Owner: below(OwnerPage, { path: '/' }, (self) => self.text(self.urlFor('Pet'))),
      Pet: below(PetPage, { path: '/' }, (self) => self.forward('pet', { joined: { owner: { id: 1 } } })),
      Visit: below(PetPage, visit, (self) => self.redirect('Pet')),
      Again: below(PetPage, {}, (self) => self.forwardTo('Typed', {})),
      Typed: below(PetPage, { input: visit.input }, (self) => self.json(self.input)),
    },
  })
  const { text } = await visitor.get('/vet/owners/1/pets/Rex')
  const rex = '/vet/owners/1/pets/Rex'
  t.equal(text.split('\n')[0], `Rex /vet/owners/1 ${rex}/visits/new /vet/owners/1/pets/Tom ${rex}`)
  t.match(text, `action="${rex}/visits?_method`)
  t.match(text, `formaction="${rex}`)
  t.equal((await visitor.send('PUT', `${rex}/visits`)).headers.location, rex)
  t.strictSame((await visitor.get(`${rex}/again`)).json(), { owner: 1 }, 'converted for a forwarded input')
  t.equal((await visitor.get('/vet/owners/2/pets/Rex')).status, 404)
  t.equal((await visitor.get('/vet/owners/1')).status, 500, 'nothing gives the pet')
})

t.test('a host chooses the command, and a link names a host only where it leads to another', async (t) => {
  const { Base } = BY_HOST
  let tools
  const { visitor, logs } = await startApp(t, {
    ...config,
    origin: 'https://www.app.example:8443',
    home: 'Home',
    services: (given) => ({ tools: (tools = given) }),
    files: {
      'src/commands/HomeCommand.js': commandFile({ process: "return this.text('home')" }),
      'views/links.hbs': '{{urlFor "Start"}} {{urlFor "Start" org="Globex"}} {{absoluteUrl "Start"}}',
      'views/error.hbs': '{{urlFor "Start"}}',
    },
    commands: {
      Start: below(Base, { path: '/' }, (self) => self.forward('links')),
      Switch: below(Base, {}, (self) => self.redirect('Start', self.request.query)),
    },
  })
  const get = (host, path = '/') => visitor.get(path, { host, ...as('ann'), ...HTML })
  for (const host of ['acme.app.example', 'ACME.app.example.:81']) {
    t.equal((await get(host)).text, '/ https://globex.app.example:8443/ https://acme.app.example:8443/', host)
  }
  for (const host of ['www.app.example', 'app.example', 'a.acme.app.example', 'acme.app.example.other']) {
    t.equal((await get(host)).text, 'home', host)
    t.equal((await get(host, '/?command=Start&org=acme')).status, 404)
  }
  const unknown = await get('nobody.app.example')
  t.equal(unknown.status, 404)
  t.notMatch(unknown.text, 'nobody')
  t.match(logs.find(({ err }) => err?.code === 'FC_URL_INCOMPLETE').err.message, 'no scope here to inherit')
  for (const org of ['other.example/', 'a.b', 'a@b', 'www', '-', 'x%23', 'a:1']) {
    t.equal((await get('acme.app.example', `/switch?org=${org}`)).headers.location, undefined, org)
  }
  t.equal(tools.urlFor('Switch', { org: 'acme', a: 1 }), 'https://acme.app.example:8443/switch?a=1')
  t.throws(() => tools.urlFor('Switch'), /needs "org"/)
})

t.test('scopes that cannot work stop the start', async (t) => {
  const { app } = await startApp(t)
  const load = () => ({})
  for (const [Base, options, message] of [
    [BY_PATH.Base, { path: '/x/:org' }, '":org" twice'],
    [BY_HOST.Base, { path: '/x/:org' }, '":org" twice'],
    [BY_PATH.Base, { scope: { org: { load } } }, 'has a scope "org" already'],
    [BY_HOST.Base, { scope: { team: { host: ':team.example', load } } }, 'only one of its scopes'],
    [FrontCommand, { scope: { org: { path: '/o/*', load } } }, 'expected a path such as'],
    [FrontCommand, { scope: { org: { host: ':org.localhost:3000', load } } }, 'without a port'],
    [FrontCommand, { scope: { org: { path: '/o/:org' } } }, 'expected a function'],
  ]) {
    t.throws(() => app.frontCommand.register('Bad', below(Base, options, showsScope)), { message })
  }
})

t.test('a command without the option keeps its own "scope"', async (t) => {
  class Own extends FrontCommand {
    static scope = 'read'
    process() {
      const had = 'scope' in this
      this.scope = 'write'
      return this.json([had, this.scope])
    }
  }
  const { visitor } = await startApp(t, { commands: { Own } })
  t.strictSame((await visitor.get('/own')).json(), [false, 'write'])
})
