// In any order of presses, what was typed is stored once, or is shown again with the reason.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { fillForm } from '../../../dist/testing/html-form.js'
import { runs } from '../../support/long.js'
import { clientWith } from './editing.js'
import { firstInvoice, invoiceCommands, invoiceViews, REGIONS } from './invoice.js'

const site = {}

const step = fc.record(
  {
    title: fc.constantFrom('Mine', 'Also mine', '', 'A title that is far too long'),
    country: fc.constantFrom('de', 'fr'),
    price: fc.constantFrom('7.50', '8.00', 'much'),
    scan: fc.constantFrom('one', 'two'),
    theirs: fc.constantFrom('note', 'title', 'line'),
    mishap: fc.constantFrom('double click', 'ended sign-in'),
    button: fc.constantFrom('Issue', 'Save draft', 'Add', 'Remove', 'Show its regions'),
  },
  { requiredKeys: ['button'] },
)

const textsIn = (page, values) =>
  Object.fromEntries(fillForm(page.text, values).entries.filter(([name]) => /^(?!_|scan)/.test(name)))
const pricesIn = (texts) => Object.keys(texts).filter((name) => name.endsWith('.price'))
const CHANGES = {
  note: (turn) => ({ note: `Theirs ${turn}` }),
  title: (turn) => ({ title: `Theirs ${turn}` }),
  line: (turn) => ({ lines: [{ id: 100 + turn, productId: 2, price: 1000 + turn }, ...site.invoice.lines] }),
}

/** What a person types before a press. They fill in what is empty in a row, and choose a region that is offered. */
function typing(page, { title, country, price, scan }) {
  const shown = textsIn(page, {})
  const values = {
    ...(title !== undefined && { title }),
    ...(country && { country }),
    ...(scan && { scan: new File([scan], 'scan.txt') }),
  }
  for (const [name, text] of Object.entries(shown))
    if (name.startsWith('lines') && text === '') values[name] = '2'
  if (price && pricesIn(shown).length > 0) values[pricesIn(shown).at(-1)] = price
  if (!shown.region) values.region = REGIONS[shown.country][0]
  return values
}

const property = fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 6 }), async (steps) => {
  // A server has room for only so many drafts.
  const client = await clientWith(t, invoiceCommands(site), invoiceViews(), { auth: { login: 'Login' } })
  Object.assign(site, { invoice: firstInvoice(), saves: [] })
  let page = await client.signInAs({ id: '1' }).get('/issue')
  let [opened, chosenScan] = [textsIn(page, {}), undefined]
  for (const [turn, { theirs, mishap, button, ...typed }] of steps.entries()) {
    if (button === 'Remove' && !page.text.includes('remove-row')) continue
    const values = typing(page, typed)
    const texts = textsIn(page, values)
    chosenScan = typed.scan ?? chosenScan
    if (theirs) Object.assign(site.invoice, CHANGES[theirs](turn))
    const [before, saves] = [site.invoice, site.saves.length]

    if (mishap === 'ended sign-in') {
      client.signInAs(undefined)
      await (await page.submit(values, { button })).submit()
      page = await client.signInAs({ id: '1' }).get('/issue')
      assert.match(page.text, /typed before you signed in/)
      if (chosenScan) assert.match(page.text, /Choose the file again/)
      chosenScan = undefined
    } else {
      const presses = Array.from({ length: mishap ? 2 : 1 }, () => page.submit(values, { button }))
      page = (await Promise.all(presses)).at(-1)
    }
    assert.ok(
      page.view === 'invoice' && site.saves.length - saves <= 1,
      `${page.status} ${page.error?.stack}`,
    )

    if (site.saves.length > saves) {
      const { title, note, country, region, lines, scanned } = site.invoice
      assert.equal(site.saves.at(-1), button === 'Issue' ? 'issue' : 'draft')
      assert.deepEqual([note, country, region], [before.note, texts.country, texts.region])
      assert.ok(REGIONS[country].includes(region))
      if (texts.title !== opened.title) assert.equal(title, texts.title)
      assert.equal(scanned, chosenScan ?? before.scanned)
      const added = before.lines.filter(
        ({ price }) => price >= 1000 && !Object.values(opened).includes(price.toFixed(2)),
      )
      const expected = [
        ...added.map(({ price }) => price),
        ...pricesIn(texts).map((name) => Number(texts[name])),
      ]
      assert.deepEqual(
        lines.map(({ price }) => price),
        expected,
      )
      ;[opened, chosenScan] = [textsIn(page, {}), undefined]
    } else {
      const again = textsIn(page, {})
      const prices = pricesIn(texts).map((name) => texts[name])
      if (mishap !== 'ended sign-in' && button === 'Remove') prices.shift()
      if (mishap !== 'ended sign-in' && button === 'Add') prices.push('')
      // A form with choices comes back with a colleague's value in a field that this person has left alone.
      const showsTheirs = texts.title === opened.title && again.title === site.invoice.title
      if (showsTheirs) opened = { ...opened, title: again.title }
      assert.deepEqual(
        [again.title, again.country, pricesIn(again).map((name) => again[name])],
        [showsTheirs ? site.invoice.title : texts.title, texts.country, prices],
      )
      assert.equal(again.region, REGIONS[texts.country].includes(texts.region) ? texts.region : '')
      assert.equal(/>Keep scan.txt/.test(page.text), chosenScan !== undefined)
      const isSave = mishap !== 'ended sign-in' && ['Issue', 'Save draft'].includes(button)
      assert.equal(page.text.includes('error-summary'), isSave)
    }
  }
})

t.test('in any order of presses, nothing is lost', (t) =>
  t.resolves(
    fc.assert(property, {
      seed: Number(process.env.SEED ?? 32),
      numRuns: runs(40, 600),
      includeErrorInReport: true,
    }),
  ),
)
