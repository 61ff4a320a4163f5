/** What a command opened for its answer is closed, however the answer ends, and even while it has nothing to say. */
import { truncateSync } from 'node:fs'
import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { FrontCommand } from 'front-command'
import t from 'tap'
import { command } from '../support/app.js'
import { project } from '../support/folder.js'
import { gate, until, Visitor } from '../support/visitor.js'
import { startHost } from './host.js'

/** Each gives one chunk and then falls silent. */
const SOURCES = {
  node(onClose) {
    const stream = new PassThrough({ encoding: 'utf8' }).on('close', onClose)
    stream.write('first')
    return stream
  },
  web: (onClose) => new ReadableStream({ start: (stream) => stream.enqueue('first'), cancel: onClose }),
  iterator(onClose) {
    const results = [{ value: 'first' }]
    const next = async () => results.shift() ?? gate()
    return { [Symbol.asyncIterator]: () => ({ next, return: async () => (onClose(), { done: true }) }) }
  },
}

const requestFor = (path) => `GET ${path} HTTP/1.1\r\nHost: x\r\n\r\n`

/** Its command answers with the source and by the method that the query names. */
async function startSilent(t, { onOpen, ...options } = {}) {
  const count = { opened: 0, closed: 0 }
  function open(name) {
    count.opened++
    const source = SOURCES[name](() => void count.closed++)
    onOpen?.(source)
    return source
  }
  const commands = {
    Silent: command({}, (self) => self[self.request.query.by](open(self.request.query.source))),
    Foreign: FrontCommand.adapt(() => new Response(open('web'))),
  }
  const host = await startHost(t, { commands, ...options })
  const lines = () => host.logs.filter(({ msg }) => msg === 'request')
  const allClosed = () => until(() => count.closed === count.opened && lines().length === count.opened)
  return { ...host, count, lines, allClosed, visitor: new Visitor(host.origin) }
}

const pathsFor = (...sources) =>
  sources.flatMap((source) => ['file', 'events'].map((by) => `/shop/silent?source=${source}&by=${by}`))
const STREAMS = [...pathsFor('node', 'web'), '/shop/foreign']

for (const path of [...STREAMS, ...pathsFor('iterator')]) {
  t.test(`the client leaves ${path}`, async (t) => {
    const { visitor, allClosed } = await startSilent(t)
    const socket = await visitor.open(requestFor(path))
    await until(() => socket.received.includes('first'))
    socket.destroy()
    await t.resolves(allClosed())
  })
}

t.test('the client leaves while a generator waits, and the request is logged all the same', async (t) => {
  async function* waiting() {
    yield 'first'
    await gate()
  }
  const { origin, logs } = await startHost(t, {
    commands: { Wait: command({}, (self) => self.file(waiting())) },
  })
  const socket = await new Visitor(origin).open(requestFor('/shop/wait'))
  await until(() => socket.received.includes('first'))
  socket.destroy()
  t.match(await until(() => logs.find(({ msg }) => msg === 'request')), { level: 30, status: 200 })
})

t.test('the client leaves while its second request waits for its turn on the connection', async (t) => {
  const { visitor, count, allClosed } = await startSilent(t)
  const socket = await visitor.open(requestFor('/shop/silent?source=iterator&by=events').repeat(2))
  await until(() => socket.received.includes('first') && count.opened === 2)
  socket.destroy()
  await t.resolves(allClosed())
})

const onSend = (hook) => ({ before: (app) => app.addHook('onSend', hook) })
const UNSENT = {
  'an interceptor answers in its place': {
    interceptors: [{ postHandle: (context) => context.text('other') }],
  },
  "the host's onSend hook answers in its place": onSend(async () => 'other'),
  "the host's onSend hook fails": onSend(() => Promise.reject(new Error('failed'))),
}

for (const [name, options] of Object.entries(UNSENT)) {
  t.test(name, async (t) => {
    const { visitor, allClosed } = await startSilent(t, options)
    for (const path of STREAMS) t.notMatch((await visitor.get(path)).text, 'first', path)
    await t.resolves(allClosed())
  })
}

t.test('the command answers after its time is over', async (t) => {
  const [late, closed] = [gate(), gate()]
  const Late = command({ timeout: 1 }, (self) => late.then(() => self.file(SOURCES.node(closed.open))))
  const { get } = await startHost(t, { commands: { Late } })
  t.equal((await get('/shop/late')).status, 503)
  late.open()
  await closed
})

t.test('a source of events fails before it is read', async (t) => {
  const { visitor, lines } = await startSilent(t, {
    onOpen: (source) => source.destroy(new Error('broken')),
    interceptors: [{ postHandle: () => nextTurn() }],
  })
  await visitor.get('/shop/silent?source=node&by=events')
  t.match(await until(() => lines()[0]), { level: 50, err: { message: 'broken' } })
})

t.test('a body that does not fit its Content-Length cuts the connection, and the log says why', async (t) => {
  const path = join(project({ 'log.txt': 'x'.repeat(1000) }), 'log.txt')
  const claiming = (length) =>
    FrontCommand.adapt(() => new Response('four', { headers: { 'content-length': length } }))
  const { get, logs } = await startHost(t, {
    commands: { Shrinking: command({}, (self) => self.file(path)), Short: claiming(9), Long: claiming(2) },
    // The file is opened by a callback, so it shrinks after it was measured and before it is read.
    filters: [(_context, next) => next().finally(() => truncateSync(path, 10))],
  })
  for (const [name, message] of Object.entries({ Shrinking: /shorter/, Short: /shorter/, Long: /longer/ })) {
    await t.rejects(get(`/shop/${name}`), { code: 'ECONNRESET' }, name)
    t.match(await until(() => logs.find((line) => line.command === name)), { err: { message } })
  }
})
