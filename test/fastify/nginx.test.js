/** Runs the recipes of the deployment page. nginx, the application and the visitor each have a loopback address. */
import t from 'tap'
import { command, startApp } from '../support/app.js'
import { needs } from '../support/backends.js'
import { commandFile, project } from '../support/folder.js'
import { serve } from '../support/programs.js'
import { until } from '../support/visitor.js'
import { samplesIn } from '../support/recipes.js'
import { PROXY, startNginx, VISITOR } from './nginx.js'

const [, STRIPPING] = samplesIn('deployment.md', 'nginx')
const UNITS_FLAGS = /^ExecStart=.* serve (.*)/m.exec(samplesIn('deployment.md', 'ini')[0])[1].split(' ')
const TRUSTING = UNITS_FLAGS.map((flag) => flag.replace('127.0.0.1', PROXY))

const cwd = project({
  'front.config.ts': "export default { auth: { login: 'Login' } }",
  'views/login.hbs': '{{#formFor}}{{/formFor}}',
  'src/commands/LoginCommand.ts': commandFile({
    options: "{ form: 'login' }",
    process: "return this.signIn('ann')",
  }),
  'src/commands/AccountCommand.ts': commandFile({
    options: "{ access: 'user' }",
    process: "return this.json({ user: this.user.id, ip: this.request.ip, link: this.urlFor('Account') })",
  }),
})

/** Asks for a guarded page, sends the sign-in form that it leads to, and resolves to the answer to that. */
async function signInFor(send, path) {
  const refusal = await send(path)
  const { text } = await send(refusal.headers.location)
  const attribute = (pattern) =>
    pattern
      .exec(text)?.[1]
      .replace(/&#x(\w+);/g, (_, code) => String.fromCharCode(parseInt(code, 16)))
      .replaceAll('&amp;', '&')
  const returnTo = attribute(/name="returnTo" value="([^"]*)"/)
  return send(attribute(/action="([^"]*)"/), { body: String(new URLSearchParams(returnTo && { returnTo })) })
}

const SETUPS = [
  { name: 'at the root', prefix: '', flags: [] },
  {
    name: 'below a path',
    prefix: '/shop',
    flags: ['--base-path', '/shop'],
    location: (usual) => usual.replace('location /', 'location /shop/'),
  },
  {
    name: 'with the path taken off',
    prefix: '/shop',
    flags: ['--proxy-prefix', '/shop'],
    location: () => STRIPPING,
  },
]

for (const { name, prefix, flags, location } of SETUPS) {
  t.test(`signing in through nginx, ${name}`, needs('nginx', 'openssl'), async (t) => {
    const application = await serve(t, { cwd, args: [...TRUSTING, ...flags] })
    const send = await startNginx(t, [application.url], location)
    const address = `${prefix}/account?q=${'%C3%A9'.repeat(450)}`

    const { status, headers } = await signInFor(send, address)
    t.strictSame([status, headers.location], [303, address], 'back to an address of 2.7 KB')
    t.match(headers['set-cookie'], [new RegExp(`; Path=${prefix || '/'}; HttpOnly; Secure;`)])
    t.ok(headers['strict-transport-security'])

    const forged = { 'x-forwarded-for': '203.0.113.7', 'x-forwarded-prefix': '/other' }
    const account = await send(address, { cookie: headers['set-cookie'][0].split(';')[0], ...forged })
    t.strictSame(JSON.parse(account.text), { user: 'ann', ip: VISITOR, link: `${prefix}/account` })
    t.notMatch(application.output, 'are ignored')
  })
}

t.test(
  'a proxy that is not trusted gives one warning, with its address',
  needs('nginx', 'openssl'),
  async (t) => {
    const application = await serve(t, { cwd, args: UNITS_FLAGS })
    const { headers } = await signInFor(await startNginx(t, [application.url]), '/account')
    t.notMatch(headers['set-cookie'][0], 'Secure')
    await until(() => application.output.includes('"method":"POST"'))
    t.equal(application.output.match(/from 127\.0\.0\.2 are ignored.*--trust-proxy/g).length, 1)
  },
)

t.test('a forwarded address has one rate count, whatever its port', async (t) => {
  const Limited = command({ rateLimit: { max: 1, window: 60_000 } }, (self) => self.text(self.request.ip))
  const { visitor } = await startApp(t, { fastify: { trustProxy: true }, commands: { Limited } })
  const from = (address) => visitor.get('/limited', { 'x-forwarded-for': address })
  t.equal((await from('203.0.113.7:51234')).text, '203.0.113.7')
  t.equal((await from('203.0.113.7:51235')).status, 429)
  t.equal((await from('[2001:db8::1]:51234')).text, '2001:db8::1')
  t.equal((await from('2001:db8::2')).status, 429, 'and so has a /64')
})
