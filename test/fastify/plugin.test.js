import cors from '@fastify/cors'
import fileServer from '@fastify/static'
import Fastify from 'fastify'
import frontCommand from 'front-command/fastify'
import t from 'tap'
import { commandFile, project } from '../support/folder.js'

const application = (word) =>
  project({
    'src/commands/EchoCommand.ts': commandFile(
      `return this.json({ word: '${word}', link: this.urlFor('Echo'), ...this.input })`,
      "{ methods: ['GET', 'POST'], input: z.object({ n: z.int().optional() }) }",
    ),
  })

t.test("twice, beside the host's routes, parsers, hooks and logger", async (t) => {
  const logs = []
  const app = Fastify({ logger: { stream: { write: (line) => logs.push(JSON.parse(line)) } } })
  t.teardown(() => app.close())
  app.addContentTypeParser(
    'application/x-www-form-urlencoded',
    { parseAs: 'string' },
    (_request, text, done) => done(null, { host: text }),
  )
  app.addHook('onRequest', async (request, reply) => {
    reply.header('vary', 'X-Host').header('set-cookie', 'host=1')
    if (request.headers['x-block']) throw new Error('blocked')
  })
  app.addHook('onSend', async (_request, reply) => void reply.header('x-host', 'seen'))
  app.setErrorHandler((error, _request, reply) => reply.code(418).send(error.message))
  app.post('/one/own', (request) => request.body)
  await app.register(frontCommand, { prefix: '/one', root: application('first') })
  await app.register(
    async (api) => api.register(frontCommand, { root: application('second'), basePath: '/two' }),
    { prefix: '/:tenant' },
  )
  await app.register(frontCommand, { prefix: '/three', root: application('third'), decorateAs: 'third' })

  const form = {
    method: 'POST',
    payload: 'n=1',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
  }
  t.strictSame((await app.inject({ ...form, url: '/one/echo' })).json(), {
    word: 'first',
    link: '/one/echo',
    n: 1,
  })
  t.strictSame((await app.inject({ method: 'POST', url: '/acme/two/echo', payload: { n: 2 } })).json(), {
    word: 'second',
    link: '/acme/two/echo',
    n: 2,
  })
  for (const url of ['/one?command=Echo', '/one/?command=Echo'])
    t.equal((await app.inject(url)).json().word, 'first', url)
  t.strictSame((await app.inject({ ...form, url: '/one/own' })).json(), { host: 'n=1' })
  t.match((await app.inject('/one/nope')).headers, {
    'x-host': 'seen',
    vary: 'X-Host, Accept',
    'set-cookie': 'host=1',
  })
  t.match(await app.inject({ url: '/one/echo', headers: { 'x-block': '1' } }), {
    statusCode: 418,
    body: 'blocked',
  })
  t.match((await app.inject('/elsewhere')).json(), { message: /Route GET/ }, "the host's own 404")
  t.notOk((await app.inject({ ...form, url: '/one/own' })).headers['content-security-policy'])
  t.match(
    logs.find(({ msg }) => msg === 'request'),
    { reqId: String, command: 'Echo', status: 200 },
  )
  t.not(app.third, app.frontCommand)
})

t.test('at the root, after a file server and before a CORS plugin', async (t) => {
  const files = { root: project({ 'host.txt': 'from the host' }) }
  const app = Fastify()
  t.teardown(() => app.close())
  await app
    .register(fileServer, files)
    .register(frontCommand, { root: application('root') })
    .register(cors)
  t.equal((await app.inject('/host.txt')).body, 'from the host')
  t.match(await app.inject('/echo?n=1'), {
    statusCode: 200,
    body: '"n":1',
    headers: { 'access-control-allow-origin': '*' },
  })
  t.equal((await app.inject({ method: 'POST', url: '/echo', payload: { n: 2 } })).json().n, 2)
  t.equal(
    (
      await app.inject({
        method: 'OPTIONS',
        url: '/echo',
        headers: { origin: 'https://app.test', 'access-control-request-method': 'POST' },
      })
    ).statusCode,
    204,
  )

  const crowded = Fastify()
    .register(fileServer, files)
    .setNotFoundHandler(() => '')
  await t.rejects(crowded.register(frontCommand, { root: project() }).ready(), /FC_PATH_CLASH.*prefix/)
})

t.test('a bad config fails the registration', async (t) => {
  await t.rejects(Fastify().register(frontCommand, { veiws: 'views' }).ready(), /FC_CONFIG_INVALID.*veiws/)
})
