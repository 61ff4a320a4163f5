import t from 'tap'
import { command, says, startApp } from '../../support/app.js'

async function headersWith(t, securityHeaders) {
  const { visitor } = await startApp(t, { securityHeaders, commands: { Page: says('page') } })
  return (await visitor.get('/page')).headers
}

t.test('an object changes single directives of the policy', async (t) => {
  const directives = {
    'img-src': "'self' data:",
    'frame-ancestors': "'self'",
    'object-src': false,
    'upgrade-insecure-requests': true,
  }
  t.equal(
    (await headersWith(t, { 'Content-Security-Policy': directives }))['content-security-policy'],
    "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'self'; img-src 'self' data:; upgrade-insecure-requests",
  )
})

t.test('crossSite opens one command to other sites, and not the one that it forwards to', async (t) => {
  const options = { methods: ['POST'], crossSite: true }
  const { visitor } = await startApp(t, {
    commands: {
      Open: says('open', options),
      Closed: says('closed', { methods: ['POST'] }),
      Onward: command(options, (self) => self.forwardTo('Closed')),
    },
  })
  const statusOf = async (path) => (await visitor.post(path, '', { 'sec-fetch-site': 'cross-site' })).status
  t.strictSame(
    [await statusOf('/open'), await statusOf('/closed'), await statusOf('/onward')],
    [200, 403, 403],
  )
})

t.test('a text replaces the whole policy', async (t) => {
  const headers = await headersWith(t, { 'Content-Security-Policy': "default-src 'none'" })
  t.equal(headers['content-security-policy'], "default-src 'none'")
})

t.test('a directive that would spoil the policy is refused at start', async (t) => {
  for (const securityHeaders of [
    { 'Content-Security-Policy': { imgSrc: '*' } },
    { 'Content-Security-Policy': { 'img-src': '*; script-src *' } },
    { 'Referrer-Policy': { 'img-src': '*' } },
  ]) {
    await t.rejects(startApp(t, { securityHeaders }), /FC_CONFIG_INVALID.*securityHeaders/)
  }
})
