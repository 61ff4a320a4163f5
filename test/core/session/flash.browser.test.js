import t from 'tap'
import { command, startApp } from '../../support/app.js'
import { fileNeeds } from '../../support/backends.js'
import { goBack, openPage } from '../../support/browser.js'

fileNeeds('Chromium')

t.test('Back does not show a flash message again', async (t) => {
  const { origin } = await startApp(t, {
    files: {
      'views/page.hbs': `<!doctype html><p>{{@flash.notice}}</p><a href="/other">Other</a>
        {{#formFor "Save"}}<textarea name="text"></textarea><button>Save</button>{{/formFor}}`,
    },
    commands: {
      Home: command({}, (self) => self.forward('page')),
      Other: command({}, (self) => self.forward('page')),
      Save: command({ methods: ['POST'] }, (self) => (self.flash('notice', 'Saved.'), self.redirect('Home'))),
    },
  })
  const { page } = await openPage(t, origin)
  const shown = () => page.evaluate("[document.querySelector('p').textContent, document.forms[0].text.value]")
  await page.goto('/other')
  for (const round of ['with a new session', 'with an old one']) {
    await page.getByRole('button').click()
    await page.getByText('Saved.').waitFor()
    await page.getByRole('textbox').fill('Typed')
    await page.getByRole('link').click()
    await page.waitForURL('/other')
    t.notOk(
      (await page.context().cookies()).some(({ name }) => name !== 'sid'),
      'no cookie is left',
    )
    await goBack(page)
    t.strictSame(await shown(), ['', 'Typed'], round)
  }
})
