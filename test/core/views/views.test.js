import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'

const shows = (view, model, options) => command({}, (self) => self.forward(view, model, options))

t.test('layouts, sections, fragments and themes', async (t) => {
  const { visitor } = await startApp(t, {
    files: {
      'views/layouts/main.hbs':
        '<title>{{#yieldContent "title"}}Site{{/yieldContent}}</title>{{{body}}}|{{body}}',
      'views/layouts/print.hbs': 'print:{{{body}}}',
      'views/page.hbs':
        '{{#contentFor "title"}}{{name}}{{/contentFor}}<ul>{{#fragment "rows"}}{{#each rows}}{{> row}}{{/each}}{{/fragment}}</ul>',
      'views/bare.hbs': 'bare',
      'views/partials/row.hbs': '<li>{{n}}',
      'views/themes/gold/partials/row.hbs': '<li>★{{n}}',
    },
    theme: ({ request }) => request.headers['x-theme'],
    commands: {
      Page: command({}, (self) =>
        self.forward(
          'page',
          { name: '<b>', body: 'own', layout: 'print', rows: [{ n: 1 }], n: 2 },
          JSON.parse(self.request.query.as ?? '{}'),
        ),
      ),
      Bare: shows('bare'),
      Climb: shows('../package.json'),
    },
  })
  const page = async (options, headers) =>
    (await visitor.get(`/page?${new URLSearchParams({ as: JSON.stringify(options) })}`, headers)).text

  await t.test('the main layout wraps a page, and takes its sections', async (t) => {
    t.equal(await page({}), '<title>&lt;b&gt;</title><ul><li>1</ul>|own')
    t.equal((await visitor.get('/bare')).text, '<title>Site</title>bare|')
  })

  await t.test('a command chooses another layout, or none', async (t) => {
    t.equal(await page({ layout: 'print' }), 'print:<ul><li>1</ul>')
    t.equal(await page({ layout: false }), '<ul><li>1</ul>')
  })

  await t.test('a fragment is a marked part of the view, or a partial', async (t) => {
    t.equal(await page({ fragment: 'rows' }), '<li>1')
    t.equal(await page({ fragment: 'row' }), '<li>2')
  })

  await t.test('a theme replaces a partial', async (t) => {
    t.equal(await page({ layout: false }, { 'x-theme': 'gold' }), '<ul><li>★1</ul>')
  })

  await t.test('neither a theme nor a view can leave the folder', async (t) => {
    t.equal(await page({ layout: false }, { 'x-theme': '../x' }), '<ul><li>1</ul>')
    t.equal((await visitor.get('/climb')).status, 500)
  })
})

t.test("an interceptor's state reaches the layout of a page, a form and an error", async (t) => {
  const { visitor } = await startApp(t, {
    files: { 'views/layouts/main.hbs': '{{@state.open}} open', 'views/page.hbs': '', 'views/error.hbs': '' },
    interceptors: [{ preHandle: ({ state }) => void (state.open = 3) }],
    commands: { Page: shows('page'), Form: command({ form: 'page' }, () => {}) },
  })
  for (const path of ['/page', '/form', '/nope']) t.equal((await visitor.get(path)).text, '3 open', path)
})

t.test('the model is data, and nothing built in hides it', async (t) => {
  class Book {
    get label() {
      return 'getter'
    }
    erase() {
      return 'erased'
    }
  }
  const { visitor } = await startApp(t, {
    files: {
      'views/reach.hbs':
        '{{label}}|{{erase}}|{{constructor}}|{{constructor.name}}|{{__proto__}}|{{lookup this "constructor"}}',
      'views/names.hbs':
        '{{t}} {{log}} {{lookup}} {{eq}} {{user}} {{#each list as |t|}}{{t}}{{/each}}\n  {{> note}}\n',
      'views/partials/note.hbs': '<pre>{{note}}</pre>',
    },
    commands: {
      Reach: shows('reach', new Book()),
      Names: shows('names', { t: 1, log: 2, lookup: 3, eq: 4, user: 5, list: [6], note: 'a\nb {{t}}' }),
    },
  })
  t.equal((await visitor.get('/reach')).text, 'getter|||||')
  t.equal((await visitor.get('/names')).text, '1 2 3 4 5 6\n  <pre>a\nb {{t}}</pre>')
})

