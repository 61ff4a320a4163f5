import { subscribe } from 'node:diagnostics_channel'
import { once } from 'node:events'
import { HttpError } from 'front-command'
import t from 'tap'
import { z } from 'zod'
import { command, says, startApp } from '../../support/app.js'
import { JSON_ONLY, until } from '../../support/visitor.js'

/** An application whose filter, interceptors, commands and views note in `calls` that they ran. */
async function startTraced(t) {
  const calls = []
  /** `?a.pre=throw` or `=stop` ends the request in that step. */
  function step(name, context, note = '') {
    calls.push(name + note)
    const wish = context.request.query[name]
    if (wish === 'throw') throw new Error(name)
    if (wish === 'stop') return context.text(name, { status: 202 })
  }
  const interceptor = (name) => ({
    preHandle: (context) => step(`${name}.pre`, context),
    postHandle: async (context) => step(`${name}.post`, context),
    afterCompletion: (context, error) =>
      step(`${name}.after`, context, error ? `(${error.status ?? error.message})` : ''),
  })
  const fail = (message) => {
    throw new Error(message)
  }
  const app = await startApp(t, {
    files: { 'views/page.hbs': '{{step "view"}}', 'views/error.hbs': '{{step "errorView"}}' },
    helpers: {
      step: (name, { data }) => (calls.push(name), data.url.includes(`${name}=throw`) ? fail(name) : ''),
    },
    filters: [
      async (context, next) => {
        const response = step('filter', context) ?? (await next())
        step('filtered', context, `(${response.status})`)
        return response
      },
    ],
    interceptors: [
      interceptor('a'),
      interceptor('b'),
      { ...interceptor('never'), include: 'admin/**' },
      { ...interceptor('not'), exclude: '**' },
    ],
    commands: {
      Run: command(
        { input: z.object({ n: z.int().optional() }), timeout: 5000 },
        (self) => step('process', self) ?? self.forward('page'),
      ),
      Wait: command({ timeout: 40 }, async (self) => {
        await once(self.signal, 'abort')
        calls.push('aborted')
        return self.text('late')
      }),
      Hang: command({}, async (self) => {
        calls.push('process')
        await once(self.signal, 'abort')
        self.signal.throwIfAborted()
      }),
      Pass: command({}, (self) => self.forwardTo('Run')),
      Guarded: says('', { access: 'user' }),
    },
  })
  return { ...app, calls }
}

t.test('the order of calls, for each way that a request can end', async (t) => {
  const { visitor, calls } = await startTraced(t)
  const endings = {
    '/run': 'a.pre b.pre process b.post a.post view b.after a.after filtered(200)',
    '/pass': 'a.pre b.pre process b.post a.post view b.after a.after filtered(200)',
    '/run?filter=stop': 'filtered(202)',
    '/run?filter=throw': 'errorView',
    '/run?a.pre=stop': 'a.pre filtered(202)',
    '/run?b.pre=stop': 'a.pre b.pre a.after filtered(202)',
    '/run?b.pre=throw': 'a.pre b.pre errorView a.after(b.pre) filtered(500)',
    '/run?n=x': 'a.pre b.pre errorView b.after a.after filtered(422)',
    '/run?process=throw': 'a.pre b.pre process errorView b.after(process) a.after(process) filtered(500)',
    '/run?b.post=stop': 'a.pre b.pre process b.post a.post b.after a.after filtered(202)',
    '/run?b.post=throw': 'a.pre b.pre process b.post errorView b.after(b.post) a.after(b.post) filtered(500)',
    '/run?view=throw':
      'a.pre b.pre process b.post a.post view errorView b.after(view) a.after(view) filtered(500)',
    '/run?process=throw&errorView=throw':
      'a.pre b.pre process errorView b.after(process) a.after(process) filtered(500)',
    '/run?b.after=throw': 'a.pre b.pre process b.post a.post view b.after a.after filtered(200)',
    '/run?filtered=throw': 'a.pre b.pre process b.post a.post view b.after a.after filtered(200) errorView',
    '/guarded': 'errorView filtered(401)',
    '/nope': 'a.pre b.pre errorView b.after(404) a.after(404) filtered(404)',
    '/%C0': 'errorView filtered(400)',
  }
  for (const [path, order] of Object.entries(endings)) {
    await visitor.get(path)
    t.equal(calls.splice(0).join(' '), `filter ${order}`, path)
  }
})

t.test("afterCompletion's own error is logged", async (t) => {
  const { visitor, logs } = await startTraced(t)
  await visitor.get('/run?b.after=throw')
  t.ok(logs.some(({ err }) => err?.message === 'b.after'))
})

