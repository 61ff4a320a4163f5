import { once } from 'node:events'
import { createServer } from 'node:http'
import { setImmediate as nextTurn } from 'node:timers/promises'
import t from 'tap'
import { commandFile, project } from '../support/folder.js'
import { until, Visitor } from '../support/visitor.js'
import { appIn } from './support.js'

const root = project({ 'src/commands/HelloCommand.js': commandFile("return this.text('hello')") })
const REQUEST = 'GET /hello HTTP/1.1\r\nHost: a\r\n\r\n'

t.test('a request that arrives while a stopping process stalls is answered', async (t) => {
  const { app } = await appIn(t, { root })
  const server = createServer(app.handle).listen(0, '127.0.0.1')
  app.attach(server)
  await once(server, 'listening')
  const socket = await new Visitor(`http://127.0.0.1:${server.address().port}`).open(REQUEST)
  await until(() => socket.received.includes('hello'))
  socket.received = ''

  const closed = app.close()
  while (server.listening) await nextTurn()
  socket.write(REQUEST)
  // Longer than an idle connection is given.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300)
  await Promise.all([closed, new Promise((resolve) => socket.once('close', resolve))])
  t.match(socket.received, /^HTTP\/1.1 200.*connection: close.*hello$/is)
})

t.test('attach() refuses what is no server', async (t) => {
  const { app } = await appIn(t, { root })
  t.throws(() => app.attach(() => {}), { code: 'FC_CONFIG_INVALID', message: /takes a server/ })
})
