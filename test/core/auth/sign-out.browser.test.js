import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { command, startApp } from '../../support/app.js'
import { fileNeeds, needs } from '../../support/backends.js'
import { openPage } from '../../support/browser.js'
import { commandFile, REPO } from '../../support/folder.js'
import { until } from '../../support/visitor.js'

fileNeeds('Chromium')

const LOGIN = {
  'src/commands/LoginCommand.js': commandFile({
    options: "{ form: 'login' }",
    process: 'return this.signIn(1)',
  }),
  'views/login.hbs': '<h1>Sign in</h1>{{#formFor hx-boost="false"}}<button>Enter</button>{{/formFor}}',
}

t.test('Back after signing out leads to the sign-in page', needs('Chromium'), async (t) => {
  const htmx = (name) => readFileSync(join(REPO, 'node_modules', name, 'dist/htmx.min.js'))
  const page = (name, next, methods) =>
    command({ access: 'user' }, (self) => self.forward('private', { name, next }), methods)
  const CASES = {
    'plain pages': {},
    'the first page after the sign-in': { visits: ['one'] },
    'a page with etag()': { methods: { etag: () => 1 } },
    'htmx 2 with hx-boost': { script: htmx('htmx2') },
    'htmx 2 with etag()': { script: htmx('htmx2'), methods: { etag: () => 1 } },
    'htmx 2, and a plain sign-out': { script: htmx('htmx2'), signOut: 'hx-boost="false"' },
    'htmx 4 with hx-boost': { script: htmx('htmx.org') },
  }
  for (const [name, { script = '', methods, signOut = '', visits = ['one', 'two'] }] of Object.entries(
    CASES,
  )) {
    const { origin } = await startApp(t, {
      auth: { login: 'Login' },
      files: {
        ...LOGIN,
        'public/script.js': script,
        'views/layouts/main.hbs': `<!doctype html><head><script src="/script.js"></script></head>
          <body hx-boost="true" hx-boost:inherited="true">{{{body}}}</body>`,
        'views/private.hbs': `<h1>Private {{name}}</h1><a href="{{next}}">Next</a>
          {{#formFor "Logout" ${signOut}}}<button>Leave</button>{{/formFor}}`,
      },
      commands: {
        One: page('one', '/two', methods),
        Two: page('two', '/one', methods),
        Logout: command(
          { methods: ['POST'] },
          async (self) => (await self.signOut(), self.redirect('Login')),
        ),
      },
    })
    const { page: tab } = await openPage(t, origin)
    const shown = () =>
      tab.evaluate("[document.forms[0]?.action, document.querySelector('h1')?.textContent]").catch(() => [])
    const sees = (text) => until(async () => (await shown())[1] === text)
    await tab.goto('/one')
    await tab.getByRole('button').click()
    await sees('Private one')
    await tab.waitForLoadState()
    if (visits.includes('two')) await tab.getByRole('link').click()
    await sees(`Private ${visits.at(-1)}`)
    await tab.locator('.htmx-added, .htmx-settling').first().waitFor({ state: 'detached' })
    await tab.getByRole('button').click()
    await sees('Sign in')
    for (const left of visits.toReversed()) {
      await tab.waitForLoadState()
      await tab.evaluate('history.back()')
      const [, heading] = await until(async () => {
        const [action, heading] = await shown()
        return (heading?.startsWith('Private') || action?.endsWith(`%2F${left}`)) && [action, heading]
      })
      t.equal(heading, 'Sign in', `${name}: ${left}`)
    }
  }
})
