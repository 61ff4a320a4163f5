// The packed extension, in code-server, which is VS Code in a browser. `SCREENSHOTS=docs` writes the manual's picture.
import { spawn } from 'node:child_process'
import { existsSync, readFileSync, renameSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { bookshelf, starter } from '../cli/check/support.js'
import { freePort } from '../support/backends.js'
import { openPage } from '../support/browser.js'
import { emptyFolder, REPO, writeFiles } from '../support/folder.js'
import { cli, environment, run } from '../support/programs.js'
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

async function startCodeServer(t, settings) {
  const [home, port] = [emptyFolder(), await freePort()]
  writeFiles(home, { 'data/User/settings.json': JSON.stringify({ ...SETTINGS, ...settings }) })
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

async function openVsCode(t, settings) {
  const { url } = await startCodeServer(t, settings)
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
  return { page, keyboard, quickly }
}

t.test('VS Code', needsProgram('code-server'), async (t) => {
  const root = join(emptyFolder(), 'bookshelf')
  symlinkSync(bookshelf(), root)
  const config = readFileSync(join(root, 'front.config.ts'), 'utf8')
  writeFiles(root, {
    'views/book.hbs': VIEW,
    'front.config.ts': `${config}\n;(await import('node:fs')).writeFileSync('.loaded', '')\n`,
  })
  const { page, keyboard, quickly } = await openVsCode(t)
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

const COMMAND = `import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { settings } from '../settings.js'
export default class ReportCommand extends FrontCommand.with({
form: 'report', input: z.object({ min: z.int() }) }) {
process() { return this.redirect(\`/report?min=\${settings.SITE_NAME.length}\`) } }
`

t.test('a new command and its form, from empty files', needsProgram('code-server'), async (t) => {
  const root = starter()
  const [command, view] = ['src/commands/ReportCommand.ts', 'views/report.hbs']
  const textOf = (file) => (existsSync(join(root, file)) ? readFileSync(join(root, file), 'utf8') : '')
  const soon = (holds) => until(holds, 120_000)
  writeFiles(root, { [command]: '', [view]: '', 'public/app.js': "fetch('/report')" })
  const aside = join(emptyFolder(), 'packages')
  renameSync(join(root, 'node_modules'), aside)
  const { page, keyboard, quickly } = await openVsCode(t, {
    'security.workspace.trust.enabled': false,
    'files.autoSave': 'off',
    'workbench.editor.enablePreviewFromQuickOpen': false,
  })
  const shown = page.locator('.editor-instance .view-lines').first()
  const errors = page.locator('.editor-instance .squiggly-error')
  const offer = (label) =>
    page.locator('.suggest-widget.visible .monaco-list-row', { hasText: label }).first()
  const notice = (text) => page.locator('.notification-toast', { hasText: text }).first()
  const open = async (file) => {
    await quickly(file, file.split('/').at(-1))
    await page.locator('.tab.active', { hasText: file.split('/').at(-1) }).waitFor()
  }
  const rename = async (place, name) => {
    await quickly(place)
    await keyboard.press('F2')
    await page.locator('.rename-input:visible').fill(name)
    await keyboard.press('Enter')
  }
  const step = (name, act) =>
    t.test(name, { timeout: 0 }, async (t) => {
      await t.resolves(act(t))
      const picture = `${name.replace(/\W+/g, '-')}.png`
      if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, picture) })
    })

  await step('it waits for the install', async () => {
    await page.goto(`/?folder=${root}`)
    await page.getByText('front.config.ts').waitFor()
    await open(command)
    await notice('is not installed').waitFor()
    renameSync(aside, join(root, 'node_modules'))
    await errors.first().waitFor({ state: 'attached' })
    await quickly('>Notifications: Clear All', 'Clear All')
  })

  await step('the mark of the empty file goes before it is saved', async (t) => {
    await open(command)
    await keyboard.insertText(COMMAND)
    await shown.getByText('redirect').waitFor()
    await errors.first().waitFor({ state: 'detached' })
    t.equal(textOf(command), '')
    await keyboard.press('Control+S')
    await soon(() => textOf(command).includes('redirect'))
  })

  await step('the form is completed and marked', async () => {
    await open(view)
    for (const [typed, label] of [
      ['{{#', 'addRow'],
      ['{{#formFor}}{{inputFor "', 'min'],
    ]) {
      await keyboard.press('Control+A')
      await keyboard.press('Delete')
      await keyboard.type(typed, { delay: 100 })
      await offer(label).waitFor()
      await keyboard.press('Escape')
    }
    await keyboard.press('Control+A')
    await keyboard.insertText('<h1>Report</h1>\n{{#formFor "Report"}}{{inputFor "min"}}\n')
    await errors.first().waitFor()
    await keyboard.insertText('{{/formFor}}\n')
    await errors.first().waitFor({ state: 'detached' })
    await keyboard.press('Control+S')
    await soon(() => textOf(view).includes('/formFor'))
  })

  await step('a partial is offered', async () => {
    writeFiles(root, { 'views/partials/footnote.hbs': '' })
    await page.waitForTimeout(2000)
    await keyboard.type('{{>', { delay: 100 })
    await offer('footnote').waitFor()
    await quickly('>Revert File', 'Revert File')
  })

  await step("a tag gets VS Code's own rename", async () => {
    await rename(':1:3', 'h2')
    await shown.getByText('h2').nth(1).waitFor()
    await keyboard.press('Control+S')
  })

  await step('a rename into a folder is undone whole', async (t) => {
    const before = textOf(command)
    await rename(':2:15', 'admin/Summary')
    await soon(() => textOf('src/commands/admin/SummaryCommand.ts').includes("'../../settings.js'"))
    await soon(() => textOf(command) === '')
    await notice('public/app.js:1').waitFor()
    await shown.click()
    await keyboard.press('Control+Z')
    await soon(() => textOf(command) !== '')
    // TypeScript's offer would come within this time.
    await page.waitForTimeout(5000)
    t.equal(await page.getByText('Update imports').count(), 0)
    await quickly('>File: Save All Files', 'Save All')
    t.equal(textOf(command), before)
  })

  await step('both are renamed', async (t) => {
    await open(view)
    await rename(':2:15', 'Summary')
    await soon(() => textOf('src/commands/SummaryCommand.ts').includes('`/summary?min='))
    await open('src/commands/SummaryCommand.ts')
    const lines = textOf('src/commands/SummaryCommand.ts').split('\n')
    const line = lines.findIndex((text) => text.includes("'report'"))
    await rename(`:${line + 1}:${lines[line].indexOf("'report'") + 3}`, 'summary.hbs')
    await soon(() => textOf('views/summary.hbs').includes('"Summary"'))
    await quickly('>File: Save All Files', 'Save All')
    await soon(() => textOf('src/commands/SummaryCommand.ts').includes("form: 'summary'"))
    t.match(await cli(root, 'check'), { code: 0, stdout: 'No problems found.' })
  })
})
