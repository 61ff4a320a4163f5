// The samples and set-ups of docs/guides/pages/htmx.md, with the real libraries, under the default Content Security Policy.
import { join } from 'node:path'
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { needs } from '../../support/backends.js'
import { openPage } from '../../support/browser.js'
import { commandFile, REPO } from '../../support/folder.js'
import { markupUnder, samples } from '../../support/samples.js'
import { readFileSync } from 'node:fs'

const FILES = {
  ...samples(
    'htmx.md',
    'src/commands/RowsCommand.ts',
    'views/rows.hbs',
    'src/commands/RenameCommand.ts',
    'views/rename.hbs',
  ),
  'src/commands/LoginCommand.js': commandFile({
    options: "{ form: 'login' }",
    process: 'return this.signIn(1)',
  }),
  'public/favicon.ico': '',
  'views/login.hbs': '{{#formFor hx-boost="false"}}<button>Sign in</button>{{/formFor}}',
  'views/home.hbs': `<button hx-get="/note" hx-target="#place">Edit</button><div id="place"></div>
    <a href="/rows" hx-boost="true">Rows</a>
    <form action="/plain" method="post" hx-boost="true"><button>Boosted</button></form>
    <turbo-frame id="note"><a href="/note">In a frame</a></turbo-frame>`,
  'views/note.hbs': `<turbo-frame id="note">{{#fragment "form"}}
    {{#formFor hx-post="/note" hx-swap="outerHTML"}}{{inputFor "text"}}<button>Save</button>{{/formFor}}{{/fragment}}</turbo-frame>`,
  'views/remove.hbs': `{{#fragment "form"}}
    {{#formFor hx-delete="/remove" hx-swap="outerHTML"}}<button>Remove</button>{{/formFor}}{{/fragment}}`,
  'views/plain.hbs': '{{#formFor}}{{inputFor "text"}}{{/formFor}}',
}
const input = z.object({ text: z.string().trim().min(1) })
const commands = {
  Home: command({ path: '/' }, (self) => self.forward('home')),
  Note: command({ form: 'note', fragment: 'form', access: 'user', input }, (self) => self.redirect('Note')),
  Remove: command({ form: { view: 'remove', method: 'DELETE' }, fragment: 'form', once: true }, (self) =>
    self.redirect('Home'),
  ),
  Plain: command({ form: 'plain', input }, (self) => self.redirect('Home')),
}
const shelf = {
  findByTitle: (text) =>
    [{ title: 'Emma' }, { title: 'Ivanhoe' }].filter(({ title }) => title.includes(text)),
}

async function start(t, head, script, config) {
  const files = {
    ...FILES,
    [`public/vendor/${script.includes('turbo') ? 'turbo' : 'htmx'}.js`]: readFileSync(
      join(REPO, 'node_modules', script),
    ),
    'views/layouts/main.hbs': `<!doctype html><html><head>${head}</head><body><h1>Layout</h1>{{{body}}}</body></html>`,
  }
  const app = await startApp(t, {
    files,
    commands,
    services: () => ({ shelf }),
    auth: { login: 'Login' },
    ...config,
  })
  const { page, complaints } = await openPage(t, app.origin)
  const press = (name) => page.getByRole('button', { name }).click()
  const layouts = () => page.getByRole('heading', { name: 'Layout' }).count()
  return { ...app, page, complaints, press, layouts }
}

