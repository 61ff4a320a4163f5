/** The invoicing site of docs/guides/access/scopes.md, as someone uses it who is owner in one organisation and viewer in another. */
import { once } from 'node:events'
import { createServer } from 'node:net'
import t from 'tap'
import { startApp } from '../../support/app.js'
import { fileNeeds } from '../../support/backends.js'
import { openPage } from '../../support/browser.js'
import { commandFile } from '../../support/folder.js'
import { samples } from '../../support/samples.js'

fileNeeds('Chromium')

const PAGES = 'src/commands/org/pages.ts'
const GUIDE = samples(
  'scopes.md',
  PAGES,
  'src/invoicing.ts',
  ...['Invoices', 'EditInvoice', 'Invite', 'Join'].map((name) => `src/commands/org/${name}Command.ts`),
  ...['invoices', 'invoice', 'invite', 'join'].map((name) => `views/org/${name}.hbs`),
)
const AROUND_IT = {
  'src/commands/LoginCommand.ts': commandFile({
    options: "{ form: 'login', input: z.object({ name: z.string() }) }",
    process: 'return this.signIn(this.input.name)',
  }),
  'src/commands/HomeCommand.ts': commandFile({
    process: "return this.redirect('org/Invoices', { org: 'acme' })",
  }),
  'views/login.hbs': '{{#formFor}}{{inputFor "name"}}<button>Sign in</button>{{/formFor}}',
  'views/layouts/main.hbs': '<!doctype html><link rel="icon" href="/icon.svg">{{{body}}}',
  'public/icon.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
}

/** The config's `origin` needs the port before the server starts. */
async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

for (const [name, place, baseOf] of [
  ['by path', "{ path: '/o/:org' }", (org, port) => `http://app.localhost:${port}/o/${org}`],
  ['by subdomain', "{ host: ':org.app.localhost' }", (org, port) => `http://${org}.app.localhost:${port}`],
]) {
  t.test(name, async (t) => {
    const port = await freePort()
    const origin = `http://app.localhost:${port}`
    const [acme, globex] = [baseOf('acme', port), baseOf('globex', port)]
    await startApp(t, {
      files: { ...GUIDE, ...AROUND_IT, [PAGES]: GUIDE[PAGES].replace("{ path: '/o/:org' }", place) },
      port,
      origin,
      home: 'Home',
      secret: 's'.repeat(32),
      auth: { login: 'Login' },
      session: { cookie: { domain: 'app.localhost' } },
    })
    async function visit(user, address) {
      const { page } = await openPage(t, origin)
      await page.goto(address)
      await page.getByLabel('Name').fill(user)
      await press(page, 'Sign in')
      return page
    }
    const statusAt = async (page, address) => (await page.goto(address)).status()

    const page = await visit('librarian', '/login')
    t.equal(page.url(), `${acme}/invoices`, 'a form may lead on to the tenant')
    t.strictSame(await linksOf(page), [`${acme}/invoices/100/edit`, `${acme}/invite`])

    await press(page, 'Edit', 'link')
    await press(page, 'Add')
    t.notMatch(await page.content(), /globex/i)
    t.equal(await page.locator('[name="lines[0].price"]').inputValue(), '9.50')
    await page.locator('[name="lines[1].productId"]').selectOption("Acme's product 4")
    await page.locator('[name="lines[1].price"]').fill('3')
    for (const [field, id] of [
      ['customerId', '201'],
      ['lines[0].productId', '203'],
    ]) {
      const select = page.locator(`[name="${field}"]`)
      const own = await select.inputValue()
      await select.evaluate((control, id) => (control.selectedOptions[0].value = id), id)
      t.equal(await press(page, 'Save'), 422, `${field} of the other organisation`)
      t.equal(await select.locator(`option[value="${id}"]`).count(), 0)
      await select.selectOption(own)
    }
    await page.getByLabel('Customer').selectOption("Acme's customer 2")
    await press(page, 'Save')
    t.equal(page.url(), `${acme}/invoices`)
    await press(page, 'Edit', 'link')
    const values = await page.locator('select').evaluateAll((all) => all.map(({ value }) => value))
    t.strictSame(values, ['102', '103', '104'])
    t.equal(await statusAt(page, `${acme}/invoices/200/edit`), 404)

    await page.goto(`${acme}/invoices`)
    await press(page, 'Globex', 'link')
    t.match(await page.innerText('body'), /Invoices of Globex\s+No. 200$/)
    t.strictSame(await linksOf(page), [])
    for (const path of ['/invoices/200/edit', '/invoices/100/edit?org=acme', '/invite']) {
      t.equal(await statusAt(page, globex + path), 403, path)
    }

    await page.goto(`${acme}/invite`)
    t.equal(await page.getByLabel('Role').inputValue(), 'viewer')
    await page.getByLabel('Member').fill('cy')
    await press(page, 'Invite')
    const [invitation] = await linksOf(page)
    t.equal(await statusAt(page, invitation), 403, 'it is for one member')

    const guest = await visit('cy', invitation)
    t.equal(await statusAt(guest, invitation.replace(acme, globex)), 403, 'and for one organisation')
    t.equal(await statusAt(guest, invitation.replace('viewer', 'owner')), 403, 'and for one role')
    t.equal(await statusAt(guest, `${acme}/invoices`), 404)
    await guest.goto(invitation)
    await press(guest, 'Join Acme')
    t.match(await guest.innerText('body'), /^Acme\s+Invoices of Acme\s+No. 100$/)
    t.equal(await statusAt(guest, `${globex}/invoices`), 404)
  })
}

/** Resolves to the status of the page that it leads to. */
async function press(page, name, role = 'button') {
  const [response] = await Promise.all([
    page.waitForNavigation(),
    page.getByRole(role, { name, exact: true }).click(),
  ])
  return response.status()
}

/** Apart from those that switch the organisation. */
function linksOf(page) {
  return page.evaluate(() => [...document.querySelectorAll('a:not(nav a)')].map(({ href }) => href))
}
