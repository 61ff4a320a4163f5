import { once } from 'node:events'
import { createReadStream } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { brotliDecompressSync, gunzipSync } from 'node:zlib'
import { FrontCommand } from 'front-command'
import t from 'tap'
import { z } from 'zod'
import { command, says, startApp } from '../../support/app.js'
import { HTML, JSON_ONLY, until } from '../../support/visitor.js'

t.test('etag() and lastModified() answer 304 without process()', async (t) => {
  let runs = 0
  const page = (methods) =>
    command({ cache: 'max-age=5', output: z.object({}) }, (self) => (runs++, self.forward('page')), methods)
  const { visitor } = await startApp(t, {
    files: { 'views/page.hbs': 'page' },
    commands: {
      Tagged: page({ etag: () => 7 }),
      Dated: page({ lastModified: () => new Date(1_700_000_000_500) }),
    },
  })
  const [tagged, dated] = [await visitor.get('/tagged'), await visitor.get('/dated')]
  t.match(await visitor.get('/tagged', { 'if-none-match': `"x", W/${tagged.headers.etag}` }), {
    status: 304,
    headers: { etag: tagged.headers.etag, 'cache-control': 'max-age=5' },
  })
  t.equal((await visitor.get('/dated', { 'if-modified-since': dated.headers['last-modified'] })).status, 304)
  t.equal(runs, 2)
  t.equal(
    (await visitor.get('/tagged', { ...JSON_ONLY, 'if-none-match': tagged.headers.etag })).status,
    200,
    'JSON has another tag',
  )
})

t.test('static files have validators and ranges', async (t) => {
  const { visitor } = await startApp(t, { files: { 'public/a b.txt': '0123456789' } })
  const { headers } = await visitor.get('/a%20b.txt')

  await t.test('the type comes from the name', async (t) => {
    t.equal(headers['content-type'], 'text/plain; charset=utf-8')
  })

  await t.test('a known tag gives a 304', async (t) => {
    t.equal((await visitor.get('/a%20b.txt', { 'if-none-match': headers.etag })).status, 304)
  })

  await t.test('a range gives a part', async (t) => {
    t.match(await visitor.get('/a%20b.txt', { range: 'bytes=2-4' }), { status: 206, text: /^234$/ })
  })

  await t.test('HEAD gives the length', async (t) => {
    t.match(await visitor.send('HEAD', '/a%20b.txt'), { status: 200, headers: { 'content-length': '10' } })
  })
})

t.test('compression', async (t) => {
  const long = 'text '.repeat(1000)
  const { visitor } = await startApp(t, {
    compression: true,
    commands: { Long: says(long), Short: says('short') },
  })
  t.equal(String(gunzipSync((await visitor.get('/long', { 'accept-encoding': 'gzip' })).bytes)), long)
  t.equal(String(brotliDecompressSync((await visitor.get('/long', { 'accept-encoding': 'br' })).bytes)), long)
  t.match(await visitor.get('/long'), { text: long, headers: { vary: 'Accept-Encoding' } })
  t.equal((await visitor.get('/short', { 'accept-encoding': 'gzip' })).text, 'short')
})

t.test('file() reads no further than the client does, and stops when it leaves', async (t) => {
  const source = { chunks: 0, isClosed: false }
  async function* endless() {
    try {
      for (;;) yield (source.chunks++, Buffer.alloc(65_536))
    } finally {
      source.isClosed = true
    }
  }
  const { visitor } = await startApp(t, { commands: { Big: command({}, (self) => self.file(endless())) } })
  const socket = (await visitor.open('GET /big HTTP/1.1\r\nHost: x\r\n\r\n')).pause()
  await until(async () => source.chunks > 0 && source.chunks === (await sleep(100).then(() => source.chunks)))
  t.ok(source.chunks < 1000, `stalled after ${source.chunks} chunks`)
  socket.destroy()
  t.ok(await until(() => source.isClosed))
})

t.test('a file() that fails before its first byte is a 500', async (t) => {
  async function* failing() {
    yield await Promise.reject(new Error('no data'))
  }
  const { visitor } = await startApp(t, { commands: { Fail: command({}, (self) => self.file(failing())) } })
  t.equal((await visitor.get('/fail')).status, 500)
})

