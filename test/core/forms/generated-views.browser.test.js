// A control is what a browser takes for one. And two people edit one list at once.
import { inspect, isDeepStrictEqual } from 'node:util'
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { fileNeeds } from '../../support/backends.js'
import { inBothBrowsers } from '../../support/both-browsers.js'
import { runs } from '../../support/long.js'
import { FILES, FORMS, nested, PIN } from './generated-views.js'

fileNeeds('Chromium', 'Firefox')

const party = { guests: [] }
const guests = z.array(z.object({ id: z.int().optional(), name: z.string() }))
const on = z.boolean()
const flags = { inFieldset: true, inTemplate: true, asleep: true }
const saves = (view, input, record, merge) =>
  command(
    { form: { view, merge }, input: z.object(input), load: () => record },
    (self) => (Object.assign(record, self.input), self.text('Saved')),
  )

const { origin } = await startApp(t, {
  securityHeaders: false,
  fastify: { pluginTimeout: 0 },
  commands: {
    Party: saves('party', { guests }, party, true),
    Flags: saves('flags', { inFieldset: on, inTemplate: on, asleep: on }, flags),
  },
  files: {
    ...FILES,
    'views/party.hbs':
      '{{#formFor}}{{#rowsFor "guests"}}{{inputFor "name"}}{{removeRow}}{{/rowsFor}}{{addRow "guests"}}<button id="save">Save</button>{{/formFor}}',
    'views/flags.hbs': `{{#formFor}}<fieldset disabled>{{inputFor "inFieldset"}}</fieldset><template><input type="checkbox" name="inTemplate" checked></template>
      <fieldset disabled>{{inputFor "asleep"}}</fieldset><button id="save">Save</button>{{/formFor}}`,
  },
})

inBothBrowsers(t, 'each control that can be changed changes its field, and no other', async (t, { open }) => {
  const tab = await open(`${origin}/flags`)
  const failures = []
  for (const form of FORMS.slice(0, runs(8, 60))) {
    form.record = nested(form.fields, ({ value }) => value)
    form.received = undefined
    await tab.goto(form.url)
    const changed = await tab.page.evaluate(
      (pinName, pin) =>
        [...document.getElementById('form').elements]
          .filter(
            (control) =>
              control.getAttribute('name') && control.type !== 'hidden' && !control.matches(':disabled'),
          )
          .map((control) => {
            const name = control.getAttribute('name')
            if (control.type === 'checkbox' || control.localName === 'x-switch') control.click()
            else control.value = name === pinName ? pin : 'Changed'
            return name
          }),
      form.pin.name,
      PIN,
    )
    await tab.follow('#save')
    const controls = form.fields.filter(({ way }) => way.isControl).map(({ name }) => name)
    const expected = nested(form.fields, (field) =>
      field.way.isControl && !field.isSecret ? field.changed : field.value,
    )
    if (!isDeepStrictEqual([form.received, changed.sort()], [expected, controls.sort()])) {
      failures.push(inspect({ view: form.view, changed, expected, received: form.received }, { depth: null }))
    }
  }
  t.strictSame(failures.slice(0, 3), [])
})

inBothBrowsers(t, 'a checkbox that a script brings to life can be unticked', async (t, { open }) => {
  Object.assign(flags, { inFieldset: true, inTemplate: true })
  const tab = await open(`${origin}/flags`)
  await tab.page.evaluate(() => {
    const [fieldset, template] = document.querySelectorAll('fieldset, template')
    fieldset.disabled = false
    template.after(template.content)
    for (const name of ['inFieldset', 'inTemplate']) document.getElementsByName(name)[0].click()
  })
  await tab.follow('#save')
  t.strictSame(flags, { inFieldset: false, inTemplate: false, asleep: true })
})

inBothBrowsers(t, 'two people edit one list', async (t, { open }) => {
  party.guests = ['Ann', 'Bob', 'Cy'].map((name, index) => ({ id: index + 1, name }))
  const [mine, theirs] = [await open(`${origin}/party`), await open(`${origin}/party`)]
  await theirs.follow('.remove-row')
  await theirs.type('guests[1].name', 'Cyril')
  await theirs.follow('#save')
  await mine.follow('.add-row')
  await mine.type('guests[3].name', 'Dee')
  await mine.type('guests[1].name', 'Bobby')
  await mine.type('guests[2].name', 'Cyrus')
  t.match(await mine.follow('#save'), { status: 409 })
  t.match(await mine.text('#field-guests-2-name-error'), 'Their version: Cyril')
  await mine.follow('#save')
  t.strictSame(party.guests, [{ id: 2, name: 'Bobby' }, { id: 3, name: 'Cyrus' }, { name: 'Dee' }])
})
