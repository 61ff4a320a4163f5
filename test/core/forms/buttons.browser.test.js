// The samples of docs/guides/forms/form-buttons.md in Chromium: without a script, and under htmx 2, htmx 4 and Turbo.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { startApp } from '../../support/app.js'
import { fileNeeds } from '../../support/backends.js'
import { accessibilityFindings, openPage } from '../../support/browser.js'
import { REPO } from '../../support/folder.js'
import { markupUnder, samples } from '../../support/samples.js'

fileNeeds('Chromium')

const SAMPLES = samples(
  'form-buttons.md',
  ...['Invite', 'SaveDraft', 'WritePost', 'Archive', 'order/Address', 'order/Confirm'].map(
    (name) => `src/commands/${name}Command.ts`,
  ),
  'src/commands/PostPage.ts',
  ...['invite', 'write-post', 'letters', 'order-address', 'order-confirm'].map((name) => `views/${name}.hbs`),
)
const script = (path) => readFileSync(join(REPO, 'node_modules', path))
const setUp = (heading) => markupUnder('htmx.md', heading)[0]

/** The same forms as parts that htmx swaps. */
const inPlace = (view, command) =>
  `{{#fragment "form"}}${SAMPLES[view].replace('{{#formFor}}', `{{#formFor hx-post=(urlFor "${command}") hx-swap="outerHTML"}}<p>{{@flash.notice}}</p>`)}{{/fragment}}`
const withFragment = (file) => SAMPLES[file].replace('  form: ', "  fragment: 'form',\n  form: ")
const IN_PLACE = {
  'views/invite.hbs': inPlace('views/invite.hbs', 'Invite'),
  'views/write-post.hbs': inPlace('views/write-post.hbs', 'WritePost'),
  'src/commands/InviteCommand.ts': withFragment('src/commands/InviteCommand.ts'),
  'src/commands/WritePostCommand.ts': withFragment('src/commands/WritePostCommand.ts'),
}
const htmx2 = { 'public/vendor/htmx.js': script('htmx2/dist/htmx.min.js') }
const htmx4 = { 'public/vendor/htmx.js': script('htmx.org/dist/htmx.min.js') }

const WAYS = {
  'without a script': {},
  "with the application's own markup": {
    files: samples('form-fields.md', 'views/partials/forms/field.hbs', 'views/partials/forms/summary.hbs'),
  },
  'under htmx 2': { head: setUp('htmx 2'), files: { ...htmx2, ...IN_PLACE } },
  'under htmx 4': { head: setUp('htmx 4'), files: { ...htmx4, ...IN_PLACE } },
  'boosted by htmx 2': { head: setUp('htmx 2'), body: 'hx-boost="true"', files: htmx2 },
  'under Turbo': {
    head: setUp('Turbo'),
    files: { 'public/vendor/turbo.js': script('@hotwired/turbo/dist/turbo.es2017-umd.js') },
  },
}

async function start(t, { head = '', body = '', files }) {
  const layout = `<!doctype html><html lang="en"><head><title>Forms</title><link rel="icon" href="data:,">${head}</head>
    <body ${body}><main><h1>Forms</h1><p>{{@flash.notice}}</p>{{{body}}}</main></body></html>`
  const { origin } = await startApp(t, {
    files: { ...SAMPLES, ...files, 'views/layouts/main.hbs': layout },
    securityHeaders: false,
  })
  const { page, complaints } = await openPage(t, origin)
  const press = (name) => page.getByRole('button', { name, exact: true }).first().click()
  const sees = (text) => page.getByText(text).first().waitFor()
  return { page, complaints, press, sees }
}

for (const [name, way] of Object.entries(WAYS)) {
  t.test(name, async (t) => {
    const { page, complaints, press, sees } = await start(t, way)
    const names = page.getByLabel('Name')
    await page.goto('/invite')
    await page.evaluate('window.isSameDocument = true')
    await press('Add a guest')
    await page.locator('[name="guests[1].name"]:focus').waitFor()
    await page.keyboard.type('Bob')
    await press('Add a guest')
    await page.locator('[name="guests[2].name"]:focus').waitFor()
    await page.keyboard.type('Cy')
    t.strictSame([await accessibilityFindings(page), await page.getByRole('alert').count()], [[], 0])
    await press('Remove this guest')
    await names.nth(2).waitFor({ state: 'detached' })
    await page.locator('button:focus', { hasText: 'Add a guest' }).waitFor()
    await names.first().press('Enter')
    await sees('Invited: Bob, Cy')
    t.equal(
      await page.evaluate('window.isSameDocument === true'),
      way.head !== undefined,
      'the library made the requests',
    )

    await page.goto('/write-post')
    await page.getByLabel('Body').fill('Too short to publish')
    await press('Save draft')
    await sees('The draft was saved.')
    t.strictSame(
      [await page.getByLabel('Body').inputValue(), await page.getByRole('heading').count()],
      ['Too short to publish', 1],
    )
    await page.getByLabel('Title').fill('Enter publishes')
    await page.getByLabel('Body').fill('x'.repeat(100))
    const [request] = await Promise.all([
      page.waitForRequest((sent) => sent.method() === 'POST'),
      page.getByLabel('Title').press('Enter'),
    ])
    t.strictSame([new URL(request.url()).pathname, complaints], ['/write-post', []])
  })
}

t.test('a bulk action, and a wizard', async (t) => {
  const { page, press, sees } = await start(t, {})
  await page.goto('/archive')
  await press('Archive')
  await sees('Tick at least one letter.')
  await page.getByLabel('From Bob').check()
  await press('Archive')
  await sees('Archived: 2')

  await page.goto('/order/address')
  await page.getByLabel('Street').fill('High St')
  await press('Next')
  await page.getByRole('link', { name: 'Back' }).click()
  t.equal(await page.getByLabel('Street').inputValue(), 'High St')
  await press('Next')
  await page.getByLabel('I accept the terms').check()
  await press('Order')
  await sees('It is on its way to High St.')
})
