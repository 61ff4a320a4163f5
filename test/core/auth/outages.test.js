// While nobody can tell who is asking, only a page that is the same for all may be shown.
import { HttpError } from 'front-command'
import t from 'tap'
import { MemoryStore } from '../../../dist/core/session/memory-store.js'
import { command, startApp } from '../../support/app.js'
import { HTML } from '../../support/visitor.js'

for (const broken of ['the store', 'loadUser']) {
  t.test(`in an outage of ${broken}`, async (t) => {
    let isOut = false
    function failIfOut(part) {
      if (isOut && part === broken) throw new HttpError(503)
    }
    class Store extends MemoryStore {
      async read(...args) {
        failIfOut('the store')
        return super.read(...args)
      }
    }
    const ran = []
    const page = (name, options) =>
      command(options, (self) => (ran.push(name), self.text(self.user?.id ?? 'nobody')))
    const { newVisitor } = await startApp(t, {
      session: { store: new Store(1e6) },
      auth: { loadUser: (id) => (failIfOut('loadUser'), { id }) },
      commands: {
        Login: command({ methods: ['POST'] }, (self) => self.signIn('banned')),
        Public: page('Public', { methods: ['GET', 'POST'] }),
        Members: page('Members', { access: 'user' }),
        Forum: page('Forum', { allow: ({ user }) => user?.id !== 'banned' }),
      },
    })
    const browser = newVisitor(HTML)
    await browser.post('/login')
    t.equal((await browser.get('/forum')).status, 403)

    isOut = true
    t.equal((await browser.get('/forum')).status, 503, '`allow` is not asked about an anonymous visitor')
    t.equal((await browser.get('/members')).status, 503)
    t.equal((await browser.post('/public')).status, 503, 'nothing is changed in the name of nobody')
    t.equal((await browser.get('/public', { authorization: 'Basic eDp5' })).status, 503)
    t.strictSame(ran, [])
    t.match(await browser.get('/public'), { status: 200, text: 'nobody' })

    isOut = false
    t.equal((await browser.get('/members')).text, 'banned', 'nobody was signed out')
  })
}
