/** What people do to each form: Back, reload, a double click and two tabs. Nothing typed is lost or done twice. */
import t from 'tap'
import { needs } from '../support/backends.js'
import { csvFile, PASSWORD, PNG, startShelf } from '../support/bookshelf.js'
import { goBack, openPage } from '../support/browser.js'
import { fileIsLong } from '../support/long.js'
import { slowNetwork } from '../support/slow-network.js'

fileIsLong('Chromium')

/** One tab, and what a person does in it. */
function person(page, network) {
  const main = page.getByRole('main')
  const field = (label) => main.getByLabel(label, { exact: true })
  const self = {
    page,
    valueOf: (label) => field(label).inputValue(),
    async fill(values) {
      for (const [label, value] of Object.entries(values)) {
        if (label === 'Role' || Array.isArray(value)) await field(label).selectOption(value)
        else if (label === 'CSV file' || label === 'Cover') await field(label).setInputFiles(csvFile(value))
        else await field(label).fill(value)
      }
    },
    async open(path, values = {}) {
      await page.goto(path)
      await self.fill(values)
    },
    async press(name) {
      await Promise.all([page.waitForEvent('load'), main.getByRole('button', { name }).click()])
      return self.text()
    },
    /** The server has done the first click's work when the second comes, and the browser never sees that answer. */
    async doubleClick(name) {
      const button = page.getByRole('button', { name }).last()
      await button.hover()
      // The import's script would disable the button, and the server must manage without that.
      await page.evaluate(() =>
        document
          .querySelector('#import')
          ?.addEventListener('submit', (event) => event.stopPropagation(), true),
      )
      const click = () => page.mouse.down().then(() => page.mouse.up())
      await Promise.all([network.holdNextPage(), click()])
      await Promise.all([page.waitForEvent('load'), click()])
      return self.text()
    },
    async reload() {
      await page.reload()
      return self.text()
    },
    back: () => goBack(page),
    text: () => main.innerText(),
  }
  return self
}

