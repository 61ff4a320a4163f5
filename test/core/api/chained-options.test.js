import { FrontCommand } from 'front-command'
import t from 'tap'
import { z } from 'zod'
import { needs } from '../../support/backends.js'
import { project } from '../../support/folder.js'
import { cli } from '../../support/programs.js'
import { startApp } from '../../support/app.js'
import { HTML, JSON_ONLY } from '../../support/visitor.js'

const { app, newVisitor } = await startApp(t, { secret: 's'.repeat(32) })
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

/** For each option: what a base says, and the status that a plain GET then gets. */
const CLEARED = {
  form: ['missing-view', 500],
  load: [() => undefined, 404],
  when: [{ params: { do: 'it' } }, 404],
  signed: [{ expiresIn: 1000 }, 403],
}

for (const [name, [value, status]] of Object.entries(CLEARED)) {
  t.test(`false clears a base's ${name}, and undefined does not`, async (t) => {
    const Base = FrontCommand.with({ [name]: value })
    use(Base.with({ [name]: undefined }))
    t.equal((await newVisitor(HTML).get('/take')).status, status)
    use(Base.with({ [name]: false }))
    t.equal((await newVisitor(HTML).get('/take')).status, 200)
  })
}

t.test("false clears a base's cache and fragment", async (t) => {
  const Base = FrontCommand.with({ cache: 'public, max-age=600', fragment: 'part' })
  const show = (Class) =>
    class extends Class {
      process() {
        return this.forward('page')
      }
    }
  const { visitor } = await startApp(t, {
    files: { 'views/page.hbs': 'whole {{#fragment "part"}}part{{/fragment}}' },
    commands: { Kept: show(Base), Cleared: show(Base.with({ cache: false, fragment: false })) },
  })
  const ask = async (path) => {
    const { text, headers } = await visitor.get(path, { 'hx-request': 'true' })
    return [text, headers['cache-control']]
  }
  t.strictSame(await ask('/kept'), ['part', 'public, max-age=600'])
  t.strictSame(await ask('/cleared'), ['whole part', undefined])
})

t.test(
  'the start and check warn of an undefined that leaves an option in force',
  needs('serve'),
  async (t) => {
    const file = (chain) => `import { FrontCommand } from 'front-command'
    export default class extends FrontCommand${chain} { process() { return this.text('') } }`
    const files = {
      'src/commands/KeptCommand.js': file(`.with({ cache: 'no-cache' }).with({ cache: undefined }).with({})`),
      'src/commands/NoBaseCommand.js': file('.with({ cache: undefined })'),
      'src/commands/SetAgainCommand.js': file(
        `.with({ cache: 'a' }).with({ cache: undefined }).with({ cache: 'b' })`,
      ),
    }
    const warning = /FC_OPTION_UNDEFINED: .*KeptCommand.js.*"cache: false"/
    const { logs } = await startApp(t, { files })
    const warnings = logs.filter(({ level }) => level === 40).map(({ msg }) => msg)
    t.equal(warnings.length, 1)
    t.match(warnings[0], warning)
    t.match(await cli(project(files), 'check'), { code: 0, output: /FC_OPTION_UNDEFINED[^]*1 warning/ })
  },
)
