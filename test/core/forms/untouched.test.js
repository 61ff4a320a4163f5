// Open and Save changes nothing, and a change of one control changes only its field. SEED and RUNS try other schemas.
import { inspect, isDeepStrictEqual } from 'node:util'
import { createTestClient } from 'front-command/testing'
import t from 'tap'
import { joinName } from '../../../dist/core/input/field-names.js'
import { fillForm } from '../../../dist/testing/html-form.js'
import { startApp } from '../../support/app.js'
import { needs } from '../../support/backends.js'
import { openPage } from '../../support/browser.js'
import { project } from '../../support/folder.js'
import { FILES, FORMS, received } from './generated-records.js'

const VISITORS = ['lang=en&zone=UTC', 'lang=de&zone=Europe/Berlin', 'lang=ar-EG&zone=Pacific/Chatham']
const timeZone = ({ request }) => request.query.zone

const UNTOUCHED = FORMS.flatMap(({ records }, index) =>
  records.map((record, sample) => ({
    index,
    record,
    expected: record,
    url: `/form/${index}/${sample}?${VISITORS[sample]}`,
  })),
)

function changed(value, [key, ...deeper], to) {
  if (key === undefined) return to
  return Object.assign(Array.isArray(value) ? [...value] : { ...value }, {
    [key]: changed(value[key], deeper, to),
  })
}

/** Up to two edits of each record. */
const EDITED = UNTOUCHED.flatMap((one, n) => {
  const all = FORMS[one.index].edits(one.record)
  return [...new Set([all[0], all[n % all.length]])].map(({ path, typed, value }) => ({
    ...one,
    name: joinName(path),
    typed,
    expected: changed(one.record, path, value),
  }))
})

/** The cases in which the command got something else, after `send` has opened and sent each form. */
async function failuresOf(cases, send) {
  const failures = []
  for (const one of cases) {
    received[one.index] = undefined
    const errors = await send(one)
    const input = received[one.index]
    if (!isDeepStrictEqual(input, one.expected)) {
      failures.push(inspect({ ...one, input, errors, view: FORMS[one.index].view }, { depth: null }))
    }
  }
  return failures.slice(0, 5)
}

const valuesOf = ({ name, typed }) => (name ? { [name]: typed } : {})

t.test('through the test client', async (t) => {
  const client = await createTestClient({ root: project(FILES), timeZone })
  t.teardown(() => client.close())
  async function send(one) {
    const form = await client.get(one.url)
    const { errors, error } = form.error ? form : await form.submit(valuesOf(one))
    return error ?? errors
  }
  t.strictSame(await failuresOf(UNTOUCHED, send), [], `${UNTOUCHED.length} untouched forms`)
  t.strictSame(await failuresOf(EDITED, send), [], `${EDITED.length} forms with one change`)
})

t.test('in Chromium, which sends what submit() sends', needs('Chromium'), async (t) => {
  const { origin } = await startApp(t, { files: FILES, timeZone, fastify: { pluginTimeout: 0 } })
  const { page } = await openPage(t, origin)
  const sample = [...UNTOUCHED, ...EDITED].filter((_, index) => index % Number(process.env.EVERY ?? 19) === 0)
  const differences = []
  const failures = await failuresOf(sample, async (one) => {
    const html = await (await page.goto(one.url)).text()
    const control = one.name && page.locator(`[name="${one.name}"]:not([type=hidden])`)
    if (control)
      await (typeof one.typed === 'boolean' ? control.setChecked(one.typed) : control.fill(one.typed))
    const [request] = await Promise.all([
      page.waitForRequest((sent) => sent.method() === 'POST'),
      page.waitForEvent('load'),
      page.click('[name=do]'),
    ])
    const [real, modelled] = [
      request.postData(),
      String(new URLSearchParams(fillForm(html, valuesOf(one)).entries)),
    ]
    if (real !== modelled) differences.push({ url: one.url, real, modelled })
    return page.locator('.error-summary li').allTextContents()
  })
  t.strictSame(failures, [], `${sample.length} forms`)
  t.strictSame(differences, [])
})
