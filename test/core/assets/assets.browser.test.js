import t from 'tap'
import { command, startApp } from '../../support/app.js'
import { fileNeeds, needs } from '../../support/backends.js'
import { PNG } from '../../support/bookshelf.js'
import { openPage } from '../../support/browser.js'
import { writeFiles } from '../../support/folder.js'
import { until } from '../../support/visitor.js'

fileNeeds('Chromium')

/** `asked` gathers the paths that reach the server, but for the icon, which Chromium fetches when it likes. */
async function startSite(t, tags, files) {
  const asked = []
  function note({ request }, next) {
    if (request.path !== '/favicon.ico') asked.push(request.path)
    return next()
  }
  const { origin, root } = await startApp(t, {
    compression: true,
    commands: { Page: command({}, (self) => self.forward('page')) },
    filters: [note],
    files: {
      'public/favicon.ico': PNG,
      'views/page.hbs': `<!doctype html><html lang="en"><title>Page</title>${tags}<p>Text</p>`,
      ...files,
    },
  })
  const { page, complaints } = await openPage(t, origin)
  const colour = () => page.locator('p').evaluate((text) => getComputedStyle(text).color)
  return { asked, root, page, complaints, colour }
}

t.test('a second view asks for no static file, until one changes', needs('Chromium'), async (t) => {
  const { page, asked, root, complaints, colour } = await startSite(
    t,
    `<link rel="stylesheet" href="{{asset "/app.css"}}">
    <script src="{{asset "/app.js"}}"></script>
    <img alt="" src="{{asset "/logo.png"}}">`,
    {
      'public/app.css': 'p { color: rgb(1, 1, 1) }',
      'public/app.js': 'window.hasRun = true',
      'public/logo.png': PNG,
    },
  )
  await page.goto('/page')
  t.strictSame(asked.splice(0).sort(), ['/app.css', '/app.js', '/logo.png', '/page'])

  await page.goto('/page?second')
  await page.reload()
  t.strictSame(asked.splice(0), ['/page', '/page'])
  t.equal(await colour(), 'rgb(1, 1, 1)')
  t.ok(await page.evaluate(() => window.hasRun))

  writeFiles(root, { 'public/app.css': 'p { color: rgb(2, 2, 2) }' })
  await until(async () => (await page.goto('/page')) && (await colour()) === 'rgb(2, 2, 2)')
  t.strictSame(
    asked.filter((path) => path !== '/page'),
    ['/app.css'],
  )
  t.strictSame(complaints, [])
})

t.test("a style sheet's relative url() and @import keep working", needs('Chromium'), async (t) => {
  const { page, asked, complaints, colour } = await startSite(
    t,
    '<link rel="stylesheet" href="{{asset "/css/app.css"}}">',
    {
      'public/css/app.css': '@import "more.css"; p { background: url(../img/back.png) }',
      'public/css/more.css': 'p { color: rgb(3, 3, 3) }',
      'public/img/back.png': PNG,
    },
  )
  await page.goto('/page')
  t.equal(await colour(), 'rgb(3, 3, 3)')
  await until(() => asked.includes('/img/back.png'))
  t.strictSame(complaints, [])
})
