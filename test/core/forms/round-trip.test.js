// A form that is sent untouched gives the values that it was made from. SEED and RUNS try other schemas.
import { inspect, isDeepStrictEqual } from 'node:util'
import { createTestClient } from 'front-command/testing'
import t from 'tap'
import { startApp } from '../../support/app.js'
import { needs } from '../../support/backends.js'
import { openPage } from '../../support/browser.js'
import { project } from '../../support/folder.js'
import { FILES, FORMS, received } from './generated-forms.js'

const CASES = FORMS.flatMap(({ values }, index) =>
  values.map((value, sample) => ({
    index,
    value,
    url: `/form/${index}/${sample}?lang=${sample === 1 ? 'es' : 'en'}`,
  })),
)

function withoutReturns(value) {
  if (typeof value === 'string') return value.replaceAll('\r\n', '\n')
  if (Array.isArray(value)) return value.map(withoutReturns)
  if (value?.constructor !== Object) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withoutReturns(item)]))
}

/** The cases whose values came back changed, after `send` has opened and sent each form. */
async function changedBy(cases, send, asCompared = (value) => value) {
  const changed = []
  for (const { index, value, url } of cases) {
    received[index] = undefined
    const errors = await send(url)
    const after = received[index]
    if (!isDeepStrictEqual(asCompared(after), asCompared(value)))
      changed.push(inspect({ url, value, after, errors }, { depth: null }))
  }
  return changed
}

t.test("in the test client's model of a browser", async (t) => {
  const client = await createTestClient({ root: project(FILES) })
  t.teardown(() => client.close())
  const send = async (url) => {
    const { errors, error } = await (await client.get(url)).submit()
    return error ?? errors
  }
  // The one difference that is meant: it sends a line break as a test would write it.
  const changed = await changedBy(CASES, send, withoutReturns)
  t.strictSame(changed, [], `${CASES.length} forms`)
})

t.test('in Chromium, for a sample', needs('Chromium'), async (t) => {
  const { origin } = await startApp(t, { files: FILES })
  const { page } = await openPage(t, origin)
  const sample = CASES.filter((_, index) => index % Number(process.env.EVERY ?? 13) === 0)
  const changed = await changedBy(sample, async (url) => {
    await page.goto(url)
    await Promise.all([page.waitForEvent('load'), page.evaluate('document.forms[0].submit()')])
    return page.locator('.error-summary li').allTextContents()
  })
  t.strictSame(changed, [], `${sample.length} forms`)
})