t.test('a wrong method reaches no interceptor', async (t) => {
  const { visitor, calls } = await startTraced(t)
  await visitor.send('PUT', '/run')
  t.equal(calls.join(' '), 'filter errorView filtered(405)')
})

t.test('a timeout aborts the command and completes the interceptors', async (t) => {
  const { visitor, calls } = await startTraced(t)
  t.equal((await visitor.get('/wait')).status, 503)
  t.equal(
    calls.filter((call) => call !== 'aborted').join(' '),
    'filter a.pre b.pre errorView b.after(503) a.after(503) filtered(503)',
  )
  t.ok(calls.includes('aborted'))
})

t.test('a client that hangs up aborts the command and completes the interceptors', async (t) => {
  const { visitor, calls } = await startTraced(t)
  const socket = await visitor.open('GET /hang HTTP/1.1\r\nHost: x\r\n\r\n')
  await until(() => calls.includes('process'))
  socket.destroy()
  await until(() => calls.at(-1).startsWith('filtered'))
  t.equal(calls.join(' '), 'filter a.pre b.pre process errorView b.after(499) a.after(499) filtered(499)')
})

t.test('interceptors and filters change the request and the response', async (t) => {
  const { visitor } = await startApp(t, {
    interceptors: [{ postHandle: (_context, outcome) => void (outcome.headers['X-Seen'] = 'yes') }],
    filters: [
      async ({ request }, next) => {
        request.query.q = request.query.q.toUpperCase()
        const response = await next()
        return { ...response, body: `${response.body}\n` }
      },
    ],
    commands: { Echo: command({ input: z.object({ q: z.string() }) }, (self) => self.json(self.input.q)) },
  })
  t.match(await visitor.get('/echo?q=a'), {
    text: '"A"\n',
    headers: { 'x-seen': 'yes', 'content-length': '4' },
  })
})

t.test('errors go to onError, then the mappings, then HttpError', async (t) => {
  class OutOfStock extends Error {}
  const seen = []
  const throwing = (error, methods) => command({}, () => Promise.reject(error), methods)
  const { visitor } = await startApp(t, {
    files: { 'views/out-of-stock.hbs': 'Sorry: {{error.message}}' },
    errors: [{ type: OutOfStock, status: 409, view: 'out-of-stock' }],
    interceptors: [{ afterCompletion: (_context, error) => seen.push(error.constructor.name) }],
    commands: {
      Own: throwing(new OutOfStock(), {
        onError() {
          return this.text('handled')
        },
      }),
      Mapped: throwing(new OutOfStock('none left'), { onError() {} }),
      Gone: throwing(new HttpError(410, '<gone>')),
    },
  })

  await t.test('onError answers first', async (t) => {
    t.match(await visitor.get('/own'), { status: 200, text: 'handled' })
  })

  await t.test('a mapping answers where onError does not', async (t) => {
    t.match(await visitor.get('/mapped'), { status: 409, text: 'Sorry: none left' })
    t.match((await visitor.get('/mapped', JSON_ONLY)).json(), {
      status: 409,
      title: 'Conflict',
      detail: 'none left',
    })
  })

  await t.test('an HttpError gives its status and its message, as text', async (t) => {
    t.match(await visitor.get('/gone'), { status: 410, text: '&lt;gone&gt;' })
  })

  await t.test('afterCompletion has seen each of these errors', async (t) => {
    t.strictSame(seen, ['OutOfStock', 'OutOfStock', 'OutOfStock', 'HttpError'])
  })
})

t.test('neither onError nor afterCompletion can hold a response for ever', async (t) => {
  const never = () => new Promise(() => {})
  const { visitor } = await startApp(t, {
    timeout: 50,
    interceptors: [{ afterCompletion: never }],
    commands: { Fine: says('fine'), Stuck: command({}, () => JSON.parse('{'), { onError: never }) },
  })
  t.strictSame([(await visitor.get('/fine')).status, (await visitor.get('/stuck')).status], [200, 503])
})

t.test('diagnostics channels', async (t) => {
  const events = []
  for (const name of ['start', 'error', 'end']) {
    subscribe(`front-command:dispatch:${name}`, ({ context, status, error }) =>
      events.push([name, context.request.path, status ?? error?.status]),
    )
  }
  await (await startApp(t)).visitor.get('/nope')
  t.strictSame(events, [
    ['start', '/nope', undefined],
    ['error', '/nope', 404],
    ['end', '/nope', 404],
  ])
})
