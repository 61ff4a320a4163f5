/* global addEventListener, document, history, location, window */
/**
 * Runs one test in Chromium and in Firefox. Playwright drives only its own build of Firefox, so here Puppeteer drives
 * both. Each has its back/forward cache on, as users do.
 *
 * @example
 * inBothBrowsers(t, 'Back keeps the text', async (t, { open, browser }) => {
 *   const tab = await open(`${origin}/add`)
 *   await tab.type('title', 'Emma')
 *   await tab.follow('a')
 *   await tab.back()
 *   t.equal(await tab.valueOf('title'), 'Emma', `in ${browser}`)
 * })
 */
import { LEAN_CHROMIUM, needs, PROGRAMS } from './backends.js'
import { afterAllFiles } from './process-end.js'
import { until } from './visitor.js'

/** Only there to fail instead of hanging. */
const LIMIT = 120_000

const LAUNCH_OPTIONS = {
  Chromium: {
    ...LEAN_CHROMIUM,
    browser: 'chrome',
    // Chromium does not start as root with its sandbox.
    args: ['--disable-gpu', '--disable-quic', ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])],
  },
  Firefox: {
    executablePath: PROGRAMS.Firefox,
    browser: 'firefox',
    extraPrefsFirefox: {
      // The tests' servers are at 127.0.0.1, and Firefox's own services are of no use here.
      'network.dns.disabled': true,
      // Spare processes cost more than they save in a short run.
      'dom.ipc.processPrelaunch.enabled': false,
    },
  },
}

const launched = {}

/** One of each for the whole process. */
async function launch(name) {
  const { default: puppeteer } = await import('puppeteer-core')
  const options = { timeout: LIMIT, ...LAUNCH_OPTIONS[name] }
  const browser = await puppeteer.launch(options)
  afterAllFiles(() => browser.close())
  return browser
}

/**
 * `open(url)` gives a tab with cookies and a cache of its own. `browser` is 'Chromium' or 'Firefox'. `faults` names a
 * known fault for a browser, in which the test is then a to-do.
 */
export function inBothBrowsers(t, name, test, faults = {}) {
  for (const browser of Object.keys(LAUNCH_OPTIONS)) {
    t.test(`${name}, in ${browser}`, { ...needs(browser), todo: faults[browser] }, (t) =>
      test(t, {
        browser,
        async open(url) {
          const context = await (await (launched[browser] ??= launch(browser))).createBrowserContext()
          t.teardown(() => context.close())
          return openTab(context, url)
        },
      }),
    )
  }
}

async function openTab(context, url) {
  const page = await context.newPage()
  page.setDefaultTimeout(LIMIT)
  await page.evaluateOnNewDocument(() => {
    addEventListener('pageshow', ({ persisted }) => (window.lastShown = { wasCached: persisted }))
  })
  await page.goto(url)
  return new Tab(page, url)
}

/** What a person does in a tab. For anything else, `page` is Puppeteer's. */
class Tab {
  constructor(page, base) {
    Object.assign(this, { page, base })
  }

  /** A second tab with the same cookies. */
  another(path) {
    return openTab(this.page.browserContext(), new URL(path, this.base).href)
  }

  goto(path) {
    return this.leaveBy(() => this.page.goto(new URL(path, this.base).href))
  }

  /** Replaces the text of the control with this name, key by key. */
  async type(name, text) {
    await this.#select(name)
    await this.page.keyboard.press('Backspace')
    await this.page.keyboard.type(text)
  }

  /** Replaces the text all at once, as pasting does. */
  async paste(name, text) {
    await this.#select(name)
    await this.page.evaluate((text) => document.execCommand('insertText', false, text), text)
  }

  #select(name) {
    return this.page.evaluate((name) => {
      const [control] = document.getElementsByName(name)
      control.focus()
      control.select()
    }, name)
  }

  valueOf(name) {
    return this.page.evaluate((name) => document.getElementsByName(name)[0]?.value, name)
  }

  text(selector = 'body') {
    return this.page.evaluate((selector) => document.querySelector(selector)?.innerText, selector)
  }

  /** The path and the query. */
  address() {
    return this.page.evaluate(() => location.pathname + location.search)
  }

  /** Clicks with the mouse, and does not wait for what follows. */
  async click(selector) {
    await this.page.mouse.click(...(await this.middleOf(selector)))
  }

  middleOf(selector) {
    return this.page.evaluate((selector) => {
      const element = document.querySelector(selector)
      element.scrollIntoView({ block: 'center' })
      const { x, y, width, height } = element.getBoundingClientRect()
      return [x + width / 2, y + height / 2]
    }, selector)
  }

  /** Clicks a link or a button that leads to another page. Like the next two, it resolves as `leaveBy` does. */
  follow(selector) {
    return this.leaveBy(() => this.click(selector))
  }

  back() {
    return this.leaveBy(() => this.page.evaluate(() => void setTimeout(() => history.back())))
  }

  reload() {
    return this.leaveBy(() => this.page.evaluate(() => void setTimeout(() => location.reload())))
  }

  /**
   * Waits until `action` has led to a page, and resolves to `{ status, wasCached }`. Puppeteer's own waiting misses a
   * page that comes from the back/forward cache.
   */
  async leaveBy(action) {
    await this.page.evaluate(() => delete window.lastShown)
    await action()
    function shown() {
      // Firefox runs no script of ours in its own error pages.
      if (document.documentURI.startsWith('about:neterror')) return { wasCached: false, status: 0 }
      const status = performance.getEntriesByType('navigation')[0]?.responseStatus
      return window.lastShown && { ...window.lastShown, status }
    }
    return until(() => this.page.evaluate(shown).catch(() => false), LIMIT)
  }
}
