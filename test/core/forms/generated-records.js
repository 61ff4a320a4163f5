// Schemas, each with a view and with records that fit it. A field is `{ schema, values, view, edits }`: `view(name)` is its
// part of the template, and `edits(value)` lists the ways to change one of its controls, as `{ path, typed, value }`.
import fc from 'fast-check'
import { FrontCommand } from 'front-command'
import { z } from 'zod'

const input =
  (more = '') =>
  (name) =>
    `{{inputFor "${name}" ${more}}}`

/** `edit` is what is typed, and the value that it gives. */
function leaf(schema, values, view = input(), edit) {
  const edits = (value) => (edit ? [{ path: [], ...(typeof edit === 'function' ? edit(value) : edit) }] : [])
  return fc.constant({ schema, values, view, edits })
}

const trim = (text) => (typeof text === 'string' ? text.trim() : text)
const scrap = fc.constantFrom(
  '\n',
  '\r\n',
  '\r',
  ' ',
  '\t',
  '\0',
  '\ud800',
  '<',
  '&amp;',
  '"',
  'é',
  '👩‍🚀',
  'a',
  '1,5',
)
const text = fc.oneof(
  fc.array(scrap, { maxLength: 5 }).map((scraps) => scraps.join('')),
  fc.string(),
)
const number = fc
  .oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.integer().map((n) => (n % 99_999) / 1000),
  )
  .map((n) => n + 0)
/** Any instant, a day alone, and the hour that Berlin's clocks show twice. */
const date = fc.oneof(
  fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31T23:59Z'), noInvalidDate: true }),
  fc.integer({ min: 0, max: 30_000 }).map((day) => new Date(day * 86_400_000)),
  fc.constantFrom('2025-10-26T00:30Z', '2025-10-26T01:30Z').map((iso) => new Date(iso)),
)
const letters = fc.array(fc.constantFrom('x', 'y', 'z'), { maxLength: 4 })
const cents = z.codec(z.number(), z.int(), { decode: (n) => Math.round(n * 100), encode: (n) => n / 100 })
const TEXT = { typed: 'Changed', value: 'Changed' }
const flip = (value) => ({ typed: !value, value: !value })

const single = fc.oneof(
  leaf(z.string(), text, input(), TEXT),
  leaf(z.string(), text, input('type="textarea"'), TEXT),
  leaf(z.string().trim().toLowerCase(), text, input('type="text"'), { typed: ' NEW ', value: 'new' }),
  leaf(z.string(), text, input('type="email"')),
  leaf(
    z.string().refine(async () => true),
    text,
    input(),
    TEXT,
  ),
  leaf(z.email(), fc.constantFrom('a@example.test'), input(), {
    typed: 'b@example.test',
    value: 'b@example.test',
  }),
  leaf(z.number(), number, input(), { typed: '7654321.5', value: 7654321.5 }),
  leaf(z.number(), number, input('type="number"')),
  leaf(z.int(), fc.integer({ max: 1e6 }), input(), { typed: '7654321', value: 7654321 }),
  leaf(z.bigint(), fc.bigInt()),
  leaf(cents, fc.integer({ max: 1e6 }), input(), { typed: '76543.21', value: 7654321 }),
  leaf(z.date(), date),
  leaf(z.date(), date, input('type="date"'), { typed: '2222-02-02', value: new Date('2222-02-02') }),
  leaf(z.date(), date, input('type="datetime-local"')),
  leaf(z.iso.time(), fc.constantFrom('09:30', '09:30:15', '09:30:15.123456')),
  leaf(z.boolean(), fc.boolean(), input(), flip),
  leaf(z.boolean(), fc.boolean(), input('type="radio"')),
  leaf(z.stringbool({ truthy: ['ja'], falsy: ['nein'] }), fc.boolean()),
  leaf(z.enum(['a', 'b"', 'é ']), fc.constantFrom('a', 'b"', 'é ')),
  leaf(z.enum(['a', 'b']), fc.constantFrom('a', 'b'), input('type="radio"')),
  leaf(z.union([z.int(), z.literal('all')]), fc.oneof(fc.integer(), fc.constant('all'))),
  leaf(z.array(z.enum(['x', 'y', 'z'])), letters),
  leaf(z.array(z.enum(['x', 'y', 'z'])), letters, input('type="select"')),
  leaf(
    z.set(z.enum(['x', 'y', 'z'])),
    letters.map((all) => new Set(all)),
  ),
  leaf(z.array(z.string()), fc.array(text, { maxLength: 3 })),
  leaf(z.array(z.number()), fc.array(number, { maxLength: 3 })),
  leaf(z.preprocess(trim, z.int()), fc.integer()),
  leaf(z.preprocess(trim, z.string()), fc.constantFrom('one\ntwo', 'plain'), input(), TEXT),
  leaf(z.preprocess(trim, z.boolean()), fc.boolean()),
  leaf(
    z.preprocess((all) => all ?? [], z.array(z.enum(['x', 'y', 'z']))),
    letters,
  ),
  leaf(
    z.preprocess((all) => all.split(','), z.array(z.int())),
    fc.array(fc.nat(), { minLength: 1, maxLength: 3 }),
  ),
)

const wrapped =
  (wrap, ...nothing) =>
  (field) => ({
    ...field,
    schema: wrap(field.schema),
    values: nothing.length > 0 ? fc.oneof(field.values, fc.constantFrom(...nothing)) : field.values,
  })
