// What only a real browser does to a form: it filters keys, cuts pasted text, and refills controls after Back.
import { chromium } from 'playwright-core'
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { fileNeeds, PROGRAMS } from '../../support/backends.js'
import { goBack, openPage } from '../../support/browser.js'
import { until } from '../../support/visitor.js'

fileNeeds('Chromium')

const saved = []
const book = { title: 'Emma', price: 1, year: 1815 }
const input = z.object({
  title: z.string().min(1).max(20),
  price: z.number().optional(),
  year: z.int().optional(),
})
const edit = (once) =>
  command(
    { form: { view: 'form', merge: true }, once, input, load: () => book },
    (self) => (Object.assign(book, self.input), self.redirect('Done')),
  )
const { origin } = await startApp(t, {
  files: {
    'views/form.hbs':
      '{{#formFor}}{{inputFor "title"}}{{inputFor "price"}}{{inputFor "year"}}<button>Save</button>{{/formFor}}<a href="/done">Away</a>',
    'views/done.hbs': 'Done',
    'locales/en.json': '{}',
    'locales/de.json': '{}',
  },
  commands: {
    Add: command(
      { form: 'form', once: true, input },
      (self) => (saved.push(self.input), self.redirect('Done')),
    ),
    Edit: edit(false),
    EditOnce: edit(true),
    Done: command({}, (self) => self.forward('done')),
  },
})

async function save(page) {
  const [response] = await Promise.all([
    page.waitForResponse((one) => one.request().method() === 'POST'),
    page.waitForEvent('load'),
    page.click('button'),
  ])
  return response.status()
}

t.test('keys and pasted text', async (t) => {
  const { page } = await openPage(t, origin, { locale: 'en-US' })
  await page.goto('/add?lang=de')
  await page.getByLabel('Price').pressSequentially('9,99')
  await page.getByLabel('Year').pressSequentially('1 815')
  await page.getByLabel('Title').focus()
  await page.keyboard.insertText('x'.repeat(22))
  t.strictSame([await save(page), await page.getByLabel('Title').inputValue()], [422, 'x'.repeat(22)])
  await page.getByLabel('Title').fill('Emma')
  await save(page)
  t.strictSame(saved.splice(0), [{ title: 'Emma', price: 9.99, year: 1815 }])
})

async function withoutCache(t) {
  // Playwright turns the back/forward cache off.
  const browser = await chromium.launch({
    executablePath: PROGRAMS.Chromium,
    args: ['--disable-gpu', '--disable-quic'],
  })
  t.teardown(() => browser.close())
  const page = await browser.newPage({ baseURL: origin })
  page.setDefaultTimeout(120_000)
  return { page, back: () => page.goBack() }
}

async function withCache(t) {
  const { page } = await openPage(t, origin)
  return { page, back: () => goBack(page) }
}

for (const [name, open] of Object.entries({ off: withoutCache, on: withCache })) {
  t.test(`Back, with the back/forward cache ${name}`, async (t) => {
    const { page, back } = await open(t)
    // Playwright's locators do not follow a page out of that cache.
    const valueOf = (field) => page.evaluate(`document.forms[0].elements.${field}.value`)
    async function sendAgain(change = '') {
      await page.evaluate(`window.isOld = true; ${change}; document.forms[0].requestSubmit()`)
      // A form that has come back empty is stopped by the browser itself.
      const hasEnded =
        'window.isOld ? !document.forms[0].checkValidity() : document.readyState === "complete"'
      await until(() => page.evaluate(hasEnded).catch(() => false), 120_000)
    }

    await page.goto('/add')
    await page.getByLabel('Title').fill('Unsent')
    await page.click('a')
    await page.waitForURL('/done')
    await back()
    t.equal(await valueOf('title'), 'Unsent', 'an unsent form keeps its text')

    for (const title of ['First', 'Second']) {
      await page.goto('/add')
      await page.getByLabel('Title').fill(title)
      await save(page)
      await back()
      await sendAgain()
    }
    t.strictSame(saved.splice(0), [{ title: 'First' }, { title: 'Second' }], 'a sent one makes no duplicate')

    for (const path of ['/edit', '/edit-once']) {
      book.price = 1
      await page.goto(path)
      await page.getByLabel('Price').fill('3.33')
      await save(page)
      book.price = 44.44
      await back()
      await sendAgain('document.forms[0].elements.year.value = 1816')
      t.equal(book.price, 44.44, `${path} erases no later edit`)
    }
  })
}
