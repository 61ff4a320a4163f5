import { join } from 'node:path'
import t from 'tap'
import { fileNeeds } from '../../support/backends.js'
import { openPage } from '../../support/browser.js'
import { commandFile, project, writeFiles } from '../../support/folder.js'
import { serve } from '../../support/programs.js'
import { until } from '../../support/visitor.js'

fileNeeds('Chromium', 'serve')

const FORM = `{{#formFor}}{{inputFor "title"}}{{inputFor "note" type="textarea"}}{{inputFor "size"}}{{inputFor "urgent"}}<button>Send</button>{{/formFor}}`
const FILES = {
  'front.config.js': "import { open } from './src/service.js'\nexport default { services: open }",
  'src/service.js': `import { readFileSync } from 'node:fs'
    if (readFileSync('.env', 'utf8').includes('wrong')) throw new Error('CURRENCY must be <USD>.')
    export const open = () => ({})`,
  '.env': '',
  'src/commands/WriteCommand.js': commandFile({
    options:
      "{ form: 'write', once: true, input: z.object({ title: z.string(), note: z.string(), size: z.enum(['s', 'm']), urgent: z.boolean() }) }",
    process: "return this.text(Object.values(this.input).join(' '))",
  }),
  'src/commands/PageCommand.js': commandFile({
    process: "return this.forward('page', {}, { layout: this.request.query.layout })",
  }),
  'src/commands/About.js': commandFile({}),
  'src/commands/Base.js': commandFile({}),
  'src/commands/HeirCommand.js': "import Base from './Base.js'\nexport default class extends Base {}",
  'views/write.hbs': FORM,
  'views/page.hbs': 'fine',
  'views/layouts/main.hbs': '<!doctype html><body>{{{body}}}</body>',
  'views/layouts/bad.hbs': '{{{body}}}\n{{nohelper 1}}',
  'views/layouts/deep.hbs': '{{{body}}}{{> bad}}',
  'views/partials/bad.hbs': '{{nohelper 1}}',
}
const cwd = project({ ...FILES, '.env': 'wrong' })
let server = await serve(t, { cwd, subcommand: 'dev' })
const { page } = await openPage(t, server.url)
const headline = (text) => page.getByRole('heading', { level: 1 }).filter({ hasText: text }).waitFor()

t.test('a server that does not start says why, on the page that is open', async (t) => {
  await page.goto('/write')
  await t.resolves(headline('CURRENCY must be <USD>.'), 'at the first start')
  t.match(await server.visitor.get('/write'), { status: 503, text: 'src/service.js:2' })
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, 'dev-stopped.png') })
  writeFiles(cwd, { '.env': '' })
  await page.getByLabel('Title').fill('Half typed')

  for (const [file, text, reason] of [
    ['src/service.js', '\nexport const open = (', 'src/service.js:2'],
    ['front.config.js', "export default { services() { throw new Error('No database.') } }", 'No database.'],
  ]) {
    writeFiles(cwd, { [file]: text })
    await t.resolves(headline(reason), reason)
    writeFiles(cwd, { [file]: FILES[file] })
    await t.resolves(
      until(async () => (await page.getByLabel('Title').inputValue()) === 'Half typed'),
      'the text is back',
    )
  }
})

t.test('what is typed outlives an edit, and a stop and start', async (t) => {
  await page.getByLabel('Size').selectOption('m')
  await page.getByLabel('Urgent').check()
  await page.getByLabel('Note').fill('😀')
  writeFiles(cwd, { 'views/write.hbs': `<input aria-label="New">${FORM}` })
  await page.getByLabel('New').waitFor()
  await page.waitForLoadState()

  const reloaded = page.waitForEvent('load')
  await server.stop()
  server = await serve(t.parent, { cwd, subcommand: 'dev', args: ['--port', new URL(server.url).port] })
  await reloaded
  t.equal(await page.locator(':focus').getAttribute('name'), 'note')
  await page.getByRole('button').click()
  await t.resolves(page.getByText('Half typed 😀 m true').waitFor(), 'and the form can be sent')
})

t.test('the error page names the template at fault, and gives no advice to run dev', async (t) => {
  for (const [layout, file] of [
    ['bad', 'views/layouts/bad.hbs'],
    ['deep', 'views/partials/bad.hbs'],
  ]) {
    await page.goto(`/page?layout=${layout}`)
    t.match(await page.locator('h1').innerText(), `${file} does not render`)
    t.notMatch(await page.content(), 'front-command dev')
  }
})

t.test('the unknown page and the check hint at a command without its suffix', async (t) => {
  const hint = 'About.js is not loaded as a command, since only a name such as AboutCommand.js is.'
  await page.goto('/about')
  t.match(await page.content(), hint)
  t.notMatch(await page.content(), 'Base', 'a base class is none')
  t.ok(await until(() => server.output.includes(`src/commands/About.js:3:1 warning: ${hint}`), 120_000))
})
