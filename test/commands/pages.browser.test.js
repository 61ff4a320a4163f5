import { readFileSync } from 'node:fs'
import t from 'tap'
import { fileNeeds, needs } from '../support/backends.js'
import { csvFile, manyBooks, newShelf, PASSWORD, PNG, shelf, startShelf } from '../support/bookshelf.js'
import { accessibilityFindings, openPage } from '../support/browser.js'
import { long } from '../support/long.js'
import { until } from '../support/visitor.js'

fileNeeds('Chromium')

const SCREENS = {
  desktop: { viewport: { width: 1200, height: 800 }, colorScheme: 'light' },
  phone: { viewport: { width: 360, height: 740 }, colorScheme: 'dark' },
}

for (const [screen, options] of Object.entries(SCREENS)) {
  t.test(
    `a walk through the bookshelf on a ${screen}`,
    (screen === 'phone' ? long : needs)('Chromium'),
    async (t) => {
      const server = await startShelf(t, newShelf(), screen === 'phone' ? ['--base-path', '/club'] : [])
      const { page, complaints } = await openPage(t, server.url, options)
      const press = (name) => page.getByRole('main').getByRole('button', { name }).click()
      const follow = (name) => page.getByRole('link', { name, exact: true }).click()
      const fill = (label, value) => page.getByLabel(label, { exact: true }).fill(value)
      async function arrive(name, text) {
        await page.getByText(text).first().waitFor()
        await page.waitForLoadState()
        t.strictSame(await accessibilityFindings(page), [], `${name} is accessible`)
        t.ok(
          await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
          `${name} fits the screen`,
        )
        if (process.env.SCREENSHOTS)
          await page.screenshot({ path: `${process.env.SCREENSHOTS}/${screen}-${name}.png` })
      }

      await page.goto('')
      await arrive('home', 'Recently added')
      await shelf(server.env, ['import', csvFile('title,author\nJust in,Someone')])
      await t.resolves(page.getByRole('link', { name: 'Just in' }).waitFor(), 'the list updates by itself')
      await fill('Title, author or ISBN', 'the')
      await arrive('suggestions', 'The Trial')
      await page.keyboard.press('Enter')
      await arrive('results', 'Export these books')
      await page.getByText('Filter and sort').click()
      await fill('Author', 'nobody')
      await press('Apply')
      await arrive('not-found', 'No book found')

      await page.getByRole('banner').getByText('Add a book').click()
      await arrive('login', 'User name')
      await fill('User name', 'admin')
      await fill('Password', PASSWORD)
      await press('Sign in')
      await arrive('add', 'Add the book')
      await fill('Title', 'Kindred <b>')
      await fill('Author', 'Butler, Octavia')
      await fill('Price', '12.5')
      await page.getByLabel('Cover').setInputFiles({ name: 'cover.png', mimeType: 'image/png', buffer: PNG })
      await press('Add the book')
      await arrive('book', '“Kindred <b>” was added.')
      await page.waitForFunction(() => document.querySelector('img.cover').naturalWidth === 1)

      await follow('Edit')
      await fill('ISBN', '123')
      await fill('Year', '1979')
      await press('Save')
      await arrive('edit', 'This is not an ISBN')
      t.equal(await page.evaluate(() => document.activeElement.className), 'error-summary')
      await fill('ISBN', '0-14-130106-6')
      await press('Save')
      t.match(await page.locator('.facts').innerText(), /1979[^]*12\.50[^]*0141301066/)
      await follow('Delete')
      await arrive('delete', 'cannot be undone')

      await follow('Import')
      await arrive('import', 'Goodreads')
      const cyrillic = Buffer.from(
        '\xca\xed\xe8\xe3\xe0;\xca\xf2\xee;year\n\xc8\xe4\xe8\xee\xf2;\xc0\xed\xed\xe0;soon',
        'latin1',
      )
      await page.getByLabel('CSV file').setInputFiles(csvFile(cyrillic))
      await press('Preview')
      await arrive('preview-refused', 'choose the one whose sample reads right')
      await page.getByLabel('Encoding').selectOption({ label: 'windows-1251: Книга' })
      await press('Update the preview')
      await page.getByText('found are: Книга, Кто, year').waitFor()
      await page.getByLabel('Title', { exact: true }).selectOption({ label: '1. Книга' })
      await page.getByLabel('Author', { exact: true }).selectOption({ label: '2. Кто' })
      await press('Update the preview')
      await arrive('preview', 'This would import 1 book')
      t.match(await page.locator('tbody').innerText(), /Идиот\s+Анна/)
      t.equal((await server.search({ q: 'идиот' })).total, 0, 'a preview stores nothing')
      await press('Import these books')
      await arrive('imported', 'Imported 1 book')
      t.equal((await server.search({ q: 'идиот анна' })).total, 1)
      const [report] = await Promise.all([page.waitForEvent('download'), follow('Download the whole report')])
      t.match(readFileSync(await report.path(), 'utf8'), 'Row 2: “soon” is not a year')

      await follow('Members')
      await arrive('members', 'Add a member')
      await follow('Change role')
      await page.getByLabel('Role').selectOption('Member')
      await press('Save')
      await arrive('role', 'This is the last admin')
      await follow('Password')
      await arrive('password', 'Change your password')

      await follow('Export')
      await arrive('export', 'Download CSV')
      const [download] = await Promise.all([page.waitForEvent('download'), follow('Download CSV')])
      t.match(
        readFileSync(await download.path(), 'utf8'),
        '"Kindred <b>","Butler, Octavia",12.5,1979,"0141301066"',
      )

      await page.getByRole('button', { name: 'Sign out' }).click()
      await page.getByText('You are signed out.').waitFor()
      await page.goto('books/999999')
      await arrive('error', 'There is no such book')
      await page.goto('?command=Order')
      await follow('Español')
      await arrive('unknown', 'Comando desconocido')
      t.strictSame(complaints, [])
    },
  )
}

