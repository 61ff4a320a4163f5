/** Takes examples/helpdesk the way that its README and its Dockerfile describe. It needs the registry. */
import { createHmac, scryptSync } from 'node:crypto'
import { once } from 'node:events'
import { cpSync, mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import t from 'tap'
import { RELEASES } from '../releases/releases.js'
import { freePort } from '../support/backends.js'
import { accessibilityFindings, openPage } from '../support/browser.js'
import { buildImage } from '../support/dockerfile.js'
import { emptyFolder, REPO, writeFiles } from '../support/folder.js'
import { run, startProgram } from '../support/programs.js'
import { until } from '../support/visitor.js'
import { must, SLOW } from './packed.js'

t.setTimeout(900_000)
const WEBHOOK_SECRET = 'the secret of this test'
const BOBS_PASSWORD = 'from the last release'

async function npm(where, ...args) {
  const { code, output, stdout } = await run('npm', args, where)
  if (code !== 0) throw new Error(`npm ${args.join(' ')}: ${output}`)
  return stdout
}

const copy = { cwd: emptyFolder(), env: { NO_COLOR: '1' } }
cpSync(join(REPO, 'examples/helpdesk'), copy.cwd, {
  recursive: true,
  filter: (path) => !/\/(node_modules|data|\.env|package-lock\.json|[^/]+\.tgz)$/.test(path),
})
const tarball = await npm({ cwd: REPO }, 'pack', '--silent', '--pack-destination', copy.cwd)
await npm(copy, 'install', `./${tarball.trim()}`)
const require = createRequire(join(copy.cwd, 'package.json'))

t.test('its types, its templates and its tests hold', SLOW, async (t) => {
  t.match(await npm(copy, 'run', 'check'), 'No problems found')
  // The time limits are only there to fail instead of hanging.
  t.match(await npm(copy, 'test', '--', '--testTimeout=120000', '--hookTimeout=120000'), /Tests +\d+ passed/)
  t.match(await npm(copy, 'run', 'migration'), 'No schema changes', 'the migrations follow the schema')
})

t.test('built as its Dockerfile says', SLOW, async (t) => {
  const image = await buildImage(copy.cwd)
  await writeReleasedData(image.volume)
  const added = await npm(image, 'run', '--silent', 'add-staff', '--', 'ann', 'ann@example.org')
  const password = /is (\w+)/.exec(added)[1]
  const { mails, SMTP_URL } = await startMailServer(t)
  // The test listens on a free port, and on loopback only.
  const env = { ...image.env, HOST: '127.0.0.1', PORT: String(await freePort()), WEBHOOK_SECRET, SMTP_URL }
  const server = await startProgram(t, image.command[0], image.command.slice(1), { cwd: image.cwd, env })
  t.equal(image.env.HOST, '0.0.0.0', 'a container would take requests from outside')

  for (let n = 2; n <= 12; n++) await deliverMail(server, n)
  const { page, complaints } = await openPage(t, server.url)
  const press = (name, role = 'button') => page.getByRole(role, { name, exact: true }).click()
  async function sees(t, text) {
    await page.getByText(text).filter({ visible: true }).first().waitFor()
    await page.waitForLoadState()
    t.strictSame(await accessibilityFindings(page), [], text)
  }
  /** htmx shows a part a moment before it takes over the part's links and moves the focus. */
  async function swapsIn(selector) {
    await page.locator(selector).waitFor()
    await page.locator('.htmx-added').first().waitFor({ state: 'detached' })
  }
  /** Only a page that is not loaded anew keeps the mark. */
  const markPage = () => page.evaluate('window.isMarked = true')
  const isMarked = () => page.evaluate('window.isMarked')
  const focused = () =>
    page.evaluate('document.activeElement.ariaLabel ?? document.activeElement.textContent')
  async function signIn(tab, name, password) {
    await tab.getByLabel('Name').fill(name)
    await tab.getByLabel('Password').fill(password)
    await tab.getByRole('button', { name: 'Sign in' }).click()
    await tab.getByRole('button', { name: 'Sign out' }).waitFor()
  }

  await t.test('a member signs in, and searches and pages the list', SLOW, async (t) => {
    await page.goto('/')
    await sees(t, 'Sign in')
    await page.getByLabel('Keep me signed in').check()
    await signIn(page, 'Ann', password)
    const [{ expires }] = await page.context().cookies()
    t.equal(Math.round((expires - Date.now() / 1000) / 86_400), 30, 'the cookie outlives the browser')
    await sees(t, '12 in all')

    await markPage()
    await press('Older', 'link')
    await page.waitForURL(/page=2/)
    await sees(t, 'Newer')
    t.ok(await isMarked(), 'htmx turned the page')
    await swapsIn('[data-focus]:focus')
    t.strictSame([await page.title(), await focused()], ['Tickets, page 2 · Helpdesk', 'Tickets, page 2'])
    t.equal(await page.locator('a.list-group-item').count(), 2)

    await page.getByLabel('Subject, customer').fill('7 PRINTER')
    await press('Search')
    await sees(t, 'Printer 7 jams')
    t.equal(await page.locator('a.list-group-item').count(), 1)
  })

  await t.test('opens a ticket, and renames it in place', SLOW, async (t) => {
    await press('New ticket', 'link')
    await page.getByLabel('Subject', { exact: true }).fill('No network')
    await page.getByLabel('e-mail address').fill('lee@example.org')
    await press('Open the ticket')
    await sees(t, 'The ticket is open.')

    await markPage()
    await press('Rename', 'link')
    await swapsIn('#subject-form')
    await press('Cancel', 'link')
    await swapsIn('#subject')
    await press('Rename', 'link')
    await swapsIn('#subject-form')
    await page.getByLabel('Subject').fill(' ')
    await press('Save')
    await swapsIn('.is-invalid')
    await page.getByLabel('Subject').fill('No <b>network</b>')
    await press('Save')
    await page.getByRole('heading', { name: 'No <b>network</b>' }).waitFor()
    t.ok(await isMarked(), 'htmx swapped each part')
    t.equal(await page.locator('h1').count(), 1)
    await swapsIn('[data-focus]:focus')
    await sees(t, 'The ticket was renamed.')
    t.strictSame([await page.title(), await focused()], ['No <b>network</b> · Helpdesk', 'Rename'])
  })

  await t.test('attaches a file, and gets it back', SLOW, async (t) => {
    const file = { name: 'übersicht.html', mimeType: 'text/html', buffer: Buffer.from('<h1>Log</h1>') }
    await page.getByLabel('Comment').fill('Here is the log.')
    await page.getByLabel('Attachment').setInputFiles(file)
    await press('Add the comment')
    await sees(t, 'Your comment was added.')
    const [download] = await Promise.all([page.waitForEvent('download'), press(file.name, 'link')])
    t.equal(download.suggestedFilename(), file.name)
    t.strictSame(readFileSync(await download.path()), file.buffer)
    t.equal(readdirSync(join(image.volume, 'attachments')).length, 1, 'it is in the volume')
  })

  await t.test('edits the ticket, sees the workload change, and signs out', SLOW, async (t) => {
    await press('Edit', 'link')
    await page.getByLabel('Subject').fill(' ')
    await page.getByLabel('Assigned to').selectOption('ann')
    await press('Save')
    await sees(t, 'There is a problem')
    await page.getByRole('textbox', { name: 'Subject' }).fill('No network')
    await press('Save')
    await sees(t, 'The ticket was saved.')
    t.match(await page.locator('main').innerText(), 'Assigned to ann')

    await press('Helpdesk', 'link')
    await sees(t, '13 in all')
    t.match(await page.locator('aside').innerText(), /Not assigned\s+12\s+ann\s+1/)
    await press('Sign out')
    await page.waitForURL('/login')
  })

  t.strictSame(complaints, [])
  const { page: bobs } = await openPage(t, server.url)

  await t.test('the data of the last release is whole, and only an author has Delete', SLOW, async (t) => {
    await bobs.goto('/tickets/1')
    await signIn(bobs, 'bob', BOBS_PASSWORD)
    t.match(await bobs.locator('main').innerText(), /Printer 1 jams.*Tray 2.*Delete\s+An old comment/s)
    await page.goto('/tickets/1')
    await signIn(page, 'ann', password)
    t.notMatch(await page.locator('main').innerText(), 'Delete')
    await bobs.getByLabel('Comment').fill('Half a')
    await bobs.getByText('Delete', { exact: true }).click()
    await bobs.getByRole('button', { name: 'Delete the comment' }).click()
    await bobs.getByText('The comment was deleted.').waitFor()
    t.equal(await bobs.getByLabel('Comment').inputValue(), 'Half a', 'it asks, and the typed text stays')
    await bobs.reload()
    t.notMatch(await bobs.locator('main').innerText(), 'An old comment')
  })

  await t.test('two browsers edit one ticket at once, and nothing is lost', SLOW, async (t) => {
    async function save(tab, text) {
      await tab.getByRole('button', { name: 'Save' }).click()
      await tab.getByText(text).first().waitFor()
      return tab.locator('main').innerText()
    }
    const openBoth = () => Promise.all([page, bobs].map((tab) => tab.goto('/tickets/3/edit')))
    await openBoth()
    await page.getByLabel('Description').fill('The roller is worn.')
    await page.getByLabel('Status').selectOption('closed')
    await bobs.getByLabel('e-mail address').fill('lee@example.org')
    await save(page, 'The ticket was saved.')
    t.match(await save(bobs, 'The ticket was saved.'), /closed.*lee@example.org.*The roller is worn/s)

    await openBoth()
    await page.getByLabel('Subject').fill('A new roller')
    await bobs.getByLabel('Subject').fill('A new printer')
    await save(page, 'The ticket was saved.')
    t.match(await save(bobs, 'There is a problem'), 'A new roller', 'the conflict shows the other value')
    t.equal(await bobs.getByRole('textbox', { name: 'Subject' }).inputValue(), 'A new printer')
    t.strictSame(await phoneFindings(bobs, 'conflict'), [])
    t.match(await save(bobs, 'The ticket was saved.'), 'A new printer')
  })

  await t.test('a rename that fails says so, and a half-typed comment stays', SLOW, async (t) => {
    await page.goto('/tickets/2')
    await page.getByLabel('Comment').fill('Half a')
    await press('Rename', 'link')
    await swapsIn('#subject-form')
    await page.getByLabel('Subject').fill('Renamed')
    await page.context().setOffline(true)
    await press('Save')
    await sees(t, 'The server did not answer.')
    await page.context().setOffline(false)

    await page.context().clearCookies()
    await press('Save')
    await sees(t, 'Your sign-in has ended.')
    const [tab] = await Promise.all([
      page.context().waitForEvent('page'),
      press('Sign in in a new tab', 'link'),
    ])
    await signIn(tab, 'ann', password)
    await tab.close()
    await press('Save')
    await sees(t, 'The ticket was renamed.')
    t.equal(await page.getByLabel('Comment').inputValue(), 'Half a')
  })

  await t.test('a rename that meets an ended sign-in shows its text afterwards', SLOW, async (t) => {
    await page.goto('/tickets/4')
    await press('Rename', 'link')
    await swapsIn('#subject-form')
    await page.getByLabel('Subject').fill('Kept')
    await page.context().clearCookies()
    await press('Save')
    await page.waitForURL(/login/)
    await signIn(page, 'ann', password)
    t.equal(await page.getByLabel('Subject').inputValue(), 'Kept')
    await press('Save')
    await page.getByRole('heading', { name: 'Kept' }).waitFor()
  })

  await t.test('a forgotten password is replaced by mail, which ends the old sign-in', SLOW, async (t) => {
    const { page: other } = await openPage(t, server.url)
    await other.goto('/')
    await other.getByRole('link', { name: 'Forgot your password?' }).click()
    await other.getByRole('button', { name: 'Mail me a link' }).waitFor()
    await other.getByLabel('Name').fill('ann')
    await other.getByRole('button').click()
    const [link] = /^http:\S+/m.exec((await until(() => mails[0])).text)
    await other.goto(`${link}&utm_source=mail`)
    t.strictSame(await accessibilityFindings(other), [])
    t.strictSame(await phoneFindings(other, 'reset'), [])
    await other.getByLabel('New password').fill('a new password')
    await other.getByRole('button').click()
    await other.getByText('Your password was changed.').waitFor()
    await signIn(other, 'ann', 'a new password')
    t.equal((await other.goto(link)).status(), 410)
    await other.getByRole('link', { name: 'Ask for a new link' }).waitFor()
    await page.goto('/')
    t.match(page.url(), '/login')
    t.notMatch(server.output, link.split('.').at(-1), 'the log has no signature')
  })

  await t.test('on a phone, no page is cut off', SLOW, async (t) => {
    await deliverMail(server, 'W'.repeat(150))
    const pages = [
      '/',
      '/?page=2',
      '/new-ticket',
      '/tickets/13',
      '/tickets/14',
      '/tickets/14/edit',
      '/tickets/14/rename',
    ]
    for (const path of [...pages, '/nothing']) {
      t.equal((await bobs.goto(path)).status(), path === '/nothing' ? 404 : 200)
      t.strictSame(await phoneFindings(bobs, path), [], path)
    }
    for (const path of ['/login', '/forgot-password']) {
      await page.goto(path)
      t.strictSame(await phoneFindings(page, path), [], path)
    }
  })

  t.strictSame(await server.stop('SIGTERM'), [0, null], 'it stops in good order')
})

/** What sticks out of a phone's screen, or hides some of its own text. */
async function phoneFindings(page, name) {
  const findings = []
  for (const width of [320, 390]) {
    await page.setViewportSize({ width, height: 700 })
    const cut =
      await page.evaluate(`[...document.querySelectorAll('html, body :not(input, textarea, select, option)')]
      .filter((one) => one.getBoundingClientRect().right > ${width} + 1 || (one.clientWidth > 0 && one.scrollWidth > one.clientWidth + 1 && (one.tagName === 'HTML' || getComputedStyle(one).overflowX !== 'visible')))
      .map((one) => one.cloneNode().outerHTML)`)
    findings.push(...cut.map((html) => `${width}: ${html}`))
    const file = `helpdesk-${name.replace(/\W/g, '-')}-${width}.png`
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, file), fullPage: true })
  }
  return findings
}