for (const [name, script] of [
  ['htmx 2', 'htmx2/dist/htmx.min.js'],
  ['htmx 4', 'htmx.org/dist/htmx.min.js'],
]) {
  t.test(name, needs('Chromium'), async (t) => {
    const { page, complaints, press, layouts } = await start(t, markupUnder('htmx.md', name)[0], script)

    await page.goto('/rows')
    await page.getByLabel('Title').fill('Emma')
    await page.getByText('Ivanhoe').waitFor({ state: 'detached' })
    t.strictSame(
      [await page.locator('li').allTextContents(), await layouts()],
      [['Emma'], 1],
      'a part lands in its target',
    )
    await page.evaluate(() => sessionStorage.removeItem('htmx-history-cache'))
    await page.evaluate(() => history.back())
    await page.getByText('Ivanhoe').waitFor()
    t.equal(await layouts(), 1, 'Back, with an empty history, gives the whole page')

    await page.goto('/rename')
    await page.getByLabel('Name').fill(' ')
    await press('Rename')
    await page.getByRole('alert').waitFor()
    t.equal(await layouts(), 1, 'an invalid form comes back in its place')
    await page.getByLabel('Name').fill('Atrium')
    await press('Rename')
    await page.getByText('It is now Atrium.').waitFor()

    await page.goto('/')
    await page.getByRole('link', { name: 'Rows' }).click()
    await page.getByLabel('Title').waitFor()
    t.equal(await layouts(), 1, 'a boosted link gets the whole page')
    await page.goto('/')
    await press('Boosted')
    await page.getByRole('alert').waitFor()

    await page.goto('/remove')
    await press('Remove')
    await page.waitForURL('/')
    t.equal(await layouts(), 1, 'a DELETE has its token, and a redirect to a whole page moves the window')

    await page.goto('/?tab=2')
    await press('Edit')
    await press('Sign in')
    await page.waitForURL('/?tab=2')
    await press('Edit')
    await page.getByLabel('Text').fill('Typed with care')
    await page.context().clearCookies()
    await press('Save')
    await page.getByText('Nothing has been saved yet').waitFor()
    await press('Sign in')
    await page.waitForURL('/?tab=2')
    await press('Edit')
    t.equal(await page.getByLabel('Text').inputValue(), 'Typed with care', 'the text outlives a sign-in')
    t.strictSame(complaints, [])
  })
}

t.test('htmx 2 shows an invalid form without any setting', needs('Chromium'), async (t) => {
  const { page, press } = await start(t, '<script src="/vendor/htmx.js"></script>', 'htmx2/dist/htmx.min.js')
  await page.goto('/rename')
  await page.getByLabel('Name').fill(' ')
  await press('Rename')
  t.match(await page.getByRole('alert').textContent(), 'Name:')
})

t.test('Turbo', needs('Chromium'), async (t) => {
  const [script, reload] = markupUnder('htmx.md', 'Turbo')
  const [, styles] = /'style-src': "(.*)"/.exec(samples('htmx.md', 'front.config.ts')['front.config.ts'])
  const { page, complaints, press, layouts } = await start(
    t,
    `${script}{{#eq @command "Login"}}${reload}{{/eq}}`,
    '@hotwired/turbo/dist/turbo.es2017-umd.js',
    { securityHeaders: { 'Content-Security-Policy': { 'style-src': styles } } },
  )
  await page.goto('/')
  await page.getByRole('link', { name: 'In a frame' }).click()
  await page.waitForURL(/login/)
  await press('Sign in')
  await page.waitForURL('/note')

  await page.goto('/')
  await page.getByRole('link', { name: 'In a frame' }).click()
  await page.getByLabel('Text').fill(' ')
  await press('Save')
  await page.getByRole('alert').waitFor()
  t.strictSame(
    [new URL(page.url()).pathname, await layouts()],
    ['/', 1],
    'an invalid form comes back in its frame',
  )
  await press('Boosted')
  await page.getByRole('button', { name: 'Edit' }).waitFor({ state: 'detached' })
  t.match(await page.getByRole('alert').textContent(), 'is required', 'and as a page')
  t.strictSame(complaints, [])
})

t.test('the repeat of a form moves the window as the first did', async (t) => {
  const { visitor } = await startApp(t, {
    files: FILES,
    commands: { Home: commands.Home, Remove: commands.Remove },
    services: () => ({ shelf }),
  })
  const { token } = await visitor.get('/remove')
  for (const which of ['first', 'repeat']) {
    const { status, headers } = await visitor.send('DELETE', `/remove?_token=${token}`, {
      headers: { 'hx-request': 'true' },
    })
    t.strictSame([status, headers['hx-redirect']], [204, '/'], which)
  }
})

t.test('a part and its page are kept apart in caches', async (t) => {
  const Part = command({ fragment: 'part' }, (self) => self.forward('part'), { etag: () => 1 })
  const { visitor } = await startApp(t, {
    files: { 'views/part.hbs': 'A {{#fragment "part"}}part{{/fragment}}' },
    commands: { Part },
  })
  const whole = await visitor.get('/part')
  const part = await visitor.get('/part', { 'hx-request': 'true', 'if-none-match': whole.headers.etag })
  const unchanged = await visitor.get('/part', { 'hx-request': 'true', 'if-none-match': part.headers.etag })
  t.strictSame([whole.text, part.text, unchanged.status], ['A part', 'part', 304])
  for (const { headers } of [whole, part, unchanged]) {
    t.match(headers.vary, 'HX-Request, HX-Request-Type, HX-Boosted, HX-History-Restore-Request')
  }
})
