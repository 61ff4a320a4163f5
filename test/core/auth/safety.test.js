import { once } from 'node:events'
import { connect } from 'node:net'
import t from 'tap'
import { z } from 'zod'
import { echo, says, startApp } from '../../support/app.js'
import { multipart, until } from '../../support/visitor.js'

t.test('unsafe methods from another site are refused', async (t) => {
  const { visitor, origin } = await startApp(t, {
    trustedOrigins: ['https://friend.test'],
    commands: { Do: says('done', { methods: ['GET', 'POST'] }) },
  })
  const verdicts = [
    [{}, 200],
    [{ 'sec-fetch-site': 'same-origin' }, 200],
    [{ origin }, 200],
    [{ 'sec-fetch-site': 'cross-site', origin: 'https://friend.test' }, 200],
    [{ 'sec-fetch-site': 'cross-site', origin }, 403],
    [{ 'sec-fetch-site': 'same-site' }, 403],
    [{ origin: 'https://other.test' }, 403],
    [{ origin: 'null' }, 403],
  ]
  for (const [headers, status] of verdicts)
    t.equal((await visitor.post('/do', '', headers)).status, status, JSON.stringify(headers))
  t.equal((await visitor.get('/do', { 'sec-fetch-site': 'cross-site' })).status, 200)
})

t.test('security headers are on errors too', async (t) => {
  const plain = await (await startApp(t)).visitor.get('/nope')
  t.match(plain.headers, {
    'content-security-policy': /^default-src 'self'/,
    'x-content-type-options': 'nosniff',
    'strict-transport-security': undefined,
  })
})

t.test('security headers can be changed or left out', async (t) => {
  const { visitor } = await startApp(t, {
    securityHeaders: { 'Content-Security-Policy': "default-src 'none'", 'referrer-policy': false },
  })
  t.match((await visitor.get('/nope')).headers, {
    'content-security-policy': "default-src 'none'",
    'referrer-policy': undefined,
  })
})

t.test('CORS', async (t) => {
  const { visitor } = await startApp(t, {
    cors: { origin: 'https://app.test', credentials: true },
    commands: {
      Api: says('', { methods: ['PUT'], access: 'user' }),
      Open: says('', { cors: { origin: '*' } }),
      Closed: says('', { cors: false }),
    },
  })
  const preflight = (origin) =>
    visitor.send('OPTIONS', '/api', {
      headers: {
        origin,
        'access-control-request-method': 'PUT',
        'access-control-request-headers': 'authorization',
      },
    })
  const allowed = {
    'access-control-allow-origin': 'https://app.test',
    'access-control-allow-credentials': 'true',
    vary: /Origin/,
  }

  await t.test('a preflight needs no user, and passes only for a listed origin', async (t) => {
    t.match(await preflight('https://app.test'), {
      status: 204,
      headers: { ...allowed, 'access-control-allow-headers': 'authorization' },
    })
    t.match(await preflight('https://other.test'), {
      status: 403,
      headers: { 'access-control-allow-origin': undefined },
    })
  })

  await t.test('a refusal can be read by that origin', async (t) => {
    t.match(await visitor.send('PUT', '/api', { headers: { origin: 'https://app.test' } }), {
      status: 401,
      headers: allowed,
    })
  })

  await t.test('a command has its own policy, or none', async (t) => {
    t.equal(
      (await visitor.get('/open', { origin: 'https://other.test' })).headers['access-control-allow-origin'],
      '*',
    )
    t.notOk(
      (await visitor.get('/closed', { origin: 'https://app.test' })).headers['access-control-allow-origin'],
    )
  })
})

for (const trustProxy of [false, true]) {
  t.test(`rate limits, ${trustProxy ? 'behind a trusted proxy' : 'with no proxy'}`, async (t) => {
    const limit = { max: 1, window: 60_000 }
    const { visitor } = await startApp(t, {
      fastify: { trustProxy },
      auth: { bearer: (id) => ({ id }) },
      rateLimit: limit,
      commands: {
        A: says(''),
        Free: says('', { rateLimit: false }),
        PerUser: says('', { rateLimit: { ...limit, by: 'user' } }),
      },
    })
    const status = async (path, headers) => (await visitor.get(path, headers)).status

    await t.test('an address has one count, which only a trusted proxy can name', async (t) => {
      t.equal(await status('/a'), 200)
      t.match(await visitor.get('/?command=a'), { status: 429, headers: { 'retry-after': /^\d+$/ } })
      t.equal(await status('/a', { 'x-forwarded-for': '203.0.113.9' }), trustProxy ? 200 : 429)
    })

    await t.test('a command can opt out', async (t) => {
      t.equal(await status('/free'), 200)
    })

    await t.test('a command can count by user', async (t) => {
      const asUser = (id) => status('/per-user', { authorization: `Bearer ${id}` })
      t.strictSame([await asUser('ann'), await asUser('bob'), await asUser('ann')], [200, 200, 429])
    })
  })
}

