import t from 'tap'
import { fileNeeds } from '../support/backends.js'
import { importForm, manyBooks, startShelf } from '../support/bookshelf.js'
import { goBack, openPage } from '../support/browser.js'
import { long } from '../support/long.js'
import { gate, until } from '../support/visitor.js'

fileNeeds('Chromium')

const LONG = `title;author;year;price
The Remarkable and Rather Long History of the Lighthouse Keepers of the Northern Isles (Keepers, #12);Wilhelmina Featherstonehaugh-Cholmondeley, Bartholomew Oyelaran;-720;1234.50
Donaudampfschifffahrtsgesellschaftskapitänswitwenrente;Ann Lee;soon;`

const server = await startShelf(t)
const admin = await server.signIn()
await admin.post('/admin/import', importForm(manyBooks(200)))
const report = (await admin.post('/admin/import', importForm(LONG))).headers.location
const preview = (await admin.post('/admin/import', importForm(LONG.replace('The', 'A'), ['preview', 'true'])))
  .headers.location

const PAGES = {
  home: '/',
  results: '/search?sort=newest&size=3',
  pager: '/search?page=10&size=2',
  'past-the-end': '/search?page=99',
  filtered: '/search?q=hobit&title=zzz',
  book: '/books/237',
  add: '/add-book',
  edit: '/books/237/edit',
  delete: '/books/238/delete',
  export: '/export?q=hobit',
  import: '/admin/import',
  preview,
  report,
  members: '/admin/members',
  role: '/admin/members/1/role',
  remove: '/admin/members/1/remove',
  password: '/password',
  login: '/login',
  error: '/books/999',
}

/** Runs in the page. A cover's lettering and a hidden heading are no text to read, and an input scrolls by nature. */
function unreadable() {
  const found = document.documentElement.scrollWidth > innerWidth ? ['the page scrolls sideways'] : []
  for (const element of document.body.querySelectorAll(
    ':not(.cover, thead, thead *, input, select, .skip)',
  )) {
    if (!element.checkVisibility()) continue
    const { right, width, height } = element.getBoundingClientRect()
    const { overflow } = getComputedStyle(element)
    const overflows =
      element.scrollWidth > element.clientWidth + 1 || element.scrollHeight > element.clientHeight + 1
    const isColumnOfLetters =
      element.children.length === 0 && element.textContent.length > 5 && width < 45 && height > 60
    if (right > innerWidth + 1 || (overflow !== 'visible' && overflows) || isColumnOfLetters)
      found.push(element.outerHTML.slice(0, 100))
  }
  return found
}

t.test('no page cuts text off or scrolls sideways on a phone', long(), async (t) => {
  const { page, complaints } = await openPage(t, server.url)
  await page.context().addCookies([{ name: 'sid', value: admin.cookies.sid, url: server.url }])
  async function look(name) {
    for (const width of [320, 390]) {
      await page.setViewportSize({ width, height: 700 })
      t.strictSame(await page.evaluate(unreadable), [], `${name} at ${width} px`)
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: `${process.env.SCREENSHOTS}/${width}-${name}.png`, fullPage: true })
    }
  }
  for (const language of ['en', 'es']) {
    await page.goto(`/?lang=${language}`)
    await page.getByRole('combobox').fill('remarkable')
    await page.getByRole('option').waitFor()
    await look(`${language}-suggestions`)
    for (const [name, path] of Object.entries(PAGES)) {
      await page.goto(path)
      await look(`${language}-${name}`)
    }
  }
  t.strictSame(complaints, [])
})

t.test('the search box', async (t) => {
  const { page, complaints } = await openPage(t, server.url)
  const [box, options] = [
    page.locator('[name=q][type=search]'),
    page.getByRole('listbox').getByRole('option'),
  ]

  await t.test(
    'keeps the chosen row when an answer comes late, and shows no old list when one fails',
    async (t) => {
      await page.goto('/?only=x')
      await box.fill('great')
      await until(async () => (await options.count()) === 2)
      const [asked, late] = [gate(), gate()]
      await page.route(/suggest\?/, (route) => (asked.open(), late.then(() => route.continue())), {
        times: 1,
      })
      await box.fill('great gatsby')
      await asked
      for (const key of ['ArrowDown', 'ArrowDown']) await box.press(key)
      late.open()
      await until(async () => (await options.count()) === 1)
      t.match(await page.locator('[aria-selected=true]').innerText(), 'The Great Gatsby')
      t.strictSame(complaints, [])

      await page.route(/suggest\?/, (route) => route.abort(), { times: 1 })
      await box.fill('dune')
      t.ok(await until(async () => (await options.count()) === 0))
    },
  )

  await t.test('shows the search of the list below it after Back', async (t) => {
    await page.goto('/search?q=hobbit')
    await box.fill('dune')
    await Promise.all([page.waitForEvent('load'), box.press('Enter')])
    await goBack(page)
    t.equal(await page.evaluate(() => document.querySelector('.search-box').q.value), 'hobbit')
  })
})
