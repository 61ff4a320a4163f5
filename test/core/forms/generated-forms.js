// Schemas with a value each, for the round trip. A field is `{ schema, value, controls }`, and `controls(name)` lists
// what a view would hand to inputFor.
import fc from 'fast-check'
import { FrontCommand } from 'front-command'
import { z } from 'zod'

const leaf = (schema, values, type) => fc.constant({ schema, values, controls: (name) => [{ name, type }] })
const trim = (text) => (typeof text === 'string' ? text.trim() : text)
const line = fc.oneof(fc.string(), fc.string({ unit: 'grapheme' }))
const word = line.filter((text) => text.trim() !== '')
const lines = fc.array(word, { minLength: 2, maxLength: 4 }).map((texts) => texts.join('\r\n'))
const number = fc
  .oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.integer().map((n) => (n % 99_999) / 1000),
  )
  .map((n) => n + 0)
const date = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })

/** These are never blank, so they can also be optional, and the items of a list. */
const typed = fc.oneof(
  leaf(z.string().min(1), word),
  leaf(z.string().min(1), lines),
  leaf(z.string().min(1).max(9), fc.constant('a\nb\nc\nd\ne'), 'textarea'),
  leaf(z.email(), fc.constantFrom('a@example.test', 'b.c+d@example.test')),
  leaf(z.number(), number),
  leaf(z.int(), fc.integer()),
  leaf(z.bigint(), fc.bigInt()),
  leaf(z.date(), date),
  leaf(z.union([z.int(), z.literal('all')]), fc.oneof(fc.integer(), fc.constant('all'))),
  leaf(z.preprocess(trim, z.int()), fc.integer()),
  leaf(z.preprocess(trim, z.date()), date),
)

/** A list of these is a group of boxes, which has no order and no doubles. */
const chosen = fc.oneof(
  leaf(z.enum(['a', 'b"', 'é ']), fc.constantFrom('a', 'b"', 'é ')),
  leaf(z.union([z.literal(1), z.literal('x')]), fc.constantFrom(1, 'x')),
  leaf(z.preprocess(trim, z.enum(['a', 'b'])), fc.constantFrom('a', 'b')),
)
const filled = fc.oneof({ arbitrary: typed, weight: 3 }, chosen)

const box = fc.oneof(
  ...[
    z.boolean(),
    z.boolean().default(true),
    z.stringbool(),
    z.stringbool({ truthy: ['ja'], falsy: ['nein'] }),
    z.preprocess(trim, z.boolean()),
    z.union([z.literal(false), z.literal(true)]),
  ].map((schema) => leaf(schema, fc.boolean())),
)

const wrapped = (wrap, nothing) => (field) => ({
  ...field,
  schema: wrap(field.schema),
  values: nothing ? fc.oneof(field.values, fc.constant(nothing.value)) : field.values,
})

const single = fc.oneof(
  filled,
  box,
  leaf(z.string(), line),
  filled.map(wrapped((schema) => schema.nullable(), { value: null })),
  filled.map(wrapped((schema) => schema.optional(), { value: undefined })),
  filled.map(wrapped((schema) => z.lazy(() => schema).readonly())),
  filled.map(wrapped((schema) => schema.refine(async () => true))),
  typed.map((item) => ({
    ...item,
    schema: z.array(item.schema),
    values: fc.array(item.values, { maxLength: 3 }),
  })),
  leaf(z.array(z.enum(['x', 'y'])), fc.subarray(['x', 'y'])),
  leaf(
    z.preprocess((value) => value ?? [], z.array(z.int())),
    fc.array(fc.integer(), { maxLength: 3 }),
  ),
  leaf(
    z.preprocess((text) => text.split(','), z.array(z.int())),
    fc.array(fc.nat(), { minLength: 1, maxLength: 3 }),
  ),
)

const disabled = single.map((field) => ({
  ...field,
  controls: (name) => field.controls(name).map((control) => ({ ...control, disabled: true })),
}))

const below = (name, key) => (name ? `${name}.${key}` : key)
const withoutUndefined = (object) =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined))
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]))

const objectOf = (fields) => ({
  schema: z.object(mapValues(fields, ({ schema }) => schema)),
  values: fc.record(mapValues(fields, ({ values }) => values)).map(withoutUndefined),
  controls: (name, value) =>
    Object.entries(fields).flatMap(([key, { controls }]) => controls(below(name, key), value?.[key])),
})

const rowsOf = (row) => ({
  schema: z.array(row.schema),
  // A row without any control is not on the page.
  values: fc
    .array(row.values, { maxLength: 3 })
    .map((rows) => rows.filter((value) => row.controls('row', value).length > 0)),
  controls: (name, rows = []) => rows.flatMap((value, index) => row.controls(`${name}[${index}]`, value)),
})

/** The form has the controls of both members, as a real one would. */
const unionOf = ([tags, more]) => ({
  schema: z.discriminatedUnion('on', [
    z.object({ on: z.literal(tags[0]) }),
    z.object({ on: z.literal(tags[1]), more: more.schema }),
  ]),
  values: fc.oneof(
    fc.constant({ on: tags[0] }),
    more.values.map((value) => ({ on: tags[1], more: value })),
  ),
  controls: (name) => [{ name: below(name, 'on') }, ...more.controls(below(name, 'more'))],
})

const { object } = fc.letrec((tie) => ({
  object: fc
    .record({ a: tie('field'), b: tie('field'), c: tie('field') }, { requiredKeys: ['a'] })
    .map(objectOf),
  field: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: single, weight: 6 },
    { arbitrary: disabled, weight: 2 },
    fc.tuple(fc.constantFrom([false, true], ['no', 'yes']), filled).map(unionOf),
    tie('object'),
    tie('object').map(wrapped((schema) => z.preprocess((value) => value ?? {}, schema))),
    tie('object').map(rowsOf),
    filled.map(rowsOf).map(rowsOf),
  ),
}))

const seed = Number(process.env.SEED ?? 12)

/** What each form's command last received. */
export const received = []

export const FORMS = fc
  .sample(object, { seed, numRuns: Number(process.env.RUNS ?? 120) })
  .map((form, index) => {
    const values = fc.sample(form.values, { seed: seed + index, numRuns: 3 })
    class Command extends FrontCommand.with({
      path: `/form/${index}/:sample`,
      form: 'form',
      input: form.schema,
    }) {
      defaults() {
        return values[this.request.params.sample]
      }

      formModel() {
        return { controls: form.controls('', this.defaults()) }
      }

      process() {
        received[index] = this.input
        return this.text('Saved')
      }
    }
    return { Command, values }
  })

export const FILES = {
  ...Object.fromEntries(
    FORMS.map((_, index) => [
      `src/commands/Form${index}Command.js`,
      `import { FORMS } from '${import.meta.url}'\nexport default FORMS[${index}].Command`,
    ]),
  ),
  'views/form.hbs': `<!doctype html><link rel="icon" href="data:,">{{#formFor novalidate=true}}
    {{#each controls}}{{#if type}}{{inputFor name type=type disabled=disabled}}{{else}}{{inputFor name disabled=disabled}}{{/if}}{{/each}}
    <button>Save</button>{{/formFor}}`,
  'locales/en.json': '{}',
  'locales/es.json': '{}',
}
