/** test/hosting holds every host to `sendTimeout` over HTTP/1.1. These are the other ways that a body can take. */
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { connect, createServer } from 'node:http2'
import { buffer } from 'node:stream/consumers'
import t from 'tap'
import { appIn } from '../../app/support.js'
import { startHost } from '../../fastify/host.js'
import { command } from '../../support/app.js'
import { commandFile, project } from '../../support/folder.js'
import { until } from '../../support/visitor.js'

const limits = { sendTimeout: 100 }
const NOISE = randomBytes(100_000).toString('base64')

function ask(t, origin, path, headers) {
  const session = connect(origin).on('error', () => {})
  t.teardown(() => session.destroy())
  return session.request({ ':path': path, ...headers }).on('error', () => {})
}

t.test('over HTTP/2, a stalled reader is cut off, whatever the body', async (t) => {
  let open = 0
  async function* endless() {
    open++
    try {
      for (;;) yield NOISE
    } finally {
      open--
    }
  }
  const commands = {
    File: command({}, (self) => self.file(endless(), { type: 'text/plain' })),
    Events: command({}, (self) => self.events(endless())),
    Text: command({}, (self) => self.text(NOISE.repeat(10))),
  }
  const host = await startHost(t, { protocol: 'HTTP/2', commands, limits, compression: true })
  const streams = [
    ask(t, host.origin, '/shop/file'),
    ask(t, host.origin, '/shop/file', { 'accept-encoding': 'gzip' }),
    ask(t, host.origin, '/shop/events'),
    ask(t, host.origin, '/shop/text'),
  ]
  const warnings = () => host.logs.filter(({ msg }) => msg?.startsWith('The client read nothing'))
  await until(() => warnings().length === streams.length && open === 0)
  for (const stream of streams) await t.rejects(buffer(stream))
  t.strictSame(
    host.logs.filter(({ level }) => level >= 50),
    [],
    "it is no fault of the server's",
  )
})

t.test('app.handle serves HTTP/2, and cuts its readers off too', async (t) => {
  const root = project({
    'src/commands/HostCommand.js': commandFile({ process: 'return this.text(this.request.host)' }),
    'src/commands/LongCommand.js': commandFile({ process: "return this.text('x'.repeat(1e6))" }),
  })
  const { app, logs } = await appIn(t, { root, limits })
  const server = createServer(app.handle).listen(0, '127.0.0.1')
  await once(server, 'listening')
  t.teardown(() => void server.close())
  const name = `127.0.0.1:${server.address().port}`
  t.equal(String(await buffer(ask(t, `http://${name}`, '/host'))), name)
  const stalled = ask(t, `http://${name}`, '/long')
  await until(() => logs.length > 0)
  await t.rejects(buffer(stalled))
})
