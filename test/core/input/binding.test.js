import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { JSON_ONLY, multipart } from '../../support/visitor.js'

const { app, visitor } = await startApp(t, { files: { 'locales/en.json': '{}', 'locales/es.json': '{}' } })
const FAILS = Symbol('a field error')
let bound

function use(options) {
  app.frontCommand.register(
    'Take',
    command({ methods: ['GET', 'POST'], ...options }, (self) => ((bound = self), self.text(''))),
  )
}

const pet = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('cat'), lives: z.int() }),
  z.object({ kind: z.literal('dog'), lives: z.string() }),
])
const tree = z.object({
  n: z.int(),
  get kids() {
    return z.array(tree)
  },
})
const noon = new Date('2025-05-21T12:00Z')

/** Each row is a name, the schema of the field `x`, and what each form body gives. */
const MEANINGS = [
  [
    'an optional number',
    z.number().optional(),
    {
      'x=': undefined,
      'x=%20': undefined,
      'x=0': 0,
      'x=-1.5e3': -1500,
      'x=0x10': FAILS,
      'x=Infinity': FAILS,
      'x=9007199254740993': FAILS,
    },
  ],
  [
    'a number',
    z.number(),
    {
      'x=': FAILS,
      'x=9.99': 9.99,
      'x=9,99': FAILS,
      'x=1,234': FAILS,
      'x=1.234': 1.234,
      'x=1,234.5': 1234.5,
    },
  ],
  ['a nullable number', z.number().nullable(), { 'x=': null }],
  ['a number with a fallback', z.number().catch(1), { 'x=abc': 1 }],
  ['a bigint', z.bigint(), { 'x=9007199254740993': 9007199254740993n }],
  [
    'a boolean',
    z.boolean().default(true),
    { 'x=false': false, 'x=0': false, 'x=on': true, 'x=maybe': FAILS, '': false, 'x=false&x=true': true },
  ],
  [
    'a string',
    z.string(),
    { 'x=a+%26%0D%0A': 'a &\r\n', 'x=': '', 'x=100%': '100%', 'x=a&x=b': FAILS, 'x.y=1': FAILS, '': FAILS },
  ],
  ['an optional e-mail address', z.email().optional(), { 'x=': undefined, 'x=a': FAILS }],
  ['an enum with a default', z.enum(['a', 'b']).default('a'), { 'x=': 'a', 'x=b': 'b', 'x=c': FAILS }],
  ['a literal number', z.literal([1, 2]), { 'x=2': 2 }],
  [
    'a list',
    z.array(z.string()),
    {
      'x=a': ['a'],
      'x=a&x=b': ['a', 'b'],
      'x=a&x[]=b': ['a', 'b'],
      'x[7]=b&x[2]=a': ['a', 'b'],
      '': [],
      'x.k=a': FAILS,
    },
  ],
  [
    'a list of objects',
    z.array(z.object({ name: z.string(), on: z.boolean() })),
    {
      'x[0].name=a&x[1][name]=b&x[1].on=on': [
        { name: 'a', on: false },
        { name: 'b', on: true },
      ],
    },
  ],
  [
    'a record',
    z.record(z.string(), z.object({ n: z.int() })),
    { "x['o.ne'].n=1&x[2].n=2": { 'o.ne': { n: 1 }, 2: { n: 2 } } },
  ],
  ['a tuple', z.tuple([z.int(), z.boolean()]), { 'x=1&x=on': [1, true] }],
  ['a set', z.set(z.int()), { 'x=1&x=2': new Set([1, 2]) }],
  [
    'a date',
    z.date(),
    {
      'x=2025-05-21': new Date('2025-05-21'),
      'x=2025/05/21': new Date('2025-05-21'),
      'x=2025-05-21T12:00': noon,
      'x=2025-05-21T14:00%2B02:00': noon,
      'x=2025-02-30': FAILS,
      'x=05/06/2025': FAILS,
    },
  ],
  [
    'a union',
    z.union([z.email(), z.int(), z.literal('all')]),
    { 'x=5': 5, 'x=all': 'all', 'x=a@b.test': 'a@b.test', 'x=b': FAILS },
  ],
  [
    'a discriminated union',
    pet,
    {
      'x.kind=cat&x.lives=9': { kind: 'cat', lives: 9 },
      'x.kind=dog&x.lives=9': { kind: 'dog', lives: '9' },
      'x.kind=eel': FAILS,
    },
  ],
  ['a recursive object', tree, { 'x.n=1&x.kids[0].n=2': { n: 1, kids: [{ n: 2, kids: [] }] } }],
  ['a transform', z.int().transform((n) => n * 2), { 'x=2': 4 }],
  [
    'an asynchronous refinement',
    z.string().refine(async (name) => name !== 'taken'),
    { 'x=free': 'free', 'x=taken': FAILS },
  ],
]

