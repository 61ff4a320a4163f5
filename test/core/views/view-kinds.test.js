/** Text and XML views, `render` without a request, `@nonce` and `@direction`. */
import helmet from '@fastify/helmet'
import fc from 'fast-check'
import Fastify from 'fastify'
import frontCommand from 'front-command/fastify'
import t from 'tap'
import { z } from 'zod'
import { command, says, startApp } from '../../support/app.js'
import { needs } from '../../support/backends.js'
import { openPage } from '../../support/browser.js'
import { project, writeFiles } from '../../support/folder.js'

const files = {
  'public/logo.svg': '<svg/>',
  'locales/en.json': '{ "hello": "Hello, {name}" }',
  'locales/es.json': '{ "hello": "Hola, {name}" }',
  'views/layouts/main.hbs': '<main>{{{body}}}</main>',
  'views/layouts/mail.hbs': '{{{body}}} -- {{name}}',
  'views/partials/name.txt.hbs': '{{name}}',
  'views/note.txt.hbs': '{{t "hello" name=name}} {{> name.txt}} {{a}}{{b}}',
  'views/page.hbs': '{{> name.txt}}',
  'views/links.txt.hbs': '{{urlFor "Book" id=1 q="a&b"}} {{absoluteUrl "Book" id=2}} {{asset "/logo.svg"}}',
  'views/day.txt.hbs': '{{formatDate at timeStyle="short" hourCycle="h23"}}',
  'views/feed.xml.hbs': '{{! A comment }}\n\n<?xml version="1.0"?><feed title="{{name}}">{{name}}</feed>',
}
const model = { name: '<b>&', a: 1, b: 2 }
const ESCAPED = 'Hello, &lt;b&gt;&amp; &lt;b&gt;&amp; 12'

async function start(t, config) {
  let tools
  const commands = {
    Book: says('', { path: '/books/:id', input: z.object({ id: z.int() }) }),
    Show: command({}, (self) => {
      const { view, type } = self.request.query
      return self.forward(view, model, type && { headers: { 'Content-Type': type } })
    }),
  }
  const services = (given) => ((tools = given), {})
  const app = await startApp(t, { files, commands, services, origin: 'https://a.test', ...config })
  return { ...app, ...tools }
}

for (const optimizeViews of [true, false]) {
  t.test(`text is unescaped only as text (optimizeViews: ${optimizeViews})`, async (t) => {
    const { visitor, render } = await start(t, { optimizeViews })
    t.equal(await render('note.txt', model), 'Hello, <b>& <b>& 12')
    t.hasStrict(await visitor.get('/show?view=note.txt', { accept: 'text/plain' }), {
      text: 'Hello, <b>& <b>& 12',
      headers: { 'content-type': 'text/plain; charset=utf-8' },
    })
    t.equal(
      (await visitor.get('/show?view=page')).text,
      '<main>&lt;b&gt;&amp;</main>',
      'a text partial in a page',
    )
    t.match(await visitor.get('/show?view=note.txt', { 'hx-request': 'true' }), {
      text: ESCAPED,
      headers: { vary: /HX-Request/ },
    })
    t.hasStrict(await visitor.get('/show?view=note.txt&type=text/html'), {
      text: `<main>${ESCAPED}</main>`,
      headers: { 'content-type': 'text/html' },
    })
    t.equal((await visitor.get('/show?view=note.txt&type=image/svg%2Bxml')).text, ESCAPED)
  })
}

t.test('an XML view has no layout and no 406', async (t) => {
  const { visitor } = await start(t)
  const accept = 'application/rss+xml'
  t.match(await visitor.get('/show?view=feed.xml', { accept }), {
    text: /^<\?xml.*<\/feed>$/,
    headers: { 'content-type': 'application/xml; charset=utf-8' },
  })
  const type = encodeURIComponent(accept)
  t.match(await visitor.get(`/show?view=feed.xml&type=${type}`, { accept }), { text: /^<\?xml/ })
  t.equal((await visitor.get(`/show?view=page&type=${type}`, { accept })).status, 200)
  t.equal((await visitor.get('/show?view=page', { accept })).status, 406)
})

t.test('render and urlFor need no request, and never trust one', async (t) => {
  const { app, root, visitor, render, urlFor } = await start(t, {
    prefix: '/v1',
    basePath: '/shop',
    proxyPrefix: '/eu',
  })
  const base = 'https://a.test/eu/v1/shop'
  t.equal(urlFor('Book', { id: 3 }), `${base}/books/3`)
  t.equal(urlFor('/logo.svg'), `${base}/logo.svg`)
  const links = (await render('links.txt')).replace(/v=.*/, 'v=')
  t.equal(links, `${base}/books/1?q=a%26b ${base}/books/2 ${base}/logo.svg?v=`)
  const { text } = await visitor.get('/v1/shop/show?view=links.txt', { host: 'evil.test' })
  t.match(text, `/eu/v1/shop/books/1?q=a%26b ${base}/books/2 /eu/v1/shop/logo.svg`)

  t.equal(await render('page', model), '&lt;b&gt;&amp;')
  t.equal(await render('note.txt', model, { locale: 'es-MX', layout: 'mail' }), 'Hola, <b>& <b>& 12 -- <b>&')
  await t.rejects(render('nope.txt'), /render\(\) forwards to "nope.txt".*Did you mean "note.txt"/)
  writeFiles(root, { 'views/page.hbs': 'New' })
  await app.frontCommand.reload()
  t.equal(await render('page'), 'New')
})

