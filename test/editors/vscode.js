// The packed extension, in code-server, which is VS Code in a browser. `SCREENSHOTS=docs` writes the manual's picture.
import { spawn } from 'node:child_process'
import { existsSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { bookshelf } from '../cli/check/support.js'
import { freePort } from '../support/backends.js'
import { openPage } from '../support/browser.js'
import { emptyFolder, REPO, writeFiles } from '../support/folder.js'
import { environment, run } from '../support/programs.js'
import { until } from '../support/visitor.js'
import { needsProgram } from './support.js'

const VIEW = `<h1>{{titel}}</h1>
<p>{{t "book.edit"}}</p>
<a href="{{urlFor "DeleteBook" id=id}}">{{> cover}}</a>
<p>{{price}}</p>

`
const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'chat.disableAIFeatures': true,
  'security.workspace.trust.startupPrompt': 'never',
  'extensions.autoCheckUpdates': false,
  'typescript.disableAutomaticTypeAcquisition': true,
  'editor.minimap.enabled': false,
  'editor.fontSize': 15,
  'frontCommand.loadTimeout': 300_000,
}

async function startCodeServer(t) {
  const [home, port] = [emptyFolder(), await freePort()]
  writeFiles(home, { 'data/User/settings.json': JSON.stringify(SETTINGS) })
  const env = { HOME: home, EXTENSIONS_GALLERY: '{}' }
  const folders = ['--user-data-dir', join(home, 'data'), '--extensions-dir', join(home, 'extensions')]
  const vsix = join(REPO, 'editors/vscode/front-command.vsix')
  t.match(await run('code-server', [...folders, '--install-extension', vsix], { env }), { code: 0 })
  const args = [
    ...folders,
    '--auth',
    'none',
    '--bind-addr',
    `127.0.0.1:${port}`,
    '--disable-telemetry',
    '--disable-update-check',
  ]
  // Its program is a shell script, which passes no signal on. So it gets a process group, and all of that is stopped.
  const child = spawn('code-server', args, { env: environment(env), detached: true })
  t.teardown(() => process.kill(-child.pid))
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk))
  await until(() => output.includes('listening on'), 120_000)
  return { url: `http://127.0.0.1:${port}` }
}

t.test('VS Code', needsProgram('code-server'), async (t) => {
  const root = join(emptyFolder(), 'bookshelf')
  symlinkSync(bookshelf(), root)
  const config = readFileSync(join(root, 'front.config.ts'), 'utf8')
  writeFiles(root, {
    'views/book.hbs': VIEW,
    'front.config.ts': `${config}\n;(await import('node:fs')).writeFileSync('.loaded', '')\n`,
  })
  const { url } = await startCodeServer(t)
  const { page } = await openPage(t, url, { viewport: { width: 1000, height: 480 } })
  await page.route(
    (address) => address.origin !== url,
    (route) => route.abort(),
  )
  const { keyboard } = page
  // The picker closes when something that is still starting takes the focus, and is then opened again.
  async function quickly(text, choice, attempts = 8) {
    const timeout = 15_000
    try {
      await keyboard.press('Escape')
      await keyboard.press('Control+P')
      await page.locator('.quick-input-box input').fill(text, { timeout })
      if (!choice) return await keyboard.press('Enter')
      await page.locator('.quick-input-list .monaco-list-row', { hasText: choice }).first().click({ timeout })
    } catch (error) {
      if (attempts === 1) throw error
      await quickly(text, choice, attempts - 1)
    }
  }
  const lines = page.locator('.editor-instance .view-lines').first()
  const openView = async () => {
    await quickly('views/book.hbs', 'book.hbs')
    await lines.getByText('DeleteBook').or(lines.getByText('RemoveBook')).waitFor()
  }

  await page.goto(`/?folder=${root}`)
  await page.getByText('front.config.ts').waitFor()
  await openView()
  await quickly('>Manage Workspace Trust', 'Manage Workspace Trust')
  const trust = page.getByRole('button', { name: /^Trust/ }).first()
  await trust.waitFor()
  t.notOk(existsSync(join(root, '.loaded')), "none of the project's code runs in an untrusted workspace")
  await trust.click()
  await until(() => existsSync(join(root, '.loaded')), 240_000)
  await keyboard.press('Escape')
  await openView()
  await t.resolves(
    page.locator('.squiggly-error').first().waitFor(),
    'once it is trusted, the mistake is marked',
  )

  const offer = page.locator('.suggest-widget .monaco-list-row', { hasText: 'byline' })
  await until(async () => {
    await quickly(':4:6')
    await keyboard.press('Control+Space')
    return offer.waitFor({ timeout: 15_000 }).then(
      () => true,
      () => false,
    )
  }, 120_000)
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, 'editor.png') })

  await quickly(':5')
  await offer.waitFor({ state: 'hidden' })
  await keyboard.insertText('{{#if title}} {{this')
  await keyboard.type('.')
  await t.resolves(offer.waitFor(), 'fields are offered while the template does not parse')
  await quickly('>Delete Line', 'Delete Line')

  await quickly(':3:24')
  await quickly('>Show or Focus Hover', 'Show or Focus Hover')
  await t.resolves(page.locator('.monaco-hover', { hasText: '/books/:id/delete' }).waitFor(), 'hover')
  await keyboard.press('Escape')

  await keyboard.press('F2')
  await page.locator('.rename-input').fill('RemoveBook')
  await keyboard.press('Enter')
  const renamed = join(root, 'src/commands/RemoveBookCommand.ts')
  t.ok(
    await until(
      () => existsSync(renamed) && readFileSync(renamed, 'utf8').includes('class RemoveBookCommand'),
      120_000,
    ),
    'rename',
  )

  await openView()
  await quickly(':2:12')
  await quickly('>Go to Definition', 'Go to Definition')
  await t.resolves(
    page.locator('.peekview-widget, .tab', { hasText: 'en.json' }).first().waitFor(),
    'go to definition',
  )
})
