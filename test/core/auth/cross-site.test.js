import t from 'tap'
import { command, startApp } from '../../support/app.js'

const [PARTNER, TRUSTED, STRANGER] = ['partner', 'trusted', 'stranger'].map(
  (name) => `https://${name}.example`,
)
const post = (options) => command({ methods: ['POST'], ...options }, (self) => self.text('done'))
const { visitor, origin: OWN } = await startApp(t, {
  trustedOrigins: [TRUSTED],
  commands: {
    Plain: post(),
    Open: post({ cors: { origin: '*' } }),
    Partner: post({ cors: { origin: PARTNER } }),
    Callback: post({ crossSite: true }),
  },
})

/** The commands that take a POST with these headers. */
async function admitting(headers) {
  const names = []
  for (const name of ['plain', 'open', 'partner', 'callback']) {
    if ((await visitor.post(`/${name}`, '', headers)).status !== 403) names.push(name)
  }
  return names
}
const ALL = ['plain', 'open', 'partner', 'callback']
const cookie = 'theme=dark'

// An old browser, and any browser over plain HTTP, sends no Sec-Fetch-Site.
for (const site of ['cross-site', 'same-site', undefined]) {
  t.test(`a POST from another origin, with Sec-Fetch-Site: ${site}`, async (t) => {
    const from = (origin, more) => admitting({ origin, ...(site && { 'sec-fetch-site': site }), ...more })
    for (const origin of [STRANGER, 'null']) {
      t.strictSame(await from(origin), ['open', 'callback'])
      t.strictSame(await from(origin, { cookie }), ['callback'], "`cors: '*'` admits no cookies")
    }
    t.strictSame(await from(PARTNER, { cookie }), ['partner', 'callback'])
    t.strictSame(await from(TRUSTED, { cookie }), ALL)
  })
}

t.test("the browser's own word counts before Origin", async (t) => {
  t.strictSame(await admitting({ cookie, 'sec-fetch-site': 'cross-site' }), ['callback'])
  t.strictSame(await admitting({ cookie, 'sec-fetch-site': 'cross-site', origin: OWN }), ['callback'])
  for (const site of ['same-origin', 'none']) {
    t.strictSame(await admitting({ cookie, 'sec-fetch-site': site, origin: 'null' }), ALL)
  }
})

t.test('without it, the own origin passes, and so does a client that names none', async (t) => {
  t.strictSame(await admitting({ cookie, origin: OWN }), ALL)
  t.strictSame(await admitting({ cookie }), ALL)
})
