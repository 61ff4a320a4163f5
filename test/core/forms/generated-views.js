// Templates that write one record's fields in many ways, among markup that only looks like a control.
import fc from 'fast-check'
import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { runs } from '../../support/long.js'

/** The record has this where a person must type it. */
export const PIN = 'pin-4711'

const value = (name) => `@form.values.${name}`
const helper =
  (more = '') =>
  (name) =>
    `{{inputFor "${name}" ${more}}}`
const textByHand = (name, more = '') => `<input name="${name}" value="{{${value(name)}}}" ${more}>`
const boxByHand = (name, more = '') =>
  `<INPUT type=checkbox name='${name}' {{#if ${value(name)}}}checked{{/if}} ${more}>`
const throughPartial = (name) => `{{> field name="${name}"}}`

/** `inside` stands in the form, and `outside` below it. */
const shown = (inside, outside = () => '') => ({ isControl: true, inside, outside })
const unseen = (inside, outside = () => '') => ({ isControl: false, inside, outside })
const nothing = () => ''

/** The ways in which a field can be there without a control that a browser would send. */
const withoutControl = (byHand) => [
  unseen(nothing),
  unseen(helper('disabled=true')),
  unseen((name) => `<template>${byHand(name)}</template>`),
  unseen((name) => `<template>${helper()(name)}</template>`),
  unseen((name) => `<noscript>${byHand(name)}</noscript>`),
  unseen((name) =>
    `<fieldset disabled><p><legend>${byHand(name)}</legend></fieldset>`.replace('<p>', '<legend></legend>'),
  ),
  unseen((name) => `<!-- ${byHand(name)} --><script type="text/plain">${byHand(name)}</script>`),
  unseen((name) => byHand(name, 'form="other"')),
  unseen(
    nothing,
    (name) => `<form method="post" action="/other"><input type="password" name="${name}"></form>`,
  ),
  unseen(nothing, (name) => `{{#formFor "Other"}}${helper()(name)}{{/formFor}}`),
  unseen((name) => `<a hx-get="/other" title='<input name="${name}">'>Help</a>`),
]
const withControl = (byHand) => [
  shown(helper()),
  shown(throughPartial),
  shown(byHand),
  shown(nothing, (name) => byHand(name, 'form="form"')),
  shown((name) => `<fieldset disabled><legend>${byHand(name)}</legend></fieldset>`),
  shown(
    (name) => `${helper()(name)}<template><input name="${name}"></template>`,
    (name) => `<form id="search"><input name="${name}"></form>`,
  ),
]

const text = fc.record({
  schema: fc.constantFrom(z.string(), z.string().optional(), z.string().nullable()),
  value: fc.constantFrom('A', '<"&>', 'é '),
  changed: fc.constant('Changed'),
  way: fc.constantFrom(
    ...withControl(textByHand),
    ...withoutControl(textByHand),
    shown(helper('type=textType')),
  ),
  name: fc.constantFrom('title', 'name', 'value', 'length'),
})
const customBox = (name) => `<x-switch name="${name}" {{#if ${value(name)}}}checked{{/if}}></x-switch>`
const box = fc.boolean().chain((on) =>
  fc.record({
    schema: fc.constantFrom(z.boolean(), z.boolean().default(true)),
    value: fc.constant(on),
    changed: fc.constant(!on),
    way: fc.constantFrom(...withControl(boxByHand), ...withoutControl(boxByHand), {
      ...shown(customBox),
      isCustom: true,
    }),
    name: fc.constantFrom('on', 'mustChangePassword', 'pass', 'disabled'),
  }),
)
const secret = fc.record({
  schema: fc.constantFrom(
    z.string(),
    z.string().optional(),
    z
      .string()
      .refine(async () => true)
      .optional(),
  ),
  value: fc.constant(PIN),
  isSecret: fc.constant(true),
  way: fc.constantFrom(
    shown(helper('type="password"')),
    shown(helper('type=secretType')),
    shown((name) => `{{> secret name="${name}"}}`),
    shown((name) => `<input name="${name}">`),
    shown((name) => `<textarea name="${name}"></textarea>`),
    shown(nothing, (name) => `<input type="{{secretType}}" name="${name}" form="form">`),
  ),
  name: fc.constantFrom('pin', 'code', 'answer'),
})

/** Each field lies at the top, or in the object `card`. */
const placed = (field) =>
  fc
    .tuple(field, fc.boolean())
    .map(([one, isNested]) => ({ ...one, key: one.name, name: isNested ? `card.${one.name}` : one.name }))
const forms = fc.tuple(
  placed(secret),
  fc.uniqueArray(placed(fc.oneof(text, box)), { minLength: 2, maxLength: 5, selector: ({ name }) => name }),
)

/** The fields as nested objects, with `valueOf` each. */
export function nested(fields, valueOf, wrap = (object) => object) {
  const objectOf = (some) => Object.fromEntries(some.map((field) => [field.key, valueOf(field)]))
  const [inCard, atTop] = [
    fields.filter(({ name, key }) => name !== key),
    fields.filter(({ name, key }) => name === key),
  ]
  return wrap({ ...objectOf(atTop), ...(inCard.length > 0 && { card: wrap(objectOf(inCard)) }) })
}

export const FORMS = fc
  .sample(forms, { seed: Number(process.env.SEED ?? 31), numRuns: runs(40, 400) })
  .map(([pin, others], index) => {
    const fields = [...others, pin]
    const form = { fields, pin, url: `/view${index}`, merge: [true, undefined, false][index % 3], seen: [] }
    form.Command = class extends (
      FrontCommand.with({
        form: { view: `view${index}`, merge: form.merge },
        input: nested(fields, ({ schema }) => schema, z.object),
        load: () => form.record,
        validate: ({ input }) => void form.seen.push(input),
      })
    ) {
      formModel() {
        return { textType: 'search', secretType: 'password' }
      }

      process() {
        form.received = this.input
        return this.text('Saved')
      }
    }
    const [inside, outside] = ['inside', 'outside'].map((place) =>
      fields.map(({ way, name }) => way[place](name)).join('\n'),
    )
    form.view = `{{#formFor id="form" novalidate=true}}${inside}<button id="save">Save</button>{{/formFor}}${outside}`
    return form
  })

const SWITCH = `customElements.define('x-switch', class extends HTMLElement {
  static formAssociated = true
  internals = this.attachInternals()
  connectedCallback() { this.internals.setFormValue(this.hasAttribute('checked') ? 'on' : null) }
  click() { this.toggleAttribute('checked'); this.connectedCallback() }
})`

export const FILES = {
  ...Object.fromEntries(
    FORMS.flatMap(({ view }, index) => [
      [
        `src/commands/View${index}Command.js`,
        `import { FORMS } from '${import.meta.url}'\nexport default FORMS[${index}].Command`,
      ],
      [`views/view${index}.hbs`, view],
    ]),
  ),
  'src/commands/OtherCommand.js': `import { FrontCommand } from 'front-command'
    export default class extends FrontCommand.with({ methods: ['POST'] }) { process() { return this.text('') } }`,
  'views/layouts/main.hbs': `<!doctype html><link rel="icon" href="data:,"><script>${SWITCH}</script><form id="other"></form>{{{body}}}`,
  'views/partials/field.hbs': '{{inputFor name}}',
  'views/partials/secret.hbs': '<input type="password" name="{{name}}">',
}
