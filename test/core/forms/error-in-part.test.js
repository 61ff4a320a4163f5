import t from 'tap'
import { command, startApp } from '../../support/app.js'

t.test('an error that htmx would put into a part of the page comes without the layout', async (t) => {
  const gone = (options) => command({ load: () => undefined, ...options }, (self) => self.text('found'))
  const { newVisitor } = await startApp(t, {
    files: { 'views/layouts/main.hbs': '<nav></nav>{{{body}}}', 'views/error.hbs': '{{status}}' },
    commands: { Part: gone({ fragment: 'row' }), Whole: gone() },
  })
  const htmx = { accept: 'text/html', 'hx-request': 'true' }

  t.match(await newVisitor(htmx).get('/part'), {
    status: 404,
    text: /^404$/,
    headers: { vary: /HX-Request/ },
  })
  for (const [path, headers] of [
    ['/part', { accept: 'text/html' }],
    ['/part', { ...htmx, 'hx-boosted': 'true' }],
    ['/whole', htmx],
  ]) {
    t.equal((await newVisitor(headers).get(path)).text, '<nav></nav>404')
  }
})