const maybe = (fields) =>
  fc.oneof(
    { arbitrary: fields, weight: 3 },
    fields.map(wrapped((schema) => schema.nullable(), null)),
    fields.map(wrapped((schema) => schema.optional(), undefined)),
    fields.map(wrapped((schema) => schema.nullish(), null, undefined)),
  )
const defaulted = fc.oneof(
  leaf(z.boolean().default(true), fc.boolean(), input(), flip),
  leaf(z.string().default('hi'), text, input(), TEXT),
  leaf(z.array(z.enum(['x', 'y', 'z'])).default(['x']), letters),
)
const simple = fc.oneof({ arbitrary: maybe(single), weight: 8 }, defaulted)

const withoutControl = (field) => ({ ...field, view: () => '', edits: () => [] })
const disabled = (field) => ({
  ...field,
  view: (name) => field.view(name).replace('}}', ' disabled=true}}'),
  edits: () => [],
})

const below = (name, key) => (name ? `${name}.${key}` : key)
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]))
const withoutUndefined = (object) =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined))
const within = (key, edits) => edits.map((edit) => ({ ...edit, path: [key, ...edit.path] }))

const objectOf = (fields) => ({
  schema: z.object(mapValues(fields, ({ schema }) => schema)),
  values: fc.record(mapValues(fields, ({ values }) => values)).map(withoutUndefined),
  view: (name) =>
    Object.entries(fields)
      .map(([key, { view }]) => view(below(name, key)))
      .join(''),
  edits: (value) =>
    value ? Object.entries(fields).flatMap(([key, { edits }]) => within(key, edits(value[key]))) : [],
})

/** Each row has a name, so that it is on the page, and an id that is not. */
const rowsOf = (row) => ({
  schema: z.array(row.schema),
  values: fc.array(row.values, { maxLength: 3 }),
  view: (name) => `{{#rowsFor "${name}"}}${row.view('')}{{/rowsFor}}`,
  edits: (rows) => (rows ?? []).flatMap((value, index) => within(index, row.edits(value))),
})
const [named] = fc.sample(leaf(z.string(), text, input(), TEXT), 1)
const id = withoutControl(fc.sample(leaf(z.int(), fc.nat()), 1)[0])

const unionOf = (more) => ({
  schema: z.discriminatedUnion('on', [
    z.object({ on: z.literal('no') }),
    z.object({ on: z.literal('yes'), more: more.schema }),
  ]),
  values: fc.oneof(
    fc.constant({ on: 'no' }),
    more.values.map((value) => ({ on: 'yes', more: value })),
  ),
  view: (name) => input()(below(name, 'on')) + more.view(below(name, 'more')),
  edits: (value) => (value?.on === 'yes' ? within('more', more.edits(value.more)) : []),
})

const { fields } = fc.letrec((tie) => ({
  fields: fc.record({ a: tie('field'), b: tie('field'), c: tie('field') }, { requiredKeys: ['a', 'b'] }),
  field: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: simple, weight: 8 },
    { arbitrary: tie('field').map(withoutControl), weight: 2 },
    simple.map(disabled),
    single.map(unionOf),
    maybe(tie('fields').map(objectOf)),
    maybe(tie('fields').map((some) => rowsOf(objectOf({ ...some, named, id })))),
  ),
}))

/** Controls that `inputFor` has not written, or that stand outside the form's tags. */
const FIXED = {
  byHand: fc.sample(
    leaf(z.boolean().nullable(), fc.constantFrom(true, false, null), () => '{{> by-hand}}', flip),
    1,
  )[0],
  outside: withoutControl(fc.sample(leaf(z.boolean(), fc.boolean()), 1)[0]),
}
FIXED.outside.edits = (value) => [{ path: [], ...flip(value) }]

const seed = Number(process.env.SEED ?? 21)

/** What each form's command last received. */
export const received = []

export const FORMS = fc
  .sample(fields, { seed, numRuns: Number(process.env.RUNS ?? 100) })
  .map((some, index) => {
    const form = objectOf({ ...some, ...FIXED })
    const records = fc.sample(form.values, { seed: seed + index, numRuns: 3 })
    class Command extends FrontCommand.with({
      path: `/form/${index}/:sample`,
      form: { view: `form${index}`, merge: [undefined, true, false][index % 3] },
      input: form.schema,
      load: ({ request }) => ({ secret: 'not in the schema', ...records[request.params.sample] }),
    }) {
      process() {
        received[index] = this.input
        return this.text('Saved')
      }
    }
    return { Command, records, view: form.view(''), edits: form.edits }
  })

export const FILES = {
  ...Object.fromEntries(
    FORMS.flatMap(({ view }, index) => [
      [
        `src/commands/Form${index}Command.js`,
        `import { FORMS } from '${import.meta.url}'\nexport default FORMS[${index}].Command`,
      ],
      [
        `views/form${index}.hbs`,
        `<!doctype html><link rel="icon" href="data:,">
        {{#formFor id="form" novalidate=true}}${view}<button name="do" value="save">Save</button>{{/formFor}}
        <input type="checkbox" name="outside" form="form" {{#if @record.outside}}checked{{/if}}>`,
      ],
    ]),
  ),
  'views/partials/by-hand.hbs': "<input name='byHand' type=checkbox {{#if @record.byHand}}checked{{/if}}>",
  'locales/en.json': '{}',
  'locales/de.json': '{}',
  'locales/ar-EG.json': '{}',
}
