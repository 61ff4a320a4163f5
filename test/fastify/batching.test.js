import { AsyncLocalStorage } from 'node:async_hooks'
import Fastify from 'fastify'
import frontCommand from 'front-command/fastify'
import t from 'tap'
import { says } from '../support/app.js'
import { emptyFolder } from '../support/folder.js'
import { until, Visitor } from '../support/visitor.js'

t.test("responses that go out together keep each request's context in the host's hooks", async (t) => {
  const storage = new AsyncLocalStorage()
  const app = Fastify({ forceCloseConnections: true })
  t.teardown(() => app.close())
  app.addHook('onRequest', (request, _reply, done) => storage.run(request.query.n, done))
  app.addHook('onSend', async (_request, reply) => void reply.header('x-context', storage.getStore()))
  await app.register(frontCommand, { root: emptyFolder() })
  app.frontCommand.register('Hello', says('hello'))

  // In one packet, they arrive in one turn of the event loop.
  const requests = [1, 2, 3].map((n) => `GET /hello?n=${n} HTTP/1.1\r\nHost: x\r\n\r\n`)
  const socket = await new Visitor(await app.listen({ port: 0, host: '127.0.0.1' })).open(requests.join(''))
  await until(() => socket.received.match(/hello/g)?.length === 3)
  t.strictSame(socket.received.match(/(?<=x-context: )\w+/g), ['1', '2', '3'])
})
