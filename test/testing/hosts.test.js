/** The test client at more than one host. */
import { createTestClient } from 'front-command/testing'
import t from 'tap'
import { commandFile, project } from '../support/folder.js'

const tenant = "scope: { org: { host: ':org.app.example', load: ({ request }) => request.params.org } }"
const ANYWHERE = {
  'src/commands/WhereCommand.js': commandFile({
    process: 'return this.json([this.request.host, this.request.headers.host, this.user?.id ?? null])',
  }),
  'src/commands/LoginCommand.js': commandFile({
    options: "{ form: 'login' }",
    process: "await this.signIn('ann'); return this.redirect('Where')",
  }),
  'views/login.hbs': '{{#formFor}}{{/formFor}}',
}
const WITH_TENANTS = {
  ...ANYWHERE,
  'src/commands/StartCommand.js': commandFile({
    options: `{ ${tenant} }`,
    process: 'return this.json(this.scope)',
  }),
  'src/commands/SwitchCommand.js': commandFile({
    process: "return this.redirect('Start', { org: 'globex' })",
  }),
}

async function start(t, files, config) {
  const client = await createTestClient({ root: project(files), origin: 'https://app.example', ...config })
  t.teardown(() => client.close())
  return client
}

t.test('the header "host" holds for the request, its forms and its redirects', async (t) => {
  const client = await start(t, ANYWHERE)
  const form = await client.get('/login', { headers: { Host: 'shop.example:81' } })
  t.strictSame((await form.submit()).json(), ['shop.example:81', 'shop.example:81', 'ann'])
  t.strictSame((await client.get('/where')).json(), ['localhost', 'localhost', 'ann'])
})

t.test("a redirect to a tenant's host is followed", async (t) => {
  const client = await start(t, WITH_TENANTS)
  const page = await client.get('/switch', { headers: { host: 'acme.app.example' } })
  t.strictSame([page.host, page.url, page.json()], ['globex.app.example', '/start', { org: 'globex' }])
})

t.test('with tenants by host, a sign-in reaches as far as its cookie does in a browser', async (t) => {
  for (const [cookie, elsewhere] of [
    [{}, null],
    [{ domain: 'app.example' }, 'ann'],
  ]) {
    const client = await start(t, WITH_TENANTS, { session: { cookie } })
    const userAt = async (host) => (await client.get(`https://${host}/where`)).json()[2]
    await (await client.get('https://acme.app.example/login')).submit()
    t.strictSame([await userAt('acme.app.example'), await userAt('globex.app.example')], ['ann', elsewhere])
    client.signInAs(undefined)
    t.equal(await userAt('acme.app.example'), null)
  }
})