t.test("the bookshelf's forms", needs('Chromium'), async (t) => {
  const server = await startShelf(t)
  const network = await slowNetwork(t, server.url)
  const { page, complaints } = await openPage(t, network.url)
  const [one, two] = [person(page, network), person(await page.context().newPage(), network)]
  const count = async (title) => (await server.search({ title })).total
  const signIn = { 'User name': 'admin', Password: PASSWORD }
  const isSignedIn = async () => (await page.request.get('add-book', { maxRedirects: 0 })).status() === 200

  await t.test('sign in', async (t) => {
    await two.open('login', signIn)
    await one.open('login', signIn)
    t.match(await one.doubleClick('Sign in'), 'Recently added')
    t.ok(await isSignedIn())
    t.match(await one.reload(), 'Recently added')
    await one.back()
    await one.fill(signIn)
    t.match(await one.press('Sign in'), 'Recently added', 'Back')
    t.match(await two.press('Sign in'), 'Recently added', 'second tab')
    t.ok(await isSignedIn())
  })

  await t.test('search', async (t) => {
    await one.open('', { 'Title, author or ISBN': 'dune' })
    t.match(await one.doubleClick('Search'), '1 book')
    await two.open('search?q=great')
    t.match(await one.reload(), 'Dune')
    await one.back()
    t.equal(await one.valueOf('Title, author or ISBN'), 'dune')
  })

  await t.test('add a book', async (t) => {
    await two.open('add-book', { Title: 'Added in a tab', Author: 'A' })
    await one.open('add-book', { Title: 'Added first', Author: 'A' })
    t.match(await one.doubleClick('Add the book'), '“Added first” was added')
    t.notMatch(await one.reload(), 'was added')
    await one.back()
    await one.fill({ Title: 'Added after Back', Author: 'A' })
    if (!(await one.press('Add the book')).includes('was added')) {
      t.equal(await one.valueOf('Title'), 'Added after Back', 'a used form comes back with what was typed')
      await one.press('Add the book')
    }
    t.match(await two.press('Add the book'), '“Added in a tab” was added')
    t.strictSame(await Promise.all(['added first', 'added after', 'added in'].map(count)), [1, 1, 1])
  })

  await t.test('edit a book', async (t) => {
    const stored = async () => (await server.search({ title: 'solaris' })).books[0]
    await two.open('books/22/edit', { Title: 'Solaris in a tab' })
    await one.open('books/22/edit', { Year: '1960' })
    t.match(await one.doubleClick('Save'), '“Solaris” was saved')
    await one.reload()
    t.match(await stored(), { year: 1960, version: 2 })

    await one.back()
    await one.fill({ Year: '1962' })
    if (!(await one.press('Save')).includes('was saved.')) await one.press('Save')
    t.match(await stored(), { year: 1962, version: 3 }, 'a correction after Back is stored')

    t.match(await two.press('Save'), 'was saved')
    t.match(await stored(), { title: 'Solaris in a tab', year: 1962, version: 4 }, 'both edits stand')
  })

  await t.test('two browsers edit one book at once', async (t) => {
    const other = person((await openPage(t, server.url, { locale: 'es' })).page)
    await other.open('login', { Usuario: 'admin', Contraseña: PASSWORD })
    await other.press('Iniciar sesión')
    const stored = async () => (await server.search({ q: 'beloved' })).books[0]

    await one.open('books/27/edit', { Title: 'Beloved: A Novel', Year: '1988' })
    await other.open('books/27/edit', { Precio: '12,50', Año: '1986' })
    await one.press('Save')
    t.match(await other.press('Guardar'), '1988', 'the other year stands at its field')
    t.strictSame([await other.valueOf('Año'), await other.valueOf('Precio')], ['1986', '12,50'])
    t.match(await stored(), { year: 1988, price: 10.99 })
    await other.press('Guardar')
    t.match(await stored(), { title: 'Beloved: A Novel', year: 1986, price: 12.5, isbn: '1400033411' })
  })

  await t.test('no cover is replaced or removed unseen', async (t) => {
    const cover = (mark) => ({ Cover: Buffer.concat([PNG, Buffer.from(mark)]) })
    const stored = async () => (await server.visitor.get('/books/28/cover')).text.slice(-3)
    await one.open('books/28/edit', cover('one'))
    await two.open('books/28/edit', cover('two'))
    await one.press('Save')
    t.match(await two.press('Save'), 'Cover: Someone else has changed')
    t.equal(await stored(), 'one')
    t.match(await two.press('Save'), 'was saved.', 'the file was kept')
    t.equal(await stored(), 'two')

    await one.open('books/28/edit', { Year: '99999' })
    await one.page.getByLabel('Remove the current cover').check()
    await two.open('books/28/edit', cover('new'))
    await two.press('Save')
    await one.page.evaluate(() => (document.querySelector('form.card').noValidate = true))
    t.match(await one.press('Save'), 'Enter a whole year')
    await one.fill({ Year: '1999' })
    t.match(await one.press('Save'), 'Cover: Someone else has changed', 'also after another refusal')
    t.equal(await stored(), 'new')
    t.match(await one.press('Save'), 'was saved.')
    t.equal((await server.visitor.get('/books/28/cover')).status, 404)
  })

  await t.test('delete a book', async (t) => {
    await two.open('books/23/delete')
    await one.open('books/23/delete')
    t.match(await one.doubleClick('Delete'), /“Dune” was deleted[^]*Recently added/)
    t.notMatch(await one.reload(), 'was deleted')
    await one.back()
    t.match(await one.text(), /Delete “Dune”|There is no such book/)
    t.match(await two.press('Delete'), /“Dune” was deleted[^]*Recently added/)

    await two.open('books/24/edit', { Title: 'Typed <b>too late' })
    await one.open('books/24/delete')
    await one.press('Delete')
    t.match(
      await two.press('Save'),
      /no such book[^]*Typed <b>too late/,
      'an edit of it shows what was typed',
    )
  })

  await t.test('import', async (t) => {
    await two.open('admin/import', { 'CSV file': 'title,author\nImported in a tab,A' })
    await one.open('admin/import', { 'CSV file': 'title,author\nImported first,A' })
    t.match(await one.doubleClick('Preview'), 'Imported first')
    t.match(await two.press('Preview'), 'Imported in a tab')
    t.match(await one.reload(), 'Imported first')
    t.match(await one.doubleClick('Import these books'), 'already on the shelf')
    t.equal(await count('imported'), 1)
    await one.back()
    t.match(await one.press('Import these books'), 'already on the shelf')
    t.match(await two.press('Import these books'), 'Imported 1 book')
    t.match(await two.reload(), 'Imported 1 book', 'a reload shows the report again')
    t.equal(await count('imported'), 2)
  })

  await t.test("the preview's choices outlast the sign-in", async (t) => {
    await one.open('admin/import', { 'CSV file': 'title,author,kdy,cena\nOffered,Bo Ray,1937,5' })
    await one.press('Preview')
    await Promise.all([one.page.waitForEvent('load'), one.page.getByText('Read it as Year').click()])
    t.equal(await one.valueOf('Year'), '3')
    await one.fill({ Price: ['none'], Year: [''], Subtitle: ['3'] })
    await one.page.context().clearCookies()
    await one.press('Import these books')
    await one.fill(signIn)
    await one.press('Sign in')
    t.strictSame(await Promise.all(['Price', 'Year', 'Subtitle'].map(one.valueOf)), ['none', '', '3'])
    t.match(await one.press('Update the preview'), 'Offered: 1937')
    await one.press('Import these books')
    t.match((await server.search({ title: 'offered' })).books, [{ title: 'Offered: 1937', price: null }])
  })

  await t.test('a sign-in leads back to the page that it began on', async (t) => {
    await one.page.context().clearCookies()
    await one.open('books/27?lang=en')
    for (let click = 0; click < 2; click++)
      await Promise.all([
        one.page.waitForEvent('load'),
        one.page.getByRole('link', { name: 'Sign in' }).click(),
      ])
    await one.fill(signIn)
    await one.press('Sign in')
    t.equal(one.page.url(), `${network.url}books/27`)
  })

  await t.test('add a member', async (t) => {
    const member = (name) => ({ 'User name': name, Password: PASSWORD })
    await two.open('admin/members', member('cy'))
    await one.open('admin/members', member('ann'))
    t.match(await one.doubleClick('Add the member'), 'ann was added')
    t.notMatch(await one.reload(), 'was added')
    await one.back()
    await one.fill(member('bo'))
    if (!(await one.press('Add the member')).includes('bo was added')) {
      t.equal(await one.valueOf('User name'), 'bo')
      await one.fill({ Password: PASSWORD })
      await one.press('Add the member')
    }
    t.match(await two.press('Add the member'), /cy was added[^]*ann[^]*bo[^]*cy/)
  })

  await t.test('change a role', async (t) => {
    await two.open('admin/members/2/role', { Role: 'admin' })
    await one.open('admin/members/2/role', { Role: 'admin' })
    t.match(await one.doubleClick('Save'), /ann\s+Admin/)
    t.match(await one.reload(), /ann\s+Admin/)
    await one.back()
    await one.fill({ Role: 'member' })
    t.match(await one.press('Save'), /ann\s+Member/)
    t.match(await two.press('Save'), /ann\s+Admin/)
  })

  await t.test('remove a member', async (t) => {
    await two.open('admin/members/2/remove')
    await one.open('admin/members/2/remove')
    t.match(await one.doubleClick('Remove'), 'ann was removed')
    t.notMatch(await one.reload(), /\bann\b/)
    await one.back()
    t.match(await one.text(), /Remove ann|Not found/)
    t.match(await two.press('Remove'), 'Not found')
  })

  await t.test('change the password', async (t) => {
    const change = (from, to) => ({
      'Current password': from,
      'New password': to,
      'The new password again': to,
    })
    await two.open('password', change(PASSWORD, 'from the other tab'))
    await one.open('password', change(PASSWORD, 'the second password'))
    t.match(await one.press('Save'), 'Your password was changed')
    await one.reload()
    t.ok(await isSignedIn())
    t.match(await two.press('Save'), 'not your current password')
    await one.back()
    await one.fill(change('the second password', PASSWORD))
    // A new password ends every session. The next one's cookie is in the answer that the second click cuts off.
    t.match(await one.doubleClick('Save'), 'Your password was changed')
    t.ok(await isSignedIn())
  })

  await t.test('sign out, while a form is open in another tab', async (t) => {
    await two.open('add-book', { Title: 'Typed before signing out', Author: 'A' })
    t.match(await one.doubleClick('Sign out'), 'Recently added')
    await one.reload()
    await one.back()
    t.notOk(await isSignedIn())

    t.match(await two.press('Add the book'), 'Nothing has been saved yet')
    await two.fill(signIn)
    await two.press('Sign in')
    await two.reload()
    t.equal(await two.valueOf('Title'), 'Typed before signing out')
    t.match(await two.press('Add the book'), 'was added')
    await two.open('add-book')
    t.equal(await two.valueOf('Title'), '')
  })

  t.strictSame(complaints, [])
})