t.test('a rate limit counts an IPv6 /64 as one address', async (t) => {
  const pairs = [
    ['2001:db8:1:2::1', '2001:db8:1:2:ffff:ffff:ffff:ffff', 'together'],
    ['2001:db8:1:2::1', '2001:0DB8:0001:0002:0:0:0:1', 'together'],
    ['2001:db8::1', '2001:db8:0:0:8000::', 'together'],
    ['2001:db8::2:3:4:5:6', '2001:db8:0:2::', 'together'],
    ['2001:db8:1:2::1', '2001:db8:1:3::1', 'apart'],
    ['2001:db8::2:3:4:5:6', '2001:db8::3:4:5:6', 'apart'],
    ['2001:db8:1:23::', '2001:db8:12:3::', 'apart'],
    // A server that listens on both families sees its IPv4 clients in this form.
    ['::ffff:203.0.113.7', '203.0.113.7', 'together'],
    ['::ffff:203.0.113.7', '::ffff:203.0.113.8', 'apart'],
    ['203.0.113.7', '203.0.113.8', 'apart'],
  ]
  // A command with a limit of its own has a count of its own.
  const limited = () => says('', { rateLimit: { max: 1, window: 60_000 } })
  const { visitor } = await startApp(t, {
    fastify: { trustProxy: true },
    commands: Object.fromEntries(pairs.map((_, row) => [`Row${row}`, limited()])),
  })
  for (const [row, [first, second, counted]] of pairs.entries()) {
    const statusFrom = async (ip) =>
      (await visitor.get(`/?command=Row${row}`, { 'x-forwarded-for': ip })).status
    t.strictSame(
      [await statusFrom(first), await statusFrom(second)],
      [200, counted === 'together' ? 429 : 200],
      `${first} and ${second} count ${counted}`,
    )
  }
})

t.test('limits', async (t) => {
  const options = { methods: ['POST'], input: z.looseObject({ items: z.array(z.string()).optional() }) }
  const { visitor } = await startApp(t, {
    limits: { body: 2000, fields: 5, depth: 3, files: 1 },
    commands: {
      Hasty: echo({ ...options, limits: { bodyTimeout: 100 } }),
      Take: echo(options),
      Replace: echo({ ...options, path: 'PUT /take', limits: { body: 10_000 } }),
      Roomy: echo({ ...options, limits: { body: 10_000 } }),
    },
  })

  await t.test('a body past a limit is refused, and the answer names the limit', async (t) => {
    const sixFields = ['a', 'b', 'c', 'd', 'e', 'f'].map((name) => [name, '1'])
    const refusals = [
      [{ form: `a=${'x'.repeat(1999)}` }, 413, /larger than 2000 bytes/],
      [{ form: multipart(['a', 'x'.repeat(2001)]) }, 413, /larger than 2000 bytes/],
      [{ form: sixFields }, 413, /more than 5 fields/],
      [{ form: multipart(...sixFields) }, 413, /more than 5 fields/],
      [{ json: Object.fromEntries(sixFields) }, 413, /more than 5 fields/],
      [
        { form: multipart(['a', new File(['1'], 'a')], ['b', new File(['1'], 'b')]) },
        413,
        /more than 1 files/,
      ],
      [{ form: 'a.b.c.d=1' }, 400, /more than 3 levels/],
      [{ json: { a: [[[1]]] } }, 400, /more than 3 levels/],
      [{ form: 'items[99999999]=x' }, 400, /index must be below 5/],
      [{ form: '__proto__[x]=1' }, 400, /__proto__/],
      [{ form: 'a.constructor.prototype=1' }, 400, /prototype/],
      [{ body: '{"\\u005f_proto__":{}}', headers: { 'content-type': 'application/json' } }, 400, /__proto__/],
      [{ form: 'a=1', headers: { 'content-encoding': 'gzip' } }, 415, /gzip/],
    ]
    for (const [request, status, text] of refusals)
      t.match(await visitor.send('POST', '/take', request), { status, text }, String(text))
  })

  await t.test('a body at the limit passes, and a command can raise it', async (t) => {
    t.equal((await visitor.post('/take', `a=${'x'.repeat(1998)}`)).status, 200)
    t.equal((await visitor.post('/roomy', `a=${'x'.repeat(5000)}`)).status, 200)
  })

  await t.test('the refusal does not wait for the rest of the body', async (t) => {
    const head = 'POST /take HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\n'
    const unfinished = {
      [`${head}Content-Length: 999999\r\n\r\n`]: 413,
      [`${head}Transfer-Encoding: chunked\r\n\r\nfff\r\n${' '.repeat(4095)}\r\n`]: 413,
      [`${head.replace('take', 'hasty')}Content-Length: 9\r\n\r\n{`]: 408,
    }
    for (const [text, status] of Object.entries(unfinished)) {
      const socket = await visitor.open(text)
      t.match(await until(() => socket.received), `HTTP/1.1 ${status}`)
      socket.destroy()
    }
  })
})

t.test('a client that reads only after sending all of a refused body still gets the answer', async (t) => {
  const { origin } = await startApp(t, {
    commands: { Take: echo({ methods: ['POST'], input: z.object({}) }) },
  })
  const body = Buffer.alloc(20_000_000, ' ')
  for (const connection of ['close', 'keep-alive']) {
    const socket = connect(new URL(origin).port, '127.0.0.1').on('error', () => {})
    socket.write(
      `POST /take HTTP/1.1\r\nHost: x\r\nConnection: ${connection}\r\nContent-Type: application/json\r\nContent-Length: ${body.length}\r\n\r\n`,
    )
    t.error(await new Promise((resolve) => socket.write(body, resolve)))
    t.match(String(await once(socket, 'data')), /^HTTP\/1.1 413/, connection)
    socket.destroy()
  }
})
