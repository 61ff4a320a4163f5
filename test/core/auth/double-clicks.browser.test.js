// A request whose answer never arrives loses nothing.
import t from 'tap'
import { fileNeeds, needs } from '../../support/backends.js'
import { openPage } from '../../support/browser.js'
import { slowNetwork } from '../../support/slow-network.js'
import { until, Visitor } from '../../support/visitor.js'
import { startSite } from './double-clicks.js'

fileNeeds('Chromium')

async function open(t, options) {
  const site = await startSite(t, options)
  const network = await slowNetwork(t, site.origin)
  const { page } = await openPage(t, network.url)
  const shown = () =>
    page
      .evaluate("['h1', '#user', '#notice'].map((one) => document.querySelector(one)?.textContent)")
      .catch(() => [])
  const pageAfter = (heading) =>
    until(async () => {
      const texts = await shown()
      return texts[0] && texts[0] !== heading && texts
    })
  /** The server answers the first click, and the browser gets only the answer to the second. */
  async function doubleClick(name) {
    const [heading] = await shown()
    const { x, y } = await page.getByRole('button', { name }).boundingBox()
    const held = network.holdNextPage()
    await page.mouse.click(x + 5, y + 5)
    await held
    await page.mouse.click(x + 5, y + 5)
    return pageAfter(heading)
  }
  async function signIn(path) {
    await page.goto(path)
    await page.getByLabel('Name').fill('ann')
    await page.getByRole('button').click()
    await pageAfter('Sign in')
  }
  const sessionId = async () => (await page.context().cookies()).find(({ name }) => name === 'sid')?.value
  return { site, page, doubleClick, signIn, sessionId, pageAfter }
}

for (const loginOnce of [false, true]) {
  t.test(`Sign in keeps the draft, with once: ${loginOnce}`, needs('Chromium'), async (t) => {
    const { site, page, doubleClick, signIn, sessionId, pageAfter } = await open(t, { loginOnce })
    await signIn('/write')
    await page.getByLabel('Text').fill('A long letter')
    await site.newVisitor({ cookie: `sid=${await sessionId()}` }).post('/logout')
    await page.getByRole('button').click()
    await pageAfter('Write')
    const replaced = await sessionId()
    await page.getByLabel('Name').fill('ann')
    t.strictSame(await doubleClick('Send'), ['Write', 'ann', ''])
    t.equal(await page.getByLabel('Text').inputValue(), 'A long letter')
    t.equal((await new Visitor(site.origin, { cookie: `sid=${replaced}` }).get('/private')).status, 401)
  })
}

for (const signOutAccess of ['user', 'public']) {
  t.test(`Delete, and a Sign out with the access '${signOutAccess}'`, needs('Chromium'), async (t) => {
    const { page, doubleClick, signIn, pageAfter } = await open(t, { signOutAccess })
    await signIn('/private')
    t.strictSame(await doubleClick('Delete'), ['Home', 'ann', 'Deleted.'])
    await page.goto('/private')
    t.strictSame(await doubleClick('Leave'), ['Home', '', 'Signed out.'])
    await page.waitForLoadState()
    await page.evaluate('history.back()')
    t.equal((await pageAfter('Home'))[0], 'Sign in', 'Back shows no guarded page')
  })
}

t.test("a signed link's form", needs('Chromium'), async (t) => {
  const { site, page, doubleClick } = await open(t)
  for (const [to, user] of [
    ['Reset', ''],
    ['Join', 'ann'],
  ]) {
    await page.goto((await site.visitor.get(`/link?to=${to}`)).text)
    await page.getByLabel('Password').fill('correct horse')
    t.strictSame(await doubleClick('Send'), ['Home', user, 'Changed.'], to)
  }
  t.equal(site.signUps, 1)
})
