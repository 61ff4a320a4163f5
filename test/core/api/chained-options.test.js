import { FrontCommand } from 'front-command'
import t from 'tap'
import { z } from 'zod'
import { startApp } from '../../support/app.js'
import { JSON_ONLY } from '../../support/visitor.js'

const { app, newVisitor } = await startApp(t)
const visitor = newVisitor(JSON_ONLY)

/** Serves a command at /take that extends `Base`, and answers with what it has bound. */
function use(Base) {
  class Take extends Base {
    process() {
      return this.json({ input: this.input, headers: this.headers, cookies: this.cookies })
    }
  }
  app.frontCommand.register('Take', Take)
}

/** The bound input, or the names of the fields that failed. */
async function outcomeOf(query) {
  const { input, errors } = (await visitor.get(`/take?${query}`)).json()
  return input ?? errors.map(({ field }) => field)
}

const a = z.object({ a: z.int() })
const b = z.object({ b: z.boolean() })

/** Each row is a name, the base's `input`, the added one, and what each query gives. */
const CHAINS = [
  ['fields add up', a, b, { 'a=1&b=on&c=3': { a: 1, b: true }, 'b=on': ['a'], 'a=x&b=x': ['a', 'b'] }],
  ['a later field replaces one of its name', a, z.object({ a: z.string() }), { 'a=x': { a: 'x' } }],
  ['a strict base stays strict', a.strict(), b, { 'a=1&b=on': { a: 1, b: true }, 'a=1&b=on&c=3': ['c'] }],
  ['a later object may loosen it', a.strict(), b.loose(), { 'a=1&b=on&c=3': { a: 1, b: true, c: '3' } }],
  [
    'the refinements of both hold',
    a.refine(({ a }) => a > 0, { path: ['a'] }),
    b.refine(async ({ b }) => b, { path: ['b'] }),
    { 'a=1&b=on': { a: 1, b: true }, 'a=0&b=on': ['a'], 'a=1&b=off': ['b'] },
  ],
  [
    'a union adds to an object',
    a,
    z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('cat'), lives: z.int() }),
      z.object({ kind: z.literal('dog') }),
    ]),
    {
      'a=1&kind=cat&lives=9': { a: 1, kind: 'cat', lives: 9 },
      'a=1&kind=dog': { a: 1, kind: 'dog' },
      'kind=cat': ['a', 'lives'],
    },
  ],
  [
    'an object adds to a transformed one',
    a.transform(({ a }) => ({ twice: a * 2 })),
    b,
    { 'a=2&b=on': { twice: 4, b: true }, 'a=x&b=on': ['a'] },
  ],
]

for (const [name, first, second, outcomes] of CHAINS) {
  t.test(name, async (t) => {
    use(FrontCommand.with({ input: first }).with({ input: second }))
    for (const [query, outcome] of Object.entries(outcomes))
      t.strictSame(await outcomeOf(query), outcome, query)
  })
}

t.test('headers and cookies add up too, past a link that has none', async (t) => {
  use(
    FrontCommand.with({ headers: a, cookies: a })
      .with({ summary: 'Between' })
      .with({ headers: b, cookies: b }),
  )
  t.strictSame((await visitor.get('/take', { a: '1', b: 'on', cookie: 'a=2; b=off' })).json(), {
    headers: { a: 1, b: true },
    cookies: { a: 2, b: false },
  })
})

t.test('any other option replaces the earlier one', async (t) => {
  use(FrontCommand.with({ methods: ['PUT'] }).with({ methods: ['DELETE'] }))
  t.match(await visitor.send('PUT', '/take'), { status: 405, headers: { allow: /^DELETE, OPTIONS$/ } })
})

t.test('a base is not changed by what extends it', async (t) => {
  const Base = FrontCommand.with({ input: a })
  Base.with({ input: b })
  use(Base)
  t.strictSame(await outcomeOf('a=1&b=on'), { a: 1 })
})