t.test("render takes a zone, else the config's", async (t) => {
  const at = new Date('2025-07-01T12:00Z')
  const named = await start(t, { timeZone: 'Europe/Berlin' })
  const asked = await start(t, { timeZone: () => t.fail('There is no request to ask.') })
  t.equal(await named.render('day.txt', { at }), '14:00')
  t.equal(await named.render('day.txt', { at }, { timeZone: 'Asia/Tokyo' }), '21:00')
  t.equal(await asked.render('day.txt', { at }), '12:00')
})

t.test('only a link needs the origin', async (t) => {
  const { render, urlFor } = await start(t, { origin: undefined })
  t.equal(await render('page', { name: 'Ann' }), 'Ann')
  await t.rejects(render('links.txt'), /needs the config's "origin"/)
  t.throws(() => urlFor('/'), /needs the config's "origin"/)
})

t.test('@direction follows the language', async (t) => {
  const { visitor } = await startApp(t, {
    files: {
      'views/dir.hbs': '{{#each a}}{{@direction}}{{/each}}',
      ...Object.fromEntries(['en', 'ar', 'he'].map((tag) => [`locales/${tag}.json`, '{}'])),
    },
    commands: { Dir: command({}, (self) => self.forward('dir', { a: [1] })) },
  })
  for (const [tag, direction] of Object.entries({ en: 'ltr', ar: 'rtl', he: 'rtl' })) {
    t.equal((await visitor.get(`/dir?lang=${tag}`)).text, direction)
  }
})

const INLINE = {
  'views/inline.hbs': `<!doctype html><body>{{#if @input.on}}<script nonce="{{@nonce}}">window.ran = ['ours']</script>
    <style nonce="{{@nonce}}">body { margin: 7px }</style><script>window.ran.push('foreign')</script>{{/if}}`,
}
const Inline = command(
  { cache: 'public, no-cache', input: z.object({ on: z.boolean().default(false) }) },
  (self) => self.forward('inline'),
  { etag: () => 1 },
)
const policyOf = ({ headers }) => headers['content-security-policy']

t.test('only a page that holds the nonce has it in its policy', async (t) => {
  const { visitor } = await startApp(t, { files: INLINE, commands: { Inline } })
  const [without, first, second] = await Promise.all(
    ['', '?on=true', '?on=true'].map((query) => visitor.get(`/inline${query}`)),
  )
  t.notMatch(policyOf(without), 'nonce')
  t.equal(without.headers['cache-control'], 'public, no-cache')
  const [, nonce] = /nonce="(.*?)"/.exec(first.text)
  t.equal(
    policyOf(first),
    `${policyOf(without)}; script-src 'self' 'nonce-${nonce}'; style-src 'self' 'nonce-${nonce}'`,
  )
  t.equal(first.headers['cache-control'], 'private, no-cache')
  t.notMatch(second.text, nonce)

  const securityHeaders = {
    'Content-Security-Policy': { 'style-src': "'unsafe-inline'", 'script-src': "'none'" },
  }
  const loose = await startApp(t, { files: INLINE, commands: { Inline }, securityHeaders })
  t.match(
    policyOf(await loose.visitor.get('/inline?on=true')),
    /style-src 'unsafe-inline'; script-src 'nonce-[^ ]+$/,
  )
})

t.test("a host's policy stays the host's, with the nonce", async (t) => {
  const app = Fastify()
  t.teardown(() => app.close())
  await app.register(helmet, { contentSecurityPolicy: { directives: { scriptSrc: ['cdn.test'] } } })
  await app.register(frontCommand, { root: project(INLINE) })
  app.frontCommand.register('Inline', Inline)
  const answer = await app.inject('/inline?on=true')
  t.match(policyOf(answer), `script-src cdn.test 'nonce-${/nonce="(.*?)"/.exec(answer.body)[1]}'`)
})

t.test('in Chromium', needs('Chromium'), async (t) => {
  const { origin } = await startApp(t, { files: INLINE, commands: { Inline } })
  const { page } = await openPage(t, origin)
  for (const visit of ['at first', 'after a 304']) {
    await page.goto('/inline?on=true')
    t.strictSame(
      await page.evaluate('[window.ran, getComputedStyle(document.body).margin]'),
      [['ours'], '7px'],
      visit,
    )
  }

  const { render } = await start(t)
  const unit = fc.oneof(
    fc.constantFrom(...'<>&"\'\0\x08\v\x1b\uffff', ']]>', '\ud800', '\udc00'),
    fc.string({ unit: 'binary', maxLength: 1 }),
  )
  const names = fc.sample(fc.string({ unit }), { seed: 22, numRuns: Number(process.env.RUNS ?? 200) })
  const feeds = await Promise.all(names.map((name) => render('feed.xml', { name })))
  const read = await page.evaluate(
    (all) =>
      all.map(
        (xml) => new globalThis.DOMParser().parseFromString(xml, 'text/xml').documentElement.textContent,
      ),
    feeds,
  )
  const isXml = (code) => [9, 10, 13].includes(code) || (code >= 32 && code < 0xfffe) || code > 0xffff
  const expected = names.map((name) =>
    [...name.toWellFormed()]
      .map((letter) => (isXml(letter.codePointAt(0)) ? letter : '\ufffd'))
      .join('')
      .replace(/\r\n?/g, '\n'),
  )
  t.strictSame(read, expected, 'XML is well-formed for any text')
})