for (const [name, schema, inputs] of MEANINGS) {
  t.test(`what a text means to ${name}`, async (t) => {
    use({ input: z.object({ x: schema }) })
    for (const [text, expected] of Object.entries(inputs)) {
      for (const form of [text, multipart(...new URLSearchParams(text), ['other', ''])]) {
        const response = await visitor.post('/take', form, JSON_ONLY)
        if (expected === FAILS)
          t.match(response.json(), { status: 422, errors: [{ field: /^x/, message: String }] }, text)
        else t.strictSame([response.status, bound.input.x], [200, expected], text)
      }
    }
  })
}

t.test('numbers in Spanish', async (t) => {
  use({ input: z.object({ x: z.number() }) })
  for (const [x, expected] of [
    ['9,99', 9.99],
    ['9.99', 9.99],
    ['1.234,5', 1234.5],
    ['0,125', 0.125],
    ['1,234'],
    ['1.234'],
  ]) {
    const response = await visitor.post('/take', { x }, { 'accept-language': 'es' })
    if (expected) t.strictSame([response.status, bound.input.x], [200, expected], x)
    else t.match(response, { status: 422, text: 'dos maneras' }, x)
  }
})

t.test('sources', async (t) => {
  use({
    path: '/take/:a',
    input: z.strictObject({ a: z.string(), b: z.string(), c: z.string(), on: z.boolean().default(true) }),
    headers: z.object({ 'X-Count': z.int().default(0) }),
    cookies: z.object({ dark: z.boolean().optional() }),
  })

  await t.test('the path wins over the query, and the query over the body', async (t) => {
    await visitor.post(
      '/take/path?a=query&b=query&format=html&lang=xx',
      'a=body&b=body&c=body&_token=1&_method=POST&command=X',
      { 'x-count': '2', cookie: 'dark=1; c=cookie' },
    )
    t.strictSame(
      [bound.input, bound.headers, bound.cookies],
      [{ a: 'path', b: 'query', c: 'body', on: false }, { 'X-Count': 2 }, { dark: true }],
    )
  })

  await t.test('a query may leave out a boolean that has a default', async (t) => {
    await visitor.get('/take/path?b=1&c=2')
    t.equal(bound.input.on, true, 'in a query, absent means the default')
  })

  await t.test('a strict object refuses a stray field', async (t) => {
    t.match((await visitor.get('/take/x?b=1&c=2&stray=1', JSON_ONLY)).json().errors, [{ field: 'stray' }])
  })

  await t.test('a header that fails its schema is a field error', async (t) => {
    t.match((await visitor.get('/take/x?b=1&c=2', { ...JSON_ONLY, 'x-count': 'many' })).json(), {
      status: 422,
      errors: [{ field: 'X-Count' }],
    })
  })
})

t.test('JSON is taken as it is typed, but for dates', async (t) => {
  use({
    input: z.object({
      n: z.number(),
      on: z.boolean().default(true),
      days: z.array(z.date().nullable()),
      page: z.int().optional(),
    }),
  })

  await t.test('a text stands for a date, and the query is still converted', async (t) => {
    await visitor.send('POST', '/take?page=2', { json: { n: 1, days: ['2025-05-21', null] } })
    t.strictSame(bound.input, { n: 1, on: true, days: [new Date('2025-05-21'), null], page: 2 })
  })

  await t.test('a text does not stand for a number', async (t) => {
    t.match((await visitor.send('POST', '/take', { json: { n: '1', days: ['soon'] } })).json(), {
      status: 422,
      errors: [{ field: 'n' }, { field: 'days[0]' }],
    })
  })

  await t.test('malformed JSON is a 400, and plain text a 415', async (t) => {
    t.equal(
      (await visitor.send('POST', '/take', { body: '{', headers: { 'content-type': 'application/json' } }))
        .status,
      400,
    )
    t.equal((await visitor.send('POST', '/take', { body: 'n=1' })).status, 415)
  })
})

