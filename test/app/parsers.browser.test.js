/** What a browser, htmx and Turbo send means the same behind each of Express's parsers as without one. */
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import express5 from 'express'
import express4 from 'express4'
import fc from 'fast-check'
import t from 'tap'
import { openPage } from '../support/browser.js'
import { commandFile, project, REPO } from '../support/folder.js'
import { fileIsLong, runs } from '../support/long.js'
import { until, Visitor } from '../support/visitor.js'
import { appIn } from './support.js'

fileIsLong('Chromium')

const SCRIPTS = {
  'a plain form': undefined,
  'htmx 2': 'htmx2/dist/htmx.min.js',
  'htmx 4': 'htmx.org/dist/htmx.min.js',
  Turbo: '@hotwired/turbo/dist/turbo.es2017-umd.js',
}
const root = project({
  'src/commands/EchoCommand.js': commandFile({
    options: `{ methods: ['POST'], input: z.object({ text: z.string().optional(), tags: z.array(z.string()),
      address: z.object({ lines: z.array(z.string()) }) }) }`,
    process: 'return this.json(this.input)',
  }),
})
const formWith = (
  script,
) => `<!doctype html><meta charset="utf-8">${script ? '<script src="/script"></script>' : ''}
  <form method="post" action="/record" hx-post="/record"><textarea name="text"></textarea><button>Send</button></form>`

const signs = fc.constantFrom(...' !\'()*~+&=%[].,;/?#\n"<é€😀aZ0', ']=', '%5B', '%zz')
const texts = fc.array(signs, { minLength: 1, maxLength: 12 }).map((parts) => parts.join(''))
// The extended parser changes its ways past 20 items.
const lists = fc.oneof(fc.array(texts, { maxLength: 3 }), fc.array(texts, { minLength: 21, maxLength: 25 }))
const samples = [
  { text: 'Thanks a lot!', tags: ['a', 'b'], lines: [] },
  ...fc.sample(fc.record({ text: texts, tags: lists, lines: lists }), { seed: 35, numRuns: runs(15, 15) }),
]

async function listen(t, host) {
  const server = host.listen(0, '127.0.0.1')
  await once(server, 'listening')
  t.teardown(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}`
}

const { app } = await appIn(t, { root })
const direct = new Visitor(await listen(t, express5().use(app.handle)))
const behind = {}
for (const [name, express] of Object.entries({ 'Express 4': express4, 'Express 5': express5 })) {
  for (const extended of [false, true]) {
    const host = express().use(express.json(), express.urlencoded({ extended }), app.handle)
    behind[`${name}, extended: ${extended}`] = new Visitor(await listen(t, host))
  }
}

for (const [sender, script] of Object.entries(SCRIPTS)) {
  t.test(sender, async (t) => {
    const recorded = []
    const recorder = express5()
      .get('/', (_, response) => response.send(formWith(script)))
      .get('/script', (_, response) =>
        response.type('js').send(readFileSync(join(REPO, 'node_modules', script))),
      )
      .post('/record', express5.raw({ type: '*/*' }), ({ body, headers }, response) => {
        const isScripted = headers['sec-fetch-mode'] !== 'navigate'
        recorded.push({ body, headers: { 'content-type': headers['content-type'] }, isScripted })
        response.status(204).end()
      })
    const { page } = await openPage(t, await listen(t, recorder))

    for (const sample of samples) {
      await page.goto('/')
      await page.evaluate(({ text, tags, lines }) => {
        const [form] = document.forms
        form.text.value = text
        for (const [name, values] of Object.entries({ tags, 'address.lines': lines })) {
          for (const value of values) {
            form.append(
              Object.assign(document.createElement('input'), {
                type: 'checkbox',
                checked: true,
                name,
                value,
              }),
            )
          }
        }
        form.requestSubmit()
      }, sample)
      const { isScripted, ...request } = await until(() => recorded.shift())
      const expected = await direct.send('POST', '/echo', request)
      t.strictSame([expected.status, isScripted], [200, Boolean(script)])
      for (const [name, visitor] of Object.entries(behind)) {
        t.equal((await visitor.send('POST', '/echo', request)).text, expected.text, name)
      }
    }
  })
}
