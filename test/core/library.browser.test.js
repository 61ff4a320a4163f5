import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../support/app.js'
import { fileNeeds, needs } from '../support/backends.js'
import { PNG } from '../support/bookshelf.js'
import { accessibilityFindings, goBack, openPage } from '../support/browser.js'
import { commandFile, project, writeFiles } from '../support/folder.js'
import { serve } from '../support/programs.js'
import { until } from '../support/visitor.js'

fileNeeds('Chromium')

t.test(
  'a sign-up form fails, is corrected, and is stored once despite a double click',
  needs('Chromium'),
  async (t) => {
    const stored = []
    let posts = 0
    const input = z.object({
      user: z.object({
        name: z.string().min(1),
        email: z.email().refine(async (email) => email !== 'taken@example.test', 'This address is taken.'),
      }),
      topics: z.array(z.enum(['poetry', 'crime', 'history'])).min(1),
      terms: z.literal(true),
      about: z.string(),
      picture: z.file().mime(['image/png']),
    })
    const SignUp = command({ form: 'sign-up', once: true, input }, async (self) => {
      stored.push({ ...self.input, picture: Buffer.from(await self.input.picture.arrayBuffer()) })
      await until(() => posts === 3)
      self.flash('note', 'Welcome')
      return self.redirect('SignUp')
    })
    const Stored = command({}, async (self) => self.json(await until(() => stored.length)))
    const { origin } = await startApp(t, {
      commands: { SignUp, Stored },
      filters: [({ request }, next) => ((posts += Number(request.method === 'POST')), next())],
      files: {
        'public/favicon.ico': PNG,
        'views/sign-up.hbs': `<!doctype html><html lang="en"><title>Sign up</title><main><h1>Sign up</h1>{{@flash.note}}{{#formFor}}
        {{inputFor "user.name"}}{{inputFor "user.email"}}{{inputFor "topics"}}{{inputFor "terms"}}{{inputFor "about" type="textarea"}}{{inputFor "picture"}}<button>Send</button>{{/formFor}}</main></html>`,
      },
    })
    const { page, complaints } = await openPage(t, origin)
    const choosePicture = () =>
      page.getByLabel('Picture').setInputFiles({ name: 'me.png', mimeType: 'image/png', buffer: PNG })
    await page.goto('/sign-up')
    await page.getByLabel('Name').fill('Zoë "Z"')
    await page.getByLabel('Email').fill('taken@example.test')
    await page.getByLabel('About').fill('\nline')
    for (const label of ['poetry', 'history', 'Terms']) await page.getByLabel(label).check()
    await choosePicture()
    await page.getByRole('button', { name: 'Send' }).click()

    await page.getByRole('link', { name: 'This address is taken.' }).click()
    t.strictSame(await accessibilityFindings(page), [])
    await page.locator(':focus').fill('zoe@example.test')
    await choosePicture()
    // The second click comes while the first is being processed, so Chromium sends the form twice.
    await page.evaluate(() => {
      const click = () => document.querySelector('button').click()
      void fetch('/stored').then(click)
      setTimeout(click)
    })
    await page.getByText('Welcome').waitFor()

    t.strictSame(stored, [
      {
        user: { name: 'Zoë "Z"', email: 'zoe@example.test' },
        topics: ['poetry', 'history'],
        terms: true,
        about: '\r\nline',
        picture: PNG,
      },
    ])
    t.equal(posts, 3)
    t.strictSame(complaints, [])
  },
)

t.test('dev refreshes the browser', needs('Chromium'), async (t) => {
  const cwd = project({
    'src/commands/PageCommand.ts': commandFile({ process: "return this.forward('page')" }),
    'views/page.hbs': 'before',
  })
  const { page } = await openPage(t, (await serve(t, { cwd, subcommand: 'dev' })).url)
  await page.goto('/page')
  writeFiles(cwd, { 'views/page.hbs': 'after' })
  await t.resolves(page.getByText('after').waitFor())
})

t.test(
  'Back restores a page from the back/forward cache, and its form can be sent',
  needs('Chromium'),
  async (t) => {
    const input = z.object({ note: z.string() })
    const { origin } = await startApp(t, {
      commands: {
        Write: command({ form: 'write', input }, (self) => self.redirect('Read', self.input)),
        Read: command({ input }, (self) => self.forward('read', self.input)),
      },
      files: {
        'views/write.hbs': '{{#formFor}}{{inputFor "note"}}<button>Send</button>{{/formFor}}',
        'views/read.hbs': '<p>You wrote {{note}}</p>',
      },
    })
    const { page } = await openPage(t, origin)
    async function send(note) {
      await page.getByLabel('Note').fill(note)
      await page.getByRole('button', { name: 'Send' }).click()
      await page.getByText(`You wrote ${note}`).waitFor()
    }

    await page.goto('/write')
    await send('first')
    t.equal(await goBack(page), true)
    t.equal(await page.getByLabel('Note').inputValue(), 'first')
    await t.resolves(send('second'))
  },
)

t.test('a text past the limit is refused, and Back still has it', needs('Chromium'), async (t) => {
  const options = { form: 'write', once: true, limits: { body: 1000 }, input: z.object({ note: z.string() }) }
  const { origin } = await startApp(t, {
    commands: { Write: command(options, (self) => self.text('')) },
    files: {
      'views/write.hbs': '{{#formFor}}{{inputFor "note" type="textarea"}}<button>Send</button>{{/formFor}}',
    },
  })
  const { page } = await openPage(t, origin)
  const note = 'word '.repeat(500)
  await page.goto('/write')
  await page.getByLabel('Note').fill(note)
  await page.getByRole('button', { name: 'Send' }).click()
  await page.getByText('larger than 1000 bytes. Nothing has been saved. Go back').waitFor()
  await goBack(page)
  await t.resolves(until(async () => (await page.getByLabel('Note').inputValue()) === note))
})
