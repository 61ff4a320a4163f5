/** The optimised path must give the bytes that plain Handlebars gives. */
import fc from 'fast-check'
import { createTestClient } from 'front-command/testing'
import Handlebars from 'handlebars'
import t from 'tap'
import { commandFile, project } from '../../support/folder.js'

const COUNT = Number(process.env.RUNS ?? 400)
const NAMES = [
  'a',
  'b',
  'list',
  'length',
  'getter',
  'method',
  'constructor',
  '__proto__',
  'toString',
  'name',
  'item',
  'shout',
]
const name = fc.oneof({ weight: 3, arbitrary: fc.constantFrom('a', 'b', 'list') }, fc.constantFrom(...NAMES))
const path = fc.oneof(
  { weight: 12, arbitrary: name },
  { weight: 4, arbitrary: fc.tuple(name, name).map((parts) => parts.join('.')) },
  {
    weight: 4,
    arbitrary: fc.constantFrom(
      'this',
      '@index',
      '@key',
      '@first',
      '@last',
      '@root.a',
      './b',
      'list.[0]',
      '[a"b]',
    ),
  },
  fc.constantFrom('../a', '../../b', '@../index'),
)
const argument = fc.oneof(
  { weight: 6, arbitrary: path },
  fc.constantFrom('0', '1', '""', '"<"', 'null', 'true'),
  path.map((one) => `(shout ${one})`),
)

function templates(partials) {
  const partial = fc.nat().map((n) => partials[n % partials.length])
  return fc.letrec((tie) => ({
    template: fc.array(tie('statement'), { maxLength: 4 }).map((parts) => parts.join('')),
    statement: fc.oneof(
      { depthSize: 'small', maxDepth: 3 },
      {
        weight: 6,
        arbitrary: fc
          .tuple(fc.constantFrom('{{_}}', '{{_}}', '{{{_}}}', '{{~_~}}'), path)
          .map(([form, one]) => form.replace('_', () => one)),
      },
      { weight: 2, arbitrary: fc.constantFrom('x', ' \n', '"\\ ', '\u2028', '{{! note }}') },
      {
        weight: 1,
        arbitrary: fc
          .tuple(fc.constantFrom('shout', 'lookup this'), argument)
          .map((parts) => `{{${parts.join(' ')}}}`),
      },
      {
        weight: partials.length * 2,
        arbitrary: fc
          .tuple(partial, fc.constantFrom('', '', 'a', 'list', 'b=a', 'a b=1'))
          .map((parts) => `{{> ${parts.join(' ')}}}`),
      },
      {
        weight: 9,
        arbitrary: fc
          .tuple(
            fc.constantFrom('if', 'if', 'unless', 'each', 'each', 'with', 'twice'),
            argument,
            fc.constantFrom('', '', '', '', '', '', ' includeZero=true', ' as |item|'),
            tie('template'),
            fc.option(tie('template'), { freq: 2 }),
          )
          .map(
            ([helper, subject, extra, block, otherwise]) =>
              `{{#${helper} ${subject}${extra}}}${block}${otherwise === null ? '' : `{{else}}${otherwise}`}{{/${helper}}}`,
          ),
      },
      {
        weight: 1,
        arbitrary: fc
          .tuple(fc.constantFrom('#', '^'), name, tie('template'))
          .map(([sign, one, block]) => `{{${sign}${one}}}${block}{{/${one}}}`),
      },
    ),
  })).template
}

class Thing {
  get getter() {
    return '<got>'
  }
  method() {
    return 'must not run'
  }
}
const { model } = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: 'small', maxDepth: 3 },
    fc.constantFrom(
      0,
      1,
      NaN,
      -0,
      '',
      'text',
      `&<>"'\`=é`,
      true,
      false,
      null,
      undefined,
      5n,
      [],
      new Handlebars.SafeString('<i>'),
      { toHTML: 1 },
      new Set([1, '<']),
      new Map([[1, 2]]),
      Object.assign([], { 1: 'sparse' }),
      Thing.prototype,
      function () {
        return this?.b
      },
    ),
    fc.array(tie('value'), { maxLength: 3 }),
    tie('model'),
  ),
  model: fc
    .tuple(
      fc.record(
        {
          a: tie('value'),
          b: tie('value'),
          list: fc.array(tie('value'), { maxLength: 3 }),
          'a"b': fc.constant('q'),
        },
        { noNullPrototype: true },
      ),
      fc.boolean(),
    )
    .map(([fields, isInstance]) => (isInstance ? Object.assign(new Thing(), fields) : fields)),
}))

const helpers = {
  shout: (value) => (typeof value === 'string' ? `${value}!` : typeof value),
  twice(value, { fn, inverse }) {
    return `${fn(value)}${inverse(this)}${fn(this)}`
  },
}

t.test('generated templates and models', async (t) => {
  const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 7, numRuns })
  const leaves = sample(templates([]), 30).filter((text) => text.length > 20)
  const partials = { p0: leaves[0], p1: leaves[1], p2: `{{a}}{{@index}}{{> p0}}${leaves[2]}` }
  const fallbacks = [
    '{{#*inline "p0"}}inline{{/inline}}{{> p2}}',
    '{{#> absent}}{{a}}{{/absent}}',
    '{{> (lookup @root "which")}}',
    '{{> absent}}',
    '{{absent a}}',
    '{{#if}}{{/if}}',
    '{{#each a b}}x{{/each}}',
  ]
  const sources = [...fallbacks, ...sample(templates(Object.keys(partials)), COUNT)]
  const models = sample(model, 12).map((one) => Object.assign(one, { which: 'p1' }))
  const root = project({
    'src/commands/ShowCommand.js': commandFile({
      process: 'return this.forward(this.request.query.view, this.services.models[this.request.query.model])',
    }),
    ...Object.fromEntries(sources.map((text, index) => [`views/${index}.hbs`, text])),
    ...Object.fromEntries(Object.entries(partials).map(([key, text]) => [`views/partials/${key}.hbs`, text])),
  })
  const client = await createTestClient({ root, helpers, services: () => ({ models }) })

  const stock = Handlebars.create()
  stock.registerHelper(helpers)
  stock.registerPartial(partials)
  const differences = []
  let filled = 0
  for (const [view, source] of sources.entries()) {
    const render = stock.compile(source, { preventIndent: true })
    for (const [index, one] of models.entries()) {
      const expected = await Promise.resolve()
        .then(() => render(one, { allowProtoPropertiesByDefault: true, allowProtoMethodsByDefault: false }))
        .catch(() => 'fails')
      const { status, text } = await client.get(`/show?view=${view}&model=${index}`)
      if ((status === 500 ? 'fails' : text) !== expected) differences.push({ source, index, expected, text })
      if (text && status === 200) filled++
    }
  }
  t.strictSame(differences.slice(0, 3), [])
  t.ok(filled > COUNT * 5, `${filled} renderings had output`)
})

t.test("an application's own `if` is respected", async (t) => {
  const root = project({
    'src/commands/ShowCommand.js': commandFile({ process: "return this.forward('page')" }),
    'views/page.hbs': '{{#if 1}}stock{{/if}}',
  })
  t.equal((await (await createTestClient({ root, helpers: { if: () => 'own' } })).get('/show')).text, 'own')
})
