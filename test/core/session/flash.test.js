import t from 'tap'
import { command, startApp } from '../../support/app.js'
import { HTML } from '../../support/visitor.js'

const { newVisitor } = await startApp(t, {
  files: { 'views/page.hbs': '{{@flash.notice}}' },
  commands: {
    Save: command({ methods: ['POST'] }, (self) => (self.flash('notice', 'Saved'), self.redirect('Page'))),
    Fail: command({ methods: ['POST'] }, (self) => {
      self.flash('notice', 'Untrue')
      throw new Error('It failed.')
    }),
    Page: command({}, (self) => self.forward('page')),
    Own: command({}, (self) => (self.flash('notice', 'Newer'), self.forward('page'))),
  },
})

async function withMessage() {
  const browser = newVisitor(HTML)
  await browser.post('/save')
  return browser
}

const UNSEEN = [
  { 'sec-purpose': 'prefetch;prerender' },
  { 'x-sec-purpose': 'prefetch' },
  { purpose: 'prefetch' },
  { accept: 'image/png,*/*' },
  { accept: 'text/css,*/*' },
  ...['image', 'script', 'fencedframe'].map((place) => ({ 'sec-fetch-dest': place })),
]
const SEEN = [
  { accept: 'text/html,image/png' },
  ...['document', 'frame', 'iframe', 'empty'].map((place) => ({ 'sec-fetch-dest': place })),
]

t.test('a message waits for an answer that a person will see', async (t) => {
  for (const headers of [...UNSEEN, ...SEEN]) {
    const browser = await withMessage()
    const texts = [(await browser.get('/page', headers)).text, (await browser.get('/page')).text]
    t.strictSame(texts, SEEN.includes(headers) ? ['Saved', ''] : ['', 'Saved'], JSON.stringify(headers))
  }
})

t.test("failed work leaves no message, and takes no earlier one's place", async (t) => {
  const browser = await withMessage()
  await browser.post('/fail')
  t.equal((await browser.get('/page')).text, 'Saved')
})

t.test("a page's own message replaces a waiting one", async (t) => {
  const browser = await withMessage()
  t.strictSame([(await browser.get('/own')).text, (await browser.get('/page')).text], ['Newer', ''])
})

t.test(
  'a page with a message changes a cookie, and so does the next, so that Back loads it anew',
  async (t) => {
    const browser = await withMessage()
    const navigation = { 'sec-fetch-mode': 'navigate', 'sec-fetch-dest': 'document' }
    const changes = async () => (await browser.get('/page', navigation)).headers['set-cookie'] ?? []
    t.matchOnly(await changes(), [/^flash-shown=[^;]/])
    t.matchOnly(await changes(), [/^flash-shown=[^;]/, /^flash-shown=;/])
    t.strictSame(await changes(), [])
  },
)