t.test('languages', async (t) => {
  const { newVisitor } = await startApp(t, {
    files: {
      'locales/en.json':
        '{ "hello": "Hello, {name}", "only": "English", "books": { "count": "{n, plural, one {# book} other {# books}}" } }',
      'locales/es.json':
        '\ufeff{\r\n"hello": "Hola, {name}", "books": { "count": "{n, plural, one {# libro} other {# libros}}" } }',
      'views/page.hbs': '{{@locale}}:{{#each counts}}{{> count}}{{/each}}',
      'views/partials/count.hbs': '{{t "books.count" n=this}};',
      'views/all.hbs':
        '{{t "hello" name="<b>"}} {{t "only"}} {{formatNumber 12345.5}} {{formatDate day dateStyle="long"}}',
    },
    commands: {
      Page: command({}, (self) =>
        sleep(self.locale === 'en' ? 5 : 1).then(() => self.forward('page', { counts: [1, 2] })),
      ),
      All: shows('all', { day: new Date('2025-05-21') }),
      Change: command({ methods: ['POST'] }, () => {}),
      Strict: command({ input: z.object({ n: z.int().max(1) }) }, () => {}),
    },
  })

  await t.test('the query wins over the cookie, and the cookie over Accept-Language', async (t) => {
    const [english, spanish] = ['en:1 book;2 books;', 'es:1 libro;2 libros;']
    const wishes = [
      ['?lang=es-ES', {}, spanish],
      ['?lang=es_ES', {}, spanish],
      ['?lang=!!', {}, english],
      ['?lang=en', { cookie: 'lang=es' }, english],
      ['', { 'accept-language': '*' }, english],
      ['', { 'accept-language': 'fr, en;q=0.5, es-MX;q=0.8' }, spanish],
      ['', { cookie: 'lang=es', 'accept-language': 'en' }, spanish],
    ]
    const pages = await Promise.all(
      wishes.map(([query, headers]) => newVisitor().get(`/page${query}`, headers)),
    )
    t.strictSame(
      pages.map(({ text }) => text),
      wishes.map(([, , text]) => text),
      'overlapping requests do not mix',
    )
    t.match(pages[5].headers, { vary: /Accept-Language/, 'content-language': 'es' })
  })

  await t.test('a chosen language stays, for messages, numbers and dates', async (t) => {
    const visitor = newVisitor()
    t.equal((await visitor.get('/all')).text, 'Hello, &lt;b&gt; English 12,345.5 May 21, 2025')
    await visitor.get('/page?lang=es')
    t.equal((await visitor.get('/all')).text, 'Hola, &lt;b&gt; English 12.345,5 21 de mayo de 2025')
  })

  await t.test("zod's messages and the built-in ones follow the chosen language", async (t) => {
    const visitor = newVisitor()
    await visitor.get('/page?lang=es')
    t.match((await visitor.get('/strict?n=2')).text, /lang="es".*Demasiado grande/)
    t.match((await visitor.post('/change', '', { origin: 'https://other.test' })).text, 'de otro sitio')
  })
})

const startWith = (t, files) => startApp(t, { files, commands: { Page: shows('page') } })

t.test('a view may have a byte order mark and CRLF, or be UTF-16', async (t) => {
  for (const saved of [
    '\ufeffé\r\n{{#if true}}\r\nx\r\n{{/if}}\r\n',
    Buffer.from('\ufeffé\nx\n', 'utf16le'),
  ]) {
    t.equal((await (await startWith(t, { 'views/page.hbs': saved })).visitor.get('/page')).text, 'é\nx\n')
  }
})

t.test('a file in another encoding stops the start, by name', async (t) => {
  await t.rejects(
    startWith(t, { 'views/page.hbs': Buffer.from('é', 'latin1') }),
    /FC_FILE_ENCODING: views\/page.hbs is not valid UTF-8/,
  )
  await t.rejects(
    startWith(t, { 'locales/es.json': Buffer.from('{"a":"é"}', 'latin1') }),
    /FC_FILE_ENCODING: locales\/es.json/,
  )
})

t.test('a syntax error stops the start, with its file and line', async (t) => {
  await t.rejects(
    startWith(t, { 'locales/es.json': '{\n"a": "{open"}' }),
    /FC_LOCALE_INVALID: locales\/es.json:2/,
  )
  await t.rejects(
    startWith(t, { 'views/page.hbs': '\n{{#if a}}{{/each}}' }),
    /FC_TEMPLATE_SYNTAX: views\/page.hbs:2/,
  )
})

t.test('currentUrl is this address, with some parameters changed', async (t) => {
  const { visitor } = await startApp(t, {
    files: {
      'views/next.hbs': '{{{currentUrl page=2 sort=null}}}',
      'views/link.hbs': '<a href="{{currentUrl page=null}}">',
    },
    commands: { List: command({ path: '/*' }, (self) => self.forward('next')), Link: shows('link') },
  })
  for (const [address, changed] of [
    ['/books', '/books?page=2'],
    ['/books?page=1&q=a', '/books?page=2&q=a'],
    ['/books?page=1&page=7', '/books?page=2'],
    ['/books?sort=title', '/books?page=2'],
    ['/books?tag=a&tag=b&empty=', '/books?tag=a&tag=b&empty=&page=2'],
    ['/caf%C3%A9?q=a+%26+%C3%A9%23', '/caf%C3%A9?q=a%20%26%20%C3%A9%23&page=2'],
    ['/?command=List', '/?command=List&page=2'],
    ['//example.test/books', '/example.test/books?page=2'],
    ['/\\example.test', '/example.test?page=2'],
  ])
    t.equal((await visitor.get(address)).text, changed, address)
  t.equal((await visitor.get('/link?q="><b>')).text, '<a href="/link?q&#x3D;%22%3E%3Cb%3E">')
})

t.test('currentUrl keeps the base path', async (t) => {
  const { visitor } = await startApp(t, {
    basePath: '/shop',
    files: { 'views/next.hbs': '{{{currentUrl page=2}}}' },
    commands: { List: shows('next') },
  })
  t.equal((await visitor.get('/shop/list?q=a')).text, '/shop/list?q=a&page=2')
})