t.test('a declared charset is honoured, or refused by name', async (t) => {
  use({ input: z.object({ x: z.string() }) })
  const send = (type, body) =>
    visitor.send('POST', '/take', { body: Buffer.from(body, 'latin1'), headers: { 'content-type': type } })
  const part = (charset) =>
    `--b\r\nContent-Disposition: form-data; name="x"\r\nContent-Type: text/plain; charset=${charset}\r\n\r\n\xe9\x80\r\n--b--\r\n`

  await t.test('Windows-1252, in each kind of body', async (t) => {
    const bodies = [
      ['application/x-www-form-urlencoded; charset=windows-1252', 'x=%E9%80'],
      ['application/json; charset=windows-1252', '{"x":"\xe9\x80"}'],
      ['multipart/form-data; boundary=b', part('windows-1252')],
    ]
    for (const [type, body] of bodies)
      t.strictSame([(await send(type, body)).status, bound.input.x], [200, 'é€'], type)
  })

  await t.test('an unknown charset', async (t) => {
    t.match(await send('application/x-www-form-urlencoded; charset=klingon', 'x=1'), {
      status: 415,
      text: 'klingon',
    })
    t.match(await send('multipart/form-data; boundary=b', part('klingon')), { status: 415, text: 'klingon' })
  })

  await t.test('bytes that are not UTF-8, where nothing is declared', async (t) => {
    t.match(await send('application/x-www-form-urlencoded', 'x=%E9'), {
      status: 400,
      text: 'not valid UTF-8',
    })
  })
})

/** Bodies of each kind: with odd names, with random bytes, and with multipart syntax out of order. */
function oddRequests() {
  const name = fc
    .array(
      fc.constantFrom(
        'a',
        'b',
        'c',
        '.b',
        '[0]',
        '[]',
        "['",
        ']',
        '[99999]',
        '.length',
        '__proto__',
        'constructor',
        'toString',
        '_method',
        '%',
        '"',
      ),
      { maxLength: 4 },
    )
    .map((parts) => parts.join(''))
  const pairs = fc.array(
    fc.tuple(
      name,
      fc.oneof(
        fc.string({ unit: 'binary' }),
        fc.constantFrom('1', '', '2025-01-01', '1e999', 'on', new File(['x'], 'x')),
      ),
    ),
    { maxLength: 6 },
  )
  const scraps = fc.constantFrom(
    '--b\r\n',
    '--b--',
    '\r\n',
    'Content-Disposition: form-data; name="a"',
    'Content-Disposition: form-data',
    '; filename="f"',
    '\r\n\r\n',
    'x',
    '\xff',
  )
  const types = fc.constantFrom(
    'application/json',
    'application/x-www-form-urlencoded',
    'multipart/form-data',
    'multipart/form-data; boundary=b',
    ';;',
  )
  return fc.oneof(
    pairs.map((form) => ({ form })),
    pairs.map((entries) => ({ form: multipart(...entries) })),
    fc.oneof(fc.jsonValue(), fc.dictionary(name, fc.jsonValue())).map((json) => ({ json })),
    fc.tuple(fc.uint8Array(), types).map(([body, type]) => ({ body, headers: { 'content-type': type } })),
    fc.array(scraps, { maxLength: 14 }).map((parts) => ({
      body: `--b\r\n${parts.join('')}`,
      headers: { 'content-type': 'multipart/form-data; boundary=b' },
    })),
  )
}

t.test('no body gives anything but success or a 4xx', async (t) => {
  const leaf = z.union([z.number(), z.date(), z.boolean(), z.file(), z.bigint()])
  use({
    input: z
      .looseObject({
        a: z.array(z.object({ b: leaf })),
        b: z.record(z.string(), z.tuple([z.date()])),
        c: z.json(),
        toString: z.string(),
      })
      .partial(),
  })
  const statuses = new Set()
  await fc.assert(
    fc.asyncProperty(oddRequests(), async (sent) => {
      const { status } = await visitor.send('POST', '/take', sent)
      statuses.add(status)
      return status < 499
    }),
    { seed: 4, numRuns: Number(process.env.RUNS ?? 800) },
  )
  t.strictSame([...statuses].sort(), [200, 400, 415, 422])
  t.strictSame(Object.keys(Object.prototype), [])
})
