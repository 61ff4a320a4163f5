import t from 'tap'
import { z } from 'zod'
import { MemoryStore } from '../../../dist/core/session/memory-store.js'
import { command, startApp } from '../../support/app.js'
import { commandFile } from '../../support/folder.js'
import { HTML, until } from '../../support/visitor.js'

t.jobs = 3

const METHODS = ['create', 'read', 'set', 'add', 'take', 'destroy', 'increment']

/** An application's own store, which answers no more calls once it has had `answersLeft` of them. */
function failingStore() {
  const memory = new MemoryStore(2 ** 20)
  const store = { answersLeft: Infinity, calls: [] }
  for (const method of METHODS) {
    store[method] = function (...args) {
      this.calls.push(method)
      return this.answersLeft-- > 0 ? memory[method](...args) : new Promise(() => {})
    }
  }
  return store
}

const files = {
  'src/commands/DoorCommand.js': commandFile({}),
  'views/note.hbs': '{{@flash.notice}}{{#formFor}}{{inputFor "text"}}{{/formFor}}',
  'views/error.hbs': '{{@flash.notice}}{{message}}',
}
const saved = (self) => (self.flash('notice', 'Saved.'), self.redirect('Note'))
const commands = {
  Login: command({ methods: ['POST'], rateLimit: { max: 99, window: 60_000 } }, (self) => self.signIn('ann')),
  Note: command({ access: 'user', form: 'note', once: true, input: z.object({ text: z.string() }) }, saved),
  Logout: command({ methods: ['POST'] }, async (self) => (await self.signOut(), saved(self))),
}
const SAME_SITE = { 'sec-fetch-site': 'same-origin' }

/** Between them, these requests call the store from the guards, a command, a view, and after the command. */
async function* visit(browser) {
  yield await browser.post('/note', { text: 'A draft' }, SAME_SITE)
  yield await browser.post('/login')
  const form = await browser.get('/note')
  yield form
  yield await browser.post('/note', { text: 'A note', _token: form.token })
  yield await browser.get('/note')
  yield await browser.post('/logout')
}

async function start(t) {
  const store = failingStore()
  const config = { files, commands, timeout: 1000, auth: { login: 'Door' }, session: { store } }
  const { newVisitor, logs } = await startApp(t, config)
  return { store, logs, browser: newVisitor(HTML) }
}

t.test('whichever call is the first to get no answer, its request ends and the log names it', async (t) => {
  const healthy = await start(t)
  const statuses = []
  for await (const { status } of visit(healthy.browser)) statuses.push(status)
  t.strictSame(statuses, [303, 303, 200, 303, 200, 303])
  const { calls } = healthy.store
  t.strictSame(new Set(calls), new Set(METHODS), 'the visit uses every method')

  const runs = []
  for (const [index, method] of calls.entries()) runs.push({ index, method, ...(await start(t)) })
  await Promise.all(
    runs.map(async ({ index, method, store, logs, browser }) => {
      store.answersLeft = index
      let step = 0
      for await (const { status } of visit(browser)) {
        const expected = statuses[step++]
        if (store.answersLeft >= 0) continue
        t.ok([expected, 503].includes(status), `${method}, call ${index}: ${status}`)
        const named = `The session store did not answer ${method}() within 2500 ms.`
        await until(() => logs.some(({ msg }) => msg === named))
        return
      }
      t.fail(`call ${index} was never made`)
    }),
  )
})

t.test('a command that has done its work keeps its answer, and a guard refuses', async (t) => {
  const store = Object.assign(failingStore(), { answersLeft: 0 })
  const Save = command({ methods: ['POST'] }, saved)
  const { newVisitor } = await startApp(t, {
    files,
    commands: { ...commands, Save },
    timeout: 1000,
    session: { store },
  })
  const [done, refused] = await Promise.all([newVisitor(HTML).post('/save'), newVisitor().post('/login')])
  t.match(done, { status: 303, headers: { location: '/note' } })
  t.match(refused, { status: 503, headers: { 'retry-after': '5' }, text: /session store is not available/ })
})

t.test('a store that never closes does not hold up the end', async (t) => {
  const store = { ...failingStore(), close: () => new Promise(() => {}) }
  const { app, logs } = await startApp(t, { timeout: 1000, session: { store } })
  await app.close()
  t.match(logs.at(-1), { err: { message: 'The session store did not answer close() within 2500 ms.' } })
})
