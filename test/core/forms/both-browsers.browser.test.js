// Browsers differ in what they put into a form after Back or a reload, and in what they send for a double click.
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { fileNeeds } from '../../support/backends.js'
import { inBothBrowsers } from '../../support/both-browsers.js'
import { commandFile } from '../../support/folder.js'
import { gate, until } from '../../support/visitor.js'

fileNeeds('Chromium', 'Firefox')

const fields = { title: z.string().min(1).max(20), price: z.number().optional(), year: z.int().optional() }
const input = z.object(fields)
const guestList = z.object({ guests: z.array(z.object({ id: z.int().optional(), name: z.string() })) })

const files = {
  'views/layouts/main.hbs': '<!doctype html><title>Books</title>{{{body}}}<a href="/done">Away</a>',
  'views/book.hbs':
    '{{#formFor}}{{inputFor "title"}}{{inputFor "price"}}{{inputFor "year"}}<button id="save">Save</button>{{/formFor}}',
  'views/party.hbs':
    '{{#formFor}}{{#rowsFor "guests"}}{{inputFor "name"}}{{/rowsFor}}{{addRow "guests"}}<button id="save">Save</button>{{/formFor}}',
  'views/done.hbs': '<h1>Done</h1>{{#formFor "Logout"}}<button id="leave">Leave</button>{{/formFor}}',
  'views/login.hbs': '<h1>Sign in</h1>{{#formFor}}<button id="enter">Enter</button>{{/formFor}}',
  'src/commands/LoginCommand.js': commandFile({
    options: "{ form: 'login' }",
    process: 'return this.signIn(1)',
  }),
  'locales/en.json': '{}',
  'locales/de.json': '{}',
}

/** A site of its own for each test. `beforeSaving` may hold a new book up. */
async function startSite(t) {
  const site = {
    added: [],
    book: { title: 'Emma', price: 1, year: 1815 },
    party: {
      guests: [
        { id: 1, name: 'Ann' },
        { id: 2, name: 'Bob' },
      ],
    },
    posts: 0,
    beforeSaving() {},
  }
  const add = (options) =>
    command({ form: 'book', once: true, input, ...options }, async (self) => {
      await site.beforeSaving()
      site.added.push(self.input)
      return self.redirect('Done')
    })
  const edit = (name, options) =>
    command(
      { form: { view: name, merge: true }, input, load: () => site[name], ...options },
      (self) => (Object.assign(site[name], self.input), self.redirect('Done')),
    )
  const { app, origin } = await startApp(t, {
    files,
    auth: { login: 'Login' },
    commands: {
      Add: add(),
      AddGuarded: add({ access: 'user' }),
      Edit: edit('book'),
      EditOnce: edit('book', { once: true }),
      EditGuarded: edit('book', { access: 'user' }),
      Party: edit('party', { input: guestList }),
      PartyOnce: edit('party', { input: guestList, once: true }),
      Done: command({}, (self) => self.forward('done')),
      Logout: command({ methods: ['POST'] }, async (self) => (await self.signOut(), self.redirect('Login'))),
    },
  })
  app.server.on('request', ({ method }) => method === 'POST' && site.posts++)
  return Object.assign(site, { origin })
}

/** Runs the test in each browser, with a tab at this path of a new site. A guarded page is signed in to. */
function at(path, name, test) {
  async function onNewSite(t, { open }) {
    const site = await startSite(t)
    const tab = await open(site.origin + path)
    if (path.endsWith('-guarded')) await tab.follow('#enter')
    await test(t, { tab, site })
  }
  inBothBrowsers(t, `${path}: ${name}`, onNewSite)
}

at('/add?lang=de', 'keys and pasted text arrive whole', async (t, { tab, site }) => {
  await tab.type('price', '9,99')
  await tab.type('year', '1 815')
  await tab.paste('title', 'x'.repeat(22))
  t.match(await tab.follow('#save'), { status: 422 })
  t.equal(await tab.valueOf('title'), 'x'.repeat(22))
  await tab.type('title', 'Émma')
  await tab.follow('#save')
  t.strictSame(site.added, [{ title: 'Émma', price: 9.99, year: 1815 }])
})