async function startMailServer(t) {
  const mails = []
  const smtp = new (require('smtp-server').SMTPServer)({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    async onData(stream, _session, done) {
      mails.push(await require('postal-mime').parse(await buffer(stream)))
      done()
    },
  })
  const server = smtp.listen(0, '127.0.0.1')
  await once(server, 'listening')
  t.teardown(() => smtp.close())
  return { mails, SMTP_URL: `smtp://127.0.0.1:${server.address().port}` }
}

/** A database as the release's own migration made it, with a member, a ticket and a comment. */
async function writeReleasedData(volume) {
  const migrationsFolder = emptyFolder()
  for (const file of ['0000_tables.sql', 'meta/_journal.json']) {
    const path = `${RELEASES['1.1.0']}:examples/helpdesk/migrations/${file}`
    writeFiles(migrationsFolder, { [file]: await must(REPO, 'git', 'show', path) })
  }
  mkdirSync(volume, { recursive: true })
  const db = require('drizzle-orm/libsql').drizzle(`file:${join(volume, 'helpdesk.db')}`)
  await require('drizzle-orm/libsql/migrator').migrate(db, { migrationsFolder })
  const hash = `salt:${scryptSync(BOBS_PASSWORD, 'salt', 32, { p: 5 }).toString('hex')}`
  await db.$client.executeMultiple(`
    insert into staff values (1, 'bob', '${hash}');
    insert into tickets values (1, 'Printer 1 jams', 'kim@example.org', 'Tray 2.', 'open', null, 'm1', 1750000000);
    insert into comments values (1, 1, 'bob', 'An old comment', null, null, 1750000000)`)
  db.$client.close()
}

async function deliverMail(server, n) {
  const mail = { id: `m${n}`, from: 'kim@example.org', subject: `Printer ${n} jams`, text: 'Tray 2.' }
  const body = JSON.stringify(mail)
  const headers = { 'x-signature': createHmac('sha256', WEBHOOK_SECRET).update(body).digest('hex') }
  const response = await fetch(new URL('/hooks/mail', server.url), { method: 'POST', headers, body })
  if (!response.ok) throw new Error(await response.text())
}