t.test('by keyboard, without JavaScript', needs('Chromium'), async (t) => {
  const { page } = await openPage(t, (await startShelf(t)).url, { javaScriptEnabled: false })
  await page.goto('')
  for (const key of ['Tab', 'Enter', 'Tab', ...'godel', 'Enter']) await page.keyboard.press(key)
  t.equal(await page.locator('.results h2').innerText(), 'Gödel, Escher, Bach')
})

t.test('with JavaScript', needs('Chromium'), async (t) => {
  const server = await startShelf(t)
  const { page, complaints } = await openPage(t, server.url)

  await t.test('suggestions are chosen by keyboard or by mouse', async (t) => {
    const [box, options] = [page.getByRole('combobox'), page.getByRole('listbox').getByRole('option')]
    await page.goto('')
    await box.pressSequentially('great')
    await until(async () => (await options.count()) === 2)
    await box.press('Escape')
    t.strictSame([await options.count(), await box.inputValue()], [0, 'great'])
    await box.press('ArrowDown')
    await options.first().waitFor()
    for (const key of ['ArrowUp', 'ArrowUp']) await box.press(key)
    t.equal(await box.getAttribute('aria-activedescendant'), await options.first().getAttribute('id'))
    await box.press('Enter')
    await t.resolves(page.getByRole('heading', { name: 'Great Expectations' }).waitFor())

    await box.fill('hobit')
    await options.filter({ hasText: 'The Hobbit' }).click()
    await t.resolves(page.getByRole('heading', { name: 'The Hobbit' }).waitFor())
  })

  await t.test('a long import shows its progress', async (t) => {
    const { sid } = (await server.signIn()).cookies
    await page.context().addCookies([{ name: 'sid', value: sid, url: server.url }])
    await page.goto('admin/import')
    await page.getByLabel('CSV file').setInputFiles(csvFile(manyBooks(25_000)))
    // A page that is being left cannot be asked, so it keeps a note of what it showed.
    await page.locator('.progress').evaluate((status) =>
      new MutationObserver(() => (sessionStorage.shown = status.textContent)).observe(status, {
        subtree: true,
        childList: true,
      }),
    )
    await page.getByRole('button', { name: 'Import at once' }).click({ noWaitAfter: true })
    await page.getByText('Imported 25,000 books').waitFor({ timeout: 120_000 })
    t.match(await page.evaluate(() => sessionStorage.shown), /\d+%: [\d,]+ rows read/)
  })
  t.strictSame(complaints, [])
})