// Firefox forgets the text of a page that may not be stored, such as one with a `once` token.
at('/edit', 'Back finds the text of an unsent form', async (t, { tab }) => {
  await tab.type('title', 'Unsent')
  await tab.follow('a')
  await tab.back()
  t.equal(await tab.valueOf('title'), 'Unsent')
})

for (const path of ['/party', '/party-once']) {
  at(path, 'Back finds a form to which a row was added', async (t, { tab }) => {
    await tab.follow('.add-row')
    await tab.type('guests[2].name', 'Cy')
    await tab.follow('a')
    await tab.back()
    t.equal(await tab.valueOf('guests[2].name'), 'Cy')
  })
}

at('/add', 'a sent form makes no duplicate after Back', async (t, { tab, site }) => {
  await tab.type('title', 'First')
  await tab.follow('#save')
  await tab.back()
  // The browser itself stops a form that has come back empty.
  if (await tab.valueOf('title')) await tab.follow('#save')
  t.strictSame(site.added, [{ title: 'First' }])
})

for (const path of ['/edit', '/edit-once', '/edit-guarded']) {
  at(path, 'Save after Back erases no later edit', async (t, { tab, site }) => {
    await tab.type('price', '3.33')
    await tab.follow('#save')
    t.equal(site.book.price, 3.33)
    site.book.price = 44.44
    await tab.back()
    await tab.type('year', '1816')
    await tab.follow('#save')
    t.equal(site.book.price, 44.44)
  })

  at(path, 'Save after a reload erases no edit that was never shown', async (t, { tab, site }) => {
    await tab.type('title', 'Mine')
    site.book.title = 'Theirs'
    await tab.reload()
    await tab.follow('#save')
    t.equal(site.book.title, 'Theirs')
  })
}

at('/party', "a reload puts no text into another's row", async (t, { tab, site }) => {
  await tab.type('guests[1].name', 'Bobby')
  site.party.guests.unshift({ id: 3, name: 'Cy' })
  await tab.reload()
  await tab.follow('#save')
  const others = site.party.guests.filter(({ id }) => id !== 2)
  t.strictSame(others, [
    { id: 3, name: 'Cy' },
    { id: 1, name: 'Ann' },
  ])
})

at('/add', 'a double click saves once, and shows the result', async (t, { tab, site }) => {
  const mayFinish = gate()
  site.beforeSaving = () => mayFinish
  await tab.type('title', 'Twice')
  const button = await tab.middleOf('#save')
  await tab.leaveBy(async () => {
    for (const count of [1, 2]) {
      await tab.page.mouse.click(...button)
      await until(() => site.posts === count)
    }
    mayFinish.open()
  })
  t.strictSame([site.added, await tab.text('h1')], [[{ title: 'Twice' }], 'Done'])
})

at('/edit-guarded', 'Back after a sign-out shows nothing of the form', async (t, { tab }) => {
  await tab.type('title', 'Private')
  await tab.follow('a')
  await tab.follow('#leave')
  await tab.back()
  await tab.back()
  t.strictSame([await tab.text('h1'), await tab.address()], ['Sign in', '/login?returnTo=%2Fedit-guarded'])
})

at('/add-guarded', 'text outlives a sign-out in another tab', async (t, { tab, site }) => {
  await tab.type('title', 'Kept')
  const other = await tab.another('/done')
  await other.follow('#leave')
  await other.page.close()
  await tab.follow('#save')
  t.strictSame([site.added, await tab.text('h1')], [[], 'Sign in'])
  await tab.follow('#enter')
  t.equal(await tab.valueOf('title'), 'Kept')
  await tab.follow('#save')
  t.strictSame(site.added, [{ title: 'Kept' }])
})
