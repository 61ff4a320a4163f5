/* global addEventListener, window */
import axe from 'axe-core'
import { chromium } from 'playwright-core'
import { LEAN_CHROMIUM } from './backends.js'
import { afterAllFiles } from './process-end.js'
import { until } from './visitor.js'

let browser

/** One for the whole process. Each page has a context of its own, and so its own cookies and cache. */
async function launch() {
  const launched = await chromium.launch({
    ...LEAN_CHROMIUM,
    args: ['--disable-gpu', '--disable-quic'],
    // Playwright turns the back/forward cache off, and users have it on.
    ignoreDefaultArgs: ['--disable-back-forward-cache'],
  })
  afterAllFiles(() => launched.close())
  return launched
}

/** A page in Chromium. `complaints` gathers console errors, CSP violations among them, and requests to other hosts. */
export async function openPage(t, baseURL, options) {
  const context = await (await (browser ??= launch())).newContext({ baseURL, ...options })
  t.teardown(() => context.close())
  const page = await context.newPage()
  // Only there to fail instead of hanging. A large import outlasts the usual 30 seconds on a busy machine.
  context.setDefaultTimeout(120_000)
  await context.addInitScript(() => {
    addEventListener('pageshow', ({ persisted }) => (window.lastShown = { wasCached: persisted }))
    addEventListener('pagehide', () => delete window.lastShown)
  })
  const complaints = []
  // Chromium also reports the status of a refused form as an error.
  const isStatusOfPage = (message) =>
    /status of 4\d\d/.test(message.text()) && !/\.\w+$/.test(new URL(message.location().url).pathname)
  page.on(
    'console',
    (message) => message.type() === 'error' && !isStatusOfPage(message) && complaints.push(message.text()),
  )
  page.on('pageerror', (error) => complaints.push(error.message))
  page.on(
    'request',
    (request) => request.url().startsWith(new URL(baseURL).origin) || complaints.push(request.url()),
  )
  return { page, complaints }
}

/**
 * Presses Back, and tells whether the page came from the back/forward cache. Such a page fires no `load`, for which
 * Playwright's own `goBack()` would wait in vain.
 */
export async function goBack(page) {
  await page.goBack({ waitUntil: 'commit' })
  const { wasCached } = await until(() => page.evaluate(() => window.lastShown))
  return wasCached
}

export async function accessibilityFindings(page) {
  await page.evaluate(axe.source)
  // Its own fetching of style sheets is of no use here.
  const { violations } = await page.evaluate('axe.run({ preload: false })')
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)
}
