// The form of invoice.js in Chromium: with scripts off, under htmx and under Turbo.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { startApp } from '../../support/app.js'
import { fileNeeds } from '../../support/backends.js'
import { accessibilityFindings, openPage } from '../../support/browser.js'
import { REPO } from '../../support/folder.js'
import { markupUnder } from '../../support/samples.js'
import { firstInvoice, invoiceCommands, invoiceViews } from './invoice.js'

fileNeeds('Chromium')

const library = (heading, name, path) => ({
  head: markupUnder('htmx.md', heading)[0],
  files: { [`public/vendor/${name}.js`]: readFileSync(join(REPO, 'node_modules', path)) },
})
const IN_PLACE = {
  options: { fragment: 'form' },
  form: 'hx-post="/issue" hx-swap="outerHTML" hx-encoding="multipart/form-data"',
  refresh: 'hx-trigger="click, change from:#field-country"',
}
const WAYS = {
  'with scripts off': { context: { javaScriptEnabled: false } },
  'under htmx 2': { ...library('htmx 2', 'htmx', 'htmx2/dist/htmx.min.js'), ...IN_PLACE },
  'under htmx 4': { ...library('htmx 4', 'htmx', 'htmx.org/dist/htmx.min.js'), ...IN_PLACE },
  'under Turbo': library('Turbo', 'turbo', '@hotwired/turbo/dist/turbo.es2017-umd.js'),
}

for (const [name, way] of Object.entries(WAYS)) {
  t.test(name, async (t) => {
    const site = { invoice: firstInvoice(), saves: [] }
    const views = Object.entries(invoiceViews(way)).map(([view, text]) => [`views/${view}.hbs`, text])
    const layout = `<!doctype html><html lang="en"><head><title>Invoice</title><link rel="icon" href="data:,">${way.head ?? ''}</head>
      <body><main><h1>Invoice</h1>{{{body}}}</main></body></html>`
    const { origin } = await startApp(t, {
      commands: invoiceCommands(site, { ...way.options, access: 'public' }),
      files: { ...Object.fromEntries(views), ...way.files, 'views/layouts/main.hbs': layout },
      securityHeaders: false,
    })
    const { page } = await openPage(t, origin, way.context)
    const press = (label) => page.getByRole('button', { name: label, exact: true }).click()
    const sees = (text) => page.getByText(text).first().waitFor({ state: 'attached' })

    await page.goto('/issue')
    await page
      .getByLabel('Scan', { exact: true })
      .setInputFiles({ name: 'scan.txt', mimeType: 'text/plain', buffer: Buffer.from('Scanned') })
    await page.getByLabel('Country').selectOption('fr')
    if (!way.refresh) await press('Show its regions')
    await sees('Keep scan.txt')
    await page.getByLabel('Region').selectOption('Corsica')
    await press('Add')
    await page.locator('[name="lines[1].productId"]').selectOption('Cake')
    await page.locator('[name="lines[1].price"]').fill('much')
    await page.getByLabel('Title').fill('Mine')
    Object.assign(site.invoice, { title: 'Theirs', note: 'Their note' })
    await press('Save draft')
    await sees('Their version: Theirs')
    await sees('Enter a number.')
    if (!way.context) t.strictSame(await accessibilityFindings(page), [])
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `invoice ${name}.png`), fullPage: true })
    await page.locator('[name="lines[1].price"]').fill('2.5')
    await press('Issue')
    await sees('Done: issue')
    const lines = [
      { id: 1, productId: 1, price: 5 },
      { productId: 2, price: 2.5 },
    ]
    t.strictSame(site, {
      saves: ['issue'],
      invoice: {
        title: 'Mine',
        note: 'Their note',
        country: 'fr',
        region: 'Corsica',
        lines,
        scanned: 'Scanned',
      },
    })
  })
}
