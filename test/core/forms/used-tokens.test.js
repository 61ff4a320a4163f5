import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { HTML } from '../../support/visitor.js'

t.test('a used token never runs again, also when the session has forgotten it', async (t) => {
  const saved = []
  const Add = command({ form: 'form', once: true, input: z.object({ title: z.string() }) }, (self) => {
    saved.push(self.input.title)
    return self.redirect('/added')
  })
  const files = { 'views/form.hbs': '{{#formFor}}{{inputFor "title"}}{{/formFor}}' }
  const browser = (await startApp(t, { files, commands: { Add } })).newVisitor(HTML)

  // A session remembers a hundred.
  const titles = Array.from({ length: 105 }, (_, n) => `Book ${n}`)
  const sent = []
  for (const title of titles) {
    sent.push({ _token: (await browser.get('/add')).token, title })
    await browser.post('/add', sent.at(-1))
  }
  t.strictSame(saved, titles)

  const answers = []
  for (const form of sent) answers.push(await browser.post('/add', form))
  t.strictSame(saved, titles)
  t.match(answers[0], { status: 422, text: /expired[^]*value="Book 0"/ }, 'the oldest comes back as expired')
  t.equal(answers.at(-1).headers.location, '/added', 'the newest gets its first answer')
})
