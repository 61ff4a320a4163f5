import t from 'tap'
import { command, startApp } from '../../support/app.js'

/** As an interceptor would add to the outcome. */
const forwardingTo = (name, cookies, headers) =>
  command({}, (self) => Object.assign(self.forwardTo(name), { cookies, headers }))

t.test('the cookies and headers of each forwardTo reach the response, and a later one wins', async (t) => {
  const { visitor } = await startApp(t, {
    commands: {
      First: forwardingTo('Second', { first: '1', shared: 'first' }, { 'x-first': '1', 'x-shared': 'first' }),
      Second: forwardingTo('Last', { second: '2', stale: null }, {}),
      Last: command({}, (self) =>
        self.text('last', { cookies: { shared: 'last' }, headers: { 'x-shared': 'last' } }),
      ),
    },
  })
  visitor.cookies.stale = 'yes'
  t.hasStrict(await visitor.get('/first'), { text: 'last', headers: { 'x-first': '1', 'x-shared': 'last' } })
  t.strictSame(visitor.cookies, { first: '1', second: '2', shared: 'last' })
})
