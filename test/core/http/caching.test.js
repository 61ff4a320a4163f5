/** What RFC 9111 lets a cache do with our answers. Each test names its section. */
import { join } from 'node:path'
import helmet from '@fastify/helmet'
import { FrontCommand } from 'front-command'
import t from 'tap'
import { startHost } from '../../fastify/host.js'
import { command, says, startApp } from '../../support/app.js'
import { project } from '../../support/folder.js'
import { HTML } from '../../support/visitor.js'

const CSP = 'content-security-policy'
const policyOf = ({ headers }) => headers['cache-control']

t.test('3: a redirect that stands before a command is not kept for as long as its page', async (t) => {
  const cache = 'public, max-age=3600'
  const { visitor } = await startApp(t, {
    auth: { login: 'Login' },
    files: {
      'src/commands/LoginCommand.js': `import { FrontCommand } from 'front-command'
        export default class extends FrontCommand { process() {} }`,
    },
    interceptors: [{ include: 'News', preHandle: (context) => context.redirect('/terms') }],
    commands: {
      News: says('', { cache }),
      Account: says('', { cache, access: 'user' }),
      Moved: command({ cache }, (self) => self.redirect('News')),
    },
  })
  t.equal(policyOf(await visitor.get('/news')), undefined)
  t.equal(policyOf(await visitor.get('/account', HTML)), 'private, no-store')
  t.equal(policyOf(await visitor.get('/moved')), cache, "the command's own redirect is")
})

t.test("3.2: a 304 replaces no security header that the page's own answer set", async (t) => {
  const Upload = command({}, (self) => self.text('', { headers: { [CSP]: 'sandbox' } }), { etag: () => 1 })
  const named = { [CSP]: { 'img-src': '*' } }
  const hosts = [
    await startHost(t, { commands: { Upload } }),
    await startHost(t, {
      commands: { Upload },
      securityHeaders: named,
      before: (app) => app.register(helmet),
    }),
  ]
  const tags = []
  for (const { get } of hosts) {
    const { headers } = await get('/shop/upload')
    const again = await get('/shop/upload', { 'if-none-match': headers.etag })
    t.strictSame([headers[CSP], again.status, again.headers[CSP]], ['sandbox', 304, undefined])
    tags.push(headers.etag)
  }
  t.not(tags[0], tags[1], "so a change of the config's headers changes the tag")
})

t.test('4.1: no stored answer to ?lang= stands in for the one that sets the cookie', async (t) => {
  const { visitor } = await startApp(t, {
    files: { 'locales/en.json': '{}', 'locales/es.json': '{}' },
    commands: { Page: command({ cache: 'public, max-age=60' }, (self) => self.text(self.locale)) },
  })
  t.equal(policyOf(await visitor.get('/page?lang=es')), 'private, no-store')
  t.match((await visitor.get('/page?lang=es')).headers, { 'cache-control': /^public/, vary: 'Cookie' })
})

t.test('4.2.2: a download with a date leaves its lifetime to no guess', async (t) => {
  const path = join(project({ 'report.csv': 'a,b' }), 'report.csv')
  const download = (options, headers) => command(options, (self) => self.file(path, { headers }))
  const { visitor } = await startApp(t, {
    commands: {
      Plain: download({}),
      Kept: download({ cache: 'max-age=5' }),
      Dated: download({}, { expires: 'Fri, 01 Jan 2100 00:00:00 GMT' }),
    },
  })
  t.equal(policyOf(await visitor.get('/plain')), 'no-cache')
  t.equal(policyOf(await visitor.get('/kept')), 'max-age=5')
  t.equal(policyOf(await visitor.get('/dated')), undefined)
})

t.test("4.3.5: the answer to HEAD has the length of GET's, or none", async (t) => {
  const headless = (headers) => FrontCommand.adapt(() => new Response(null, { headers }))
  const { visitor } = await startApp(t, {
    commands: { Known: headless({ 'content-length': '12' }), Unsaid: headless({}) },
  })
  t.equal((await visitor.send('HEAD', '/known')).headers['content-length'], '12')
  t.equal((await visitor.send('HEAD', '/unsaid')).headers['content-length'], undefined)
})

t.test('5.2 and 7.3: directives are read in any case and order, and a cookie is never shared', async (t) => {
  const POLICIES = {
    'Public, Max-Age=9': 'private, Max-Age=9',
    'private="x-user", max-age=9': 'private, max-age=9',
    'no-cache="a, no-store", s-maxage=9': 'private, no-cache="a, no-store"',
    'max-age=9, x-no-store': 'private, max-age=9, x-no-store',
    'No-Store, max-age=0': 'No-Store, max-age=0',
  }
  const { get } = await startHost(t, {
    compression: true,
    before: (app) => app.addHook('onSend', async (_request, reply) => void reply.header('set-cookie', 'a=1')),
    commands: {
      Page: command({}, (self) =>
        self.text('x'.repeat(2000), { headers: { 'cache-control': self.request.headers['x-policy'] } }),
      ),
    },
  })
  for (const [given, sent] of Object.entries(POLICIES)) {
    t.equal(policyOf(await get('/shop/page', { 'x-policy': given })), sent, given)
  }
  const { headers } = await get('/shop/page', { 'x-policy': 'No-Transform', 'accept-encoding': 'gzip' })
  t.equal(headers['content-encoding'], undefined)
})
