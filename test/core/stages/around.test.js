import { HttpError } from 'front-command'
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { gate, HTML, JSON_ONLY } from '../../support/visitor.js'

const files = {
  'views/layouts/main.hbs': '[{{@flash.notice}}]{{{body}}}',
  'views/add.hbs': '{{#formFor}}{{inputFor "text"}}{{/formFor}}',
  'views/home.hbs': 'Home {{@user.id}}',
  'views/error.hbs': 'Error {{status}}',
}

async function start(t, arounds, { timeout, onError } = {}) {
  const runs = []
  async function process(self) {
    const { text } = self.input
    runs.push(text)
    self.flash('notice', 'Saved.')
    if (text === 'sign up') await self.signIn(5)
    if (text === 'throw') throw new Error('Broken')
    if (text === 'gone') throw new HttpError(404)
    return text === 'reject' ? self.reject({ text: 'Not that.' }) : self.redirect('Home')
  }
  const input = z.object({ text: z.string().min(1) })
  const { newVisitor, logLineOf } = await startApp(t, {
    files,
    timeout,
    interceptors: arounds.map((around) => ({ include: 'Add', around })),
    commands: {
      Add: command({ form: 'add', once: true, input }, process, { onError }),
      Home: command({}, (self) => self.forward('home')),
    },
  })
  const visitor = newVisitor(HTML)
  const { token } = await visitor.get('/add')
  const send = (text, headers) => visitor.post('/add', { text, _token: token }, headers)
  return { runs, send, logLineOf, home: async () => (await visitor.get('/home')).text }
}

t.test('they nest in order, around process() alone', async (t) => {
  const steps = []
  const noting = (name) => async (context, next) => {
    steps.push(`${name} ${context.input.text}`)
    steps.push(`${name} ${(await next()).kind}`)
  }
  const { send, home } = await start(t, [noting('outer'), noting('inner')])
  t.equal((await send('')).status, 422)
  t.equal((await send('a')).status, 303)
  t.strictSame(steps, ['outer a', 'inner a', 'inner redirect', 'outer redirect'])
  t.equal(await home(), '[Saved.]Home ')
})

t.test('what fails leaves no message, a form with its text, and a token that works', async (t) => {
  const log = []
  let failsToCommit = false
  async function transaction(_context, next) {
    try {
      const outcome = await next()
      if (failsToCommit) throw new Error('No commit')
      log.push('commit')
      return outcome
    } catch (cause) {
      log.push('rollback')
      throw new Error('Rolled back', { cause })
    }
  }
  const { send, home, logLineOf } = await start(t, [transaction])
  t.match(await send('reject'), { status: 422, text: /^\[\].*Not that.*value="reject"/s })
  const failed = await send('throw')
  t.match(failed, { status: 500, text: /^\[\].*Something went wrong.*value="throw"/s })
  t.match(await logLineOf(failed), { level: 50, err: { message: /Broken/ } })
  t.equal((await send('throw', JSON_ONLY)).json().status, 500)
  failsToCommit = true
  t.match(await send('fine'), { status: 500, text: /^\[\].*value="fine"/s })
  t.equal(await home(), '[]Home ')
  failsToCommit = false
  t.equal((await send('fine')).status, 303)
  t.strictSame(log, ['rollback', 'rollback', 'rollback', 'rollback', 'commit'])
})

t.test('a record that is gone gets the error page, and no message', async (t) => {
  const { send } = await start(t, [(_context, next) => next()])
  t.hasStrict(await send('gone'), { status: 404, text: '[]Error 404' })
})

t.test('a sign-in whose commit fails is undone', async (t) => {
  const { send, home } = await start(t, [
    (_context, next) => next().then(() => Promise.reject(new Error('No commit'))),
  ])
  t.equal((await send('sign up')).status, 500)
  t.equal(await home(), '[]Home ')
})

t.test('it may try again, answer for itself, or forget to', async (t) => {
  const again = await start(t, [async (_context, next) => (await next(), next())])
  t.equal((await again.send('a')).status, 303)
  t.strictSame([again.runs, await again.home()], [['a', 'a'], '[Saved.]Home '])

  const own = await start(t, [(context, next) => next().catch(() => context.redirect('Home'))])
  t.equal((await own.send('throw')).status, 303)
  t.equal(await own.home(), '[]Home ')

  const idle = await start(t, [() => {}])
  t.match(await idle.logLineOf(await idle.send('a')), { err: { message: 'around() returned nothing' } })
})

t.test('after the timeout the command does not begin, and its token stays used', async (t) => {
  const [connection, ended] = [gate(), gate()]
  const { send, runs } = await start(t, [(_context, next) => connection.then(next).finally(ended.open)], {
    timeout: 300,
  })
  t.hasStrict(await send('a'), { status: 503, text: '[]Error 503' })
  connection.open()
  await ended
  t.strictSame(runs, [])
  t.equal((await send('a')).status, 409)
})

t.test('without around, too, no flash goes with a server error', async (t) => {
  const plain = await start(t, [])
  t.hasStrict(await plain.send('throw'), { status: 500, text: '[]Error 500' })
  t.equal(await plain.home(), '[]Home ')

  function onError() {
    return this.forward('error', { status: 'of its own' }, { status: 502 })
  }
  t.equal((await (await start(t, [], { onError })).send('throw')).text, '[]Error of its own')

  const commands = {
    Save: command({}, (self) => (self.flash('notice', 'Saved.'), self.text(''))),
    Fail: command({}, () => Promise.reject(new Error('Broken'))),
    Home: command({}, (self) => self.forward('home')),
  }
  const { visitor } = await startApp(t, { files, commands })
  const texts = []
  for (const path of ['/save', '/fail', '/home']) texts.push((await visitor.get(path, HTML)).text)
  t.strictSame(texts, ['', '[]Error 500', '[Saved.]Home '], "an earlier request's message waits")
})
