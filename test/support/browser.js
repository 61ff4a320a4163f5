/* global addEventListener, window */
import axe from 'axe-core'
import { chromium } from 'playwright-core'
import { PROGRAMS } from './backends.js'
import { until } from './visitor.js'

/** A page in Chromium. `complaints` gathers console errors, CSP violations among them, and requests to other hosts. */
export async function openPage(t, baseURL, options) {
  const browser = await chromium.launch({
    executablePath: PROGRAMS.Chromium,
    args: ['--disable-gpu', '--disable-quic'],
    // Playwright turns the back/forward cache off, and users have it on.
    ignoreDefaultArgs: ['--disable-back-forward-cache'],
  })
  t.teardown(() => browser.close())
  const page = await (await browser.newContext({ baseURL, ...options })).newPage()
  // Only there to fail instead of hanging. A large import outlasts the usual 30 seconds on a busy machine.
  page.setDefaultTimeout(120_000)
  await page.addInitScript(() => {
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