t.test('events() streams until the client leaves or the server closes', async (t) => {
  let ended = 0
  async function* events(signal) {
    yield* ['two\nlines', { event: 'named', id: 1, data: { a: 1 } }, { data: 1, more: 2 }]
    await once(signal, 'abort')
    ended++
  }
  const { visitor, app } = await startApp(t, {
    fastify: { forceCloseConnections: 'idle' },
    commands: { Feed: command({ timeout: 20 }, (self) => self.events(events(self.signal))) },
  })
  const open = () => visitor.open('GET /feed HTTP/1.0\r\n\r\n')
  const [first, second] = [await open(), await open()]
  await until(() => first.received.includes('more') && second.received.includes('more'))
  t.match(
    first.received,
    /text\/event-stream[^]*data: two\ndata: lines\n\nevent: named\nid: 1\ndata: {"a":1}\n\ndata: {"data":1,"more":2}\n\n/,
  )
  await sleep(60)
  t.equal(ended, 0, "the command's timeout does not end a stream")
  first.destroy()
  await until(() => ended === 1)
  await app.close()
  t.ok(await until(() => ended === 2))
})

t.test('a stream that fails, or is never sent, is logged and closed, and shows no cause', async (t) => {
  const unsent = createReadStream(new URL(import.meta.url))
  const broken = () => new ReadableStream({ pull: (controller) => controller.error(new Error('hunter2')) })
  const { visitor, logLineOf } = await startApp(t, {
    interceptors: [
      {
        postHandle: (context) =>
          sleep(20, context.command.name === 'Unsent' ? context.text('other') : undefined),
        afterCompletion: () => sleep(20),
      },
    ],
    commands: {
      Missing: command({}, (self) => self.file(createReadStream('hunter2'))),
      Feed: command({}, (self) => self.events(broken())),
      Foreign: FrontCommand.adapt(() => new Response(broken())),
      Unsent: command({}, (self) => self.file(unsent)),
    },
  })

  await t.test('one that fails', async (t) => {
    for (const [path, status] of [
      ['/missing', 500],
      ['/feed', 200],
      ['/foreign', 500],
    ]) {
      const response = await visitor.get(path)
      t.strictSame([response.status, response.text.includes('hunter2')], [status, false], path)
      t.match(await logLineOf(response), {
        level: 50,
        err: { message: /hunter2/ },
      })
    }
  })

  await t.test('one that an interceptor replaces', async (t) => {
    await visitor.get('/unsent')
    t.ok(unsent.destroyed)
  })
})

t.test('an unwanted format is refused before a change is made', async (t) => {
  const { visitor } = await startApp(t, {
    commands: { Change: command({ methods: ['POST'], output: z.object({}) }, () => t.fail('it ran')) },
  })
  t.equal((await visitor.post('/change?format=csv')).status, 406)
})

t.test('formats', async (t) => {
  const show = (options) => command(options, (self) => self.forward('user', { name: 'Ann', hash: 'secret' }))
  const { visitor } = await startApp(t, {
    files: { 'views/user.hbs': '<p>{{name}}</p>' },
    formats: { xml: { type: 'application/xml', render: (model) => `<user ${Object.keys(model)}/>` } },
    commands: { User: show({ output: z.object({ name: z.string() }), formats: ['xml'] }), Page: show({}) },
  })

  await t.test('Accept chooses, by its weights', async (t) => {
    const answers = [
      ['', HTML, '<p>Ann</p>'],
      ['', {}, '<p>Ann</p>'],
      ['', JSON_ONLY, '{"name":"Ann"}'],
      ['', { accept: 'text/html;q=0.4, application/*;q=0.5, application/json;q=0' }, '<user name/>'],
    ]
    for (const [query, headers, text] of answers)
      t.match(await visitor.get(`/user${query}`, headers), { text, headers: { vary: 'Accept' } })
  })

  await t.test('the format parameter wins over Accept', async (t) => {
    t.equal((await visitor.get('/user?format=json', HTML)).text, '{"name":"Ann"}')
  })

  await t.test('a format that is not offered is a 406, which shows nothing of the model', async (t) => {
    for (const [path, headers] of [
      ['/user', { accept: 'image/png' }],
      ['/user?format=csv'],
      ['/page', JSON_ONLY],
      ['/page?format=json'],
    ]) {
      const { status, text } = await visitor.get(path, headers)
      t.equal(status, 406, path)
      t.notMatch(text, /secret|Ann/)
    }
  })
})

t.test('a model that does not fit `output` is a 500, and only the log says why', async (t) => {
  const output = z.object({ user: z.object({ age: z.int() }) })
  const { visitor, logLineOf } = await startApp(t, {
    files: { 'views/user.hbs': '{{user.age}}' },
    formats: { xml: { type: 'application/xml', render: (model) => JSON.stringify(model) } },
    commands: {
      User: command({ output, formats: ['xml'] }, (self) =>
        self.forward('user', { user: { age: 'unsaid' } }),
      ),
    },
  })
  for (const format of ['json', 'xml']) {
    const response = await visitor.get(`/user?format=${format}`)
    t.equal(response.status, 500, format)
    t.notMatch(response.text, /unsaid|user\.age|FC_/)
    t.match((await logLineOf(response)).err.message, /^FC_OUTPUT_INVALID: .*User.* to "user".*user\.age/)
  }
})
