/** Takes examples/helpdesk the way that its README and its Dockerfile describe. It needs the registry. */
import { createHmac } from 'node:crypto'
import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { accessibilityFindings, openPage } from '../support/browser.js'
import { buildImage } from '../support/dockerfile.js'
import { emptyFolder, REPO } from '../support/folder.js'
import { run, startProgram } from '../support/programs.js'
import { SLOW } from './packed.js'

t.setTimeout(900_000)
const WEBHOOK_SECRET = 'the secret of this test'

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

t.test('its types, its templates and its tests hold', SLOW, async (t) => {
  t.match(await npm(copy, 'run', 'check'), 'No problems found')
  // The time limits are only there to fail instead of hanging.
  t.match(await npm(copy, 'test', '--', '--testTimeout=120000', '--hookTimeout=120000'), /Tests +\d+ passed/)
  t.match(await npm(copy, 'run', 'migration'), 'No schema changes', 'the migrations follow the schema')
})

t.test('built as its Dockerfile says', SLOW, async (t) => {
  const image = await buildImage(copy.cwd)
  const password = /is (\w+)/.exec(await npm(image, 'run', '--silent', 'add-staff', '--', 'ann'))[1]
  // The test listens on a free port, and on loopback only.
  const env = { ...image.env, HOST: '127.0.0.1', PORT: '0', WEBHOOK_SECRET }
  const server = await startProgram(t, image.command[0], image.command.slice(1), { cwd: image.cwd, env })
  t.equal(image.env.HOST, '0.0.0.0', 'a container would take requests from outside')

  for (let n = 1; n <= 12; n++) await deliverMail(server, n)
  const { page, complaints } = await openPage(t, server.url)
  const press = (name, role = 'button') => page.getByRole(role, { name, exact: true }).click()
  async function sees(t, text) {
    await page.getByText(text).first().waitFor()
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

  await t.test('a member signs in, and searches and pages the list', SLOW, async (t) => {
    await page.goto('/')
    await sees(t, 'Sign in')
    await page.getByLabel('Name').fill('ann')
    await page.getByLabel('Password').fill(password)
    await press('Sign in')
    await sees(t, '12 in all')

    await markPage()
    await press('Older', 'link')
    await page.waitForURL(/page=2/)
    await sees(t, 'Newer')
    t.ok(await isMarked(), 'htmx turned the page')
    t.equal(await page.locator('a.list-group-item').count(), 2)

    await page.getByLabel('Subject or customer').fill('PRINTER 7')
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
  })

  await t.test('attaches a file, and gets it back', SLOW, async (t) => {
    const file = { name: 'übersicht.html', mimeType: 'text/html', buffer: Buffer.from('<h1>Log</h1>') }
    await page.getByLabel('Comment').fill('Here is the log.')
    await page.getByLabel('Attachment').setInputFiles(file)
    await press('Add the comment')
    await sees(t, file.name)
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
  t.strictSame(await server.stop('SIGTERM'), [0, null], 'it stops in good order')
})

async function deliverMail(server, n) {
  const mail = { id: `m${n}`, from: 'kim@example.org', subject: `Printer ${n} jams`, text: 'Tray 2.' }
  const body = JSON.stringify(mail)
  const headers = { 'x-signature': createHmac('sha256', WEBHOOK_SECRET).update(body).digest('hex') }
  const response = await fetch(new URL('/hooks/mail', server.url), { method: 'POST', headers, body })
  if (!response.ok) throw new Error(await response.text())
}
