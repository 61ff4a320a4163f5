// Three rules, on generated templates. SEED and RUNS try others.
import { inspect, isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import { createTestClient } from 'front-command/testing'
import t from 'tap'
import { project } from '../../support/folder.js'
import { digestOf, forge, manifestIn, readManifest } from './editing.js'
import { FILES, FORMS, nested, PIN } from './generated-views.js'

// Two applications share nothing but the records, as two processes would.
const root = project(FILES)
const [one, two] = [await createTestClient({ root }), await createTestClient({ root })]
t.teardown(() => Promise.all([one.close(), two.close()]))

const recordOf = (form, changed) =>
  nested(form.fields, (field) => (field === changed ? field.changed : field.value))

/** The test client has no custom elements, so their values are given. */
function valuesFor(form, changed) {
  const given = form.fields.filter((field) => field === changed || field.isSecret || field.way.isCustom)
  const valueOf = (field) => (field === changed ? field.changed : field.value)
  return Object.fromEntries(
    given.map((field) => [field.name, field.way.isCustom && !valueOf(field) ? [] : valueOf(field)]),
  )
}

t.test("Save changes one field or none, and keeps someone else's change of another", async (t) => {
  const failures = []
  for (const form of FORMS) {
    const editable = form.fields.filter(({ way, isSecret }) => way.isControl && !isSecret)
    for (const changed of [undefined, ...editable]) {
      form.record = recordOf(form)
      const page = await one.get(form.url)
      const theirs = form.fields.find(
        (field) => field !== changed && !field.isSecret && (form.merge || !field.way.isControl),
      )
      form.record = recordOf(form, theirs)
      form.received = undefined
      const { errors, error } = await page.submit(valuesFor(form, changed), { form: 'form', force: true })
      const expected = nested(form.fields, (field) =>
        [changed, theirs].includes(field) ? field.changed : field.value,
      )
      if (!isDeepStrictEqual(form.received, expected)) {
        failures.push(
          inspect({ view: form.view, expected, received: form.received, errors, error }, { depth: null }),
        )
      }
    }
  }
  t.strictSame(failures.slice(0, 3), [], `${FORMS.length} templates`)
})

t.test('nothing that a client sends gets a stored PIN filled in, or told', async (t) => {
  const leaks = []
  for (const [index, form] of FORMS.entries()) {
    form.record = recordOf(form)
    const page = await one.get(form.url)
    const real = readManifest(manifestIn(page))
    const { name } = form.pin
    const spelling = fc.constantFrom(name, name.replace(/\.(\w+)/, '[$1]'), `${name}[]`, name.split('.')[0])
    const kind = fc.constantFrom('text', 'day', 'checkbox', 'markedCheckbox', 'hidden', 'rows')
    const claims = fc.array(fc.tuple(spelling, kind), { maxLength: 2 })
    const manifest = fc
      .record({
        kept: fc.subarray(real.controls.filter(([pattern]) => pattern !== name)),
        added: claims,
        dormant: claims,
        shown: fc.constantFrom(
          [],
          ...['["x"]', '', `["${PIN}"]`].map((text) => [[name, digestOf(`${name} ${text}`)]]),
        ),
        isComplete: fc.boolean(),
      })
      .map(({ kept, added, ...rest }) => forge({ controls: [...kept, ...added], ...rest }))
    const request = fc.record(
      {
        _form: fc.oneof(manifest, fc.constant(manifestIn(page))),
        _disabled: spelling,
        _checkbox: spelling,
        _button: fc.constantFrom(' Other', ` View${index}`),
        [name]: fc.constantFrom('x', ''),
      },
      { requiredKeys: [] },
    )
    const others = Object.fromEntries(form.fields.slice(0, -1).map((field) => [field.name, field.value]))
    for (const [turn, sent] of fc.sample(request, { seed: index, numRuns: 8 }).entries()) {
      form.seen = []
      const answer = await (turn % 2 ? one : two).post(form.url, {
        form: { ...(turn % 4 > 1 && others), ...sent },
      })
      const digests = readManifest(manifestIn(answer) ?? forge({})).shown ?? []
      const isDigestNew = ([, digest]) =>
        digest === digestOf(`${name} ["${PIN}"]`) &&
        !(sent._form && JSON.stringify(readManifest(sent._form)).includes(digest))
      if (
        answer.error ||
        (JSON.stringify(form.seen) + answer.text).includes(PIN) ||
        digests.some(isDigestNew)
      ) {
        leaks.push(inspect({ view: form.view, sent, seen: form.seen, error: answer.error }, { depth: null }))
      }
    }

    form.record = nested(form.fields, (field) => (field.isSecret ? 'another' : field.value))
    if ((await one.get(form.url)).text !== page.text) leaks.push(`The page depends on the PIN: ${form.view}`)
  }
  t.strictSame(leaks.slice(0, 3), [], `${FORMS.length * 8} requests`)
})
