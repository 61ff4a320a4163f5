import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { fileNeeds, needs } from '../support/backends.js'
import { accessibilityFindings, openPage } from '../support/browser.js'
import { commandFile, project, writeFiles } from '../support/folder.js'
import { cli, serve } from '../support/programs.js'
import { until } from '../support/visitor.js'

fileNeeds('serve')

async function starter(files) {
  const cwd = project(files)
  await cli(cwd, 'init')
  return cwd
}

t.test(
  'git ignores .env, the peers are dependencies, and a wrong setting stops the start',
  needs('serve'),
  async (t) => {
    const cwd = await starter({ '.gitignore': 'dist', '.env': 'CURRENCY=dollars' })
    const read = (name) => readFileSync(join(cwd, name), 'utf8')
    t.equal(read('.gitignore'), 'dist\n.env\n')
    t.match(JSON.parse(read('package.json')).dependencies, { fastify: /^\^5/, zod: /^\^4/ })
    t.match(await cli(cwd, 'serve'), {
      code: 1,
      stderr: /src\/settings.ts:\d+: The settings are not valid[^]*USD or EUR[^]*CURRENCY/,
    })
  },
)

t.test(
  'under dev, a change of .env restarts the server, and the sign-in stays',
  needs('serve'),
  async (t) => {
    const cwd = await starter({
      'src/commands/InCommand.js': commandFile({ process: "return this.signIn('ann')" }),
      'src/commands/WhoCommand.js': commandFile({ process: 'return this.text(String(this.user?.id))' }),
      'src/commands/CrashCommand.js': commandFile({ process: 'process.exit(1)' }),
    })
    const server = await serve(t, { cwd, subcommand: 'dev' })
    const text = async (path) => (await server.visitor.get(path).catch(() => ({ text: '' }))).text
    await text('/in')

    writeFiles(cwd, { '.env': 'SITE_NAME="Ann & Co"\nCURRENCY=EUR' })
    await until(async () => /<title>Ann &amp; Co<[^]*27.88&nbsp;EUR/.test(await text('/')))
    t.equal(await text('/who'), 'ann')

    await text('/crash')
    await until(() => server.output.includes('The server stopped'))
    writeFiles(cwd, { '.env': '' })
    t.equal(await until(() => text('/who')), 'ann', 'after a crash too')
  },
)

t.test('its pages work in a browser', needs('Chromium'), async (t) => {
  const cwd = await starter({
    'src/commands/ContactCommand.js': commandFile({
      options: "{ form: 'contact', input: z.object({ note: z.string() }) }",
      process: "throw new HttpError(503, 'The post office is closed.')",
    }),
    'views/contact.hbs': '<h1>Contact</h1>{{#formFor}}{{inputFor "note"}}<button>Send</button>{{/formFor}}',
  })
  const { page, complaints } = await openPage(t, (await serve(t, { cwd })).url)
  async function look(name) {
    t.strictSame(await accessibilityFindings(page), [], name)
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `starter-${name}.png`) })
  }

  await page.goto('/')
  await look('home')
  await page.getByLabel('Find a book').fill('patterns')
  await Promise.all([page.waitForURL(/patterns/), page.keyboard.press('Enter')])
  t.match(await page.locator('.books li').allInnerTexts(), [/Fowler, Martin, 27.88\sUSD/])

  await page.emulateMedia({ colorScheme: 'dark' })
  await page.setViewportSize({ width: 360, height: 640 })
  await page.goto('/contact')
  await look('form')
  t.ok(await page.evaluate('document.documentElement.scrollWidth <= 360'), 'it fits a phone')
  t.strictSame(complaints, [])

  await page.getByLabel('Note').fill('Dear <Ann>')
  await page.getByRole('button', { name: 'Send' }).click()
  t.equal(await page.locator('dd').innerText(), 'Dear <Ann>', 'the error page gives back what was typed')
  await look('error')
})
