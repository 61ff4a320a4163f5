import { FrontCommand } from 'front-command'
import t from 'tap'
import { z } from 'zod'
import { command, echo, says, startApp } from '../../support/app.js'
import { commandFile } from '../../support/folder.js'
import { JSON_ONLY } from '../../support/visitor.js'

const byId = { path: '/books/:id', input: z.object({ id: z.int() }) }

t.test('names and paths', async (t) => {
  const { visitor, logLineOf } = await startApp(t, {
    files: {
      'src/commands/HomeCommand.ts': commandFile({ process: "return this.text('home')" }),
      'public/app.css': 'p {}',
      'public/.env': 'secret',
    },
    home: 'Home',
    commands: {
      AddBook: says('add'),
      'admin/Import': says('import'),
      ShowBook: echo(byId),
      NewBook: says('new', { path: '/books/new' }),
    },
  })

  await t.test('each spelling finds its command or file', async (t) => {
    const answers = {
      home: ['/', '/?command=', '/home'],
      add: [
        '/add-book',
        '/Add-Book/',
        '/?command=AddBook',
        '/?command=addbook',
        '/add-book?command=Home',
        'http://localhost/add-book',
      ],
      import: ['/admin/import', '/?command=admin/Import'],
      '{"id":7}': ['/books/7', '/BOOKS/7/', '/books/7?id=8', '/?command=ShowBook&id=7'],
      new: ['/books/new'],
      'p {}': ['/app.css'],
    }
    for (const [text, paths] of Object.entries(answers))
      for (const path of paths) t.equal((await visitor.get(path)).text, text, path)
  })

  await t.test('anything else goes to Unknown', async (t) => {
    for (const path of [
      '/constructor',
      '/?command=__proto__',
      '/?command=../x',
      '/?command=Front',
      '/show-book',
      '/.env',
      '/../package.json',
      '/%2e%2e/package.json',
      '//add-book',
    ]) {
      const response = await visitor.get(path)
      t.strictSame([response.status, (await logLineOf(response)).command], [404, 'Unknown'], path)
    }
  })

  await t.test('a path variable that fails its schema is a 404', async (t) => {
    t.equal((await visitor.get('/books/seven')).status, 404)
  })

  await t.test('two command parameters are a 400', async (t) => {
    t.equal((await visitor.get('/?command=A&command=B')).status, 400)
  })

  await t.test('a malformed path gets the error page and a log line', async (t) => {
    const malformed = await visitor.get('/%C0')
    t.match(malformed, {
      status: 400,
      text: /<h1>400 Bad Request/,
      headers: { 'x-request-id': String },
    })
    t.match(await logLineOf(malformed), { path: '/%C0', status: 400 })
  })
})

t.test('odd segments', async (t) => {
  const { visitor } = await startApp(t, {
    files: { 'public/logo@2x.txt': 'logo' },
    commands: {
      Pair: command({ path: ['/pair/:a/:b', '/one/:a', '/files/*'] }, (self) =>
        self.json(Object.values(self.request.params)),
      ),
    },
  })
  t.strictSame((await visitor.get('/pair/%C4%B0zmir/A%2Fb')).json(), ['İzmir', 'A/b'])
  t.strictSame((await visitor.get('/files')).json(), [''])
  for (const path of ['/one', '/one/', '/pair//b']) t.equal((await visitor.get(path)).status, 404, path)
  t.equal((await visitor.get('/logo%402x.txt')).text, 'logo')
})

t.test('methods', async (t) => {
  const { visitor } = await startApp(t, {
    commands: {
      Read: says('read', { path: '/thing' }),
      Write: says('write', { path: ['/write', 'PUT /thing'], methods: ['POST'] }),
    },
  })

  await t.test('HEAD is GET without the body', async (t) => {
    t.match(await visitor.send('HEAD', '/thing'), {
      status: 200,
      text: /^$/,
      headers: { 'content-length': '4' },
    })
  })

  await t.test('two commands share a path by their methods', async (t) => {
    t.equal((await visitor.send('PUT', '/thing')).text, 'write')
  })

  await t.test('OPTIONS and a 405 name the methods of all commands at a path', async (t) => {
    t.match(await visitor.send('OPTIONS', '/thing'), {
      status: 204,
      headers: { allow: 'GET, HEAD, PUT, OPTIONS' },
    })
    t.match(await visitor.send('DELETE', '/thing'), {
      status: 405,
      headers: { allow: 'GET, HEAD, PUT, OPTIONS' },
    })
  })

  await t.test('the command parameter does not get around methods', async (t) => {
    t.equal((await visitor.get('/?command=Write')).status, 405)
  })

  await t.test('_method turns a POST into another unsafe method', async (t) => {
    t.equal((await visitor.post('/thing', '_method=put')).text, 'write')
    t.equal((await visitor.post('/thing?_method=PUT')).text, 'write')
    t.equal((await visitor.get('/thing?_method=PUT')).text, 'read', 'only a POST can be overridden')
    t.equal((await visitor.post('/thing?_method=GET')).status, 400)
  })
})

t.test('conditions', async (t) => {
  const at = (path, when, more) => ({ path, when, ...more })
  const version = (number) =>
    command(at('/v', { produces: `application/vnd.v${number}+json` }), (self) => self.json(number))
  const { visitor } = await startApp(t, {
    commands: {
      Plain: says('plain', { path: '/do' }),
      Add: says('add', at('/do', { params: { do: 'add' } })),
      Next: says('next', at('/do', { headers: { 'X-Version': '2' } })),
      Csv: says('csv', at('/load', { consumes: 'text/csv' }, { methods: ['POST'] })),
      V1: version(1),
      V2: version(2),
    },
  })

  await t.test('params', async (t) => {
    t.equal((await visitor.get('/do')).text, 'plain')
    t.equal((await visitor.get('/do?do=add')).text, 'add')
  })

  await t.test('headers', async (t) => {
    t.match(await visitor.get('/do', { 'x-version': '2' }), { text: 'next', headers: { vary: /X-Version/ } })
  })

  await t.test('consumes', async (t) => {
    t.equal(
      (await visitor.send('POST', '/load', { body: 'a', headers: { 'content-type': 'text/csv' } })).text,
      'csv',
    )
    t.match(await visitor.post('/load', 'a=1'), { status: 415, headers: { accept: 'text/csv' } })
  })

  await t.test('produces', async (t) => {
    t.match(await visitor.get('/v', { accept: 'application/vnd.v1+json;q=0.5, application/vnd.v2+json' }), {
      text: '2',
      headers: { 'content-type': /vnd.v2/ },
    })
    t.equal((await visitor.get('/v', { accept: 'text/csv' })).status, 406)
  })
})

t.test('resolvers run in order, before the built-in ways', async (t) => {
  const { visitor } = await startApp(t, {
    commandParameter: false,
    resolvers: [
      ({ request }) => request.headers['x-first'],
      async ({ request }) => request.headers['x-second'],
    ],
    commands: { A: says('a'), B: says('b') },
  })
  t.equal((await visitor.get('/b', { 'x-first': 'A', 'x-second': 'B' })).text, 'a')
  t.equal((await visitor.get('/a', { 'x-second': 'B' })).text, 'b')
  t.equal((await visitor.get('/a')).text, 'a')
  t.equal((await visitor.get('/?command=A')).status, 404)
})

t.test('links, redirects and cookies follow the base path', async (t) => {
  const { visitor, logLineOf } = await startApp(t, {
    basePath: '/shop',
    commands: {
      ShowBook: echo(byId),
      Link: command({}, (self) =>
        self.text(self.urlFor('ShowBook', { id: 7, q: 'a&b', tags: ['x', 'y'] }), { cookies: { seen: '1' } }),
      ),
      Go: command({}, (self) =>
        self.redirect(self.request.query.to, undefined, { external: 'external' in self.request.query }),
      ),
    },
  })

  await t.test('a link and a cookie', async (t) => {
    t.match(await visitor.get('/shop/link'), {
      text: '/shop/books/7?q=a%26b&tags=x&tags=y',
      headers: { 'set-cookie': [/Path=\/shop;/] },
    })
  })

  await t.test('a redirect within the site, which is encoded', async (t) => {
    const locations = {
      Link: '/shop/link',
      '/link': '/shop/link',
      '/shop/link': '/shop/link',
      '/日?a=%20': '/shop/%E6%97%A5?a=%20',
      '/a\r\nSet-Cookie: x=1': '/shop/a%0D%0ASet-Cookie:%20x=1',
    }
    for (const [to, location] of Object.entries(locations)) {
      const { status, headers } = await visitor.get(`/shop/go?${new URLSearchParams({ to })}`)
      t.strictSame(
        [status, headers.location, headers['set-cookie']],
        [303, location, undefined],
        JSON.stringify(to),
      )
    }
  })

  await t.test('a redirect to another site needs `external`', async (t) => {
    for (const to of ['https://example.test/', '//example.test', '/\\example.test']) {
      const response = await visitor.get(`/shop/go?${new URLSearchParams({ to })}`)
      t.strictSame([response.status, (await logLineOf(response)).err.code], [500, 'FC_EXTERNAL_REDIRECT'], to)
    }
    t.equal(
      (await visitor.get('/shop/go?external&to=https://example.test/a')).headers.location,
      'https://example.test/a',
    )
  })
})

t.test("a command's mistakes give a 500 that shows only its id", async (t) => {
  class Broken extends FrontCommand {
    field = JSON.parse('{secret')
    process() {}
  }
  const { visitor, logLineOf } = await startApp(t, {
    files: { 'views/book-found.hbs': '' },
    commands: {
      Broken,
      Silent: command({}, () => {}),
      Rude: command({}, () => Promise.reject('secret')),
      Typo: command({}, (self) => self.forward('book-fund')),
      Loop: command({}, (self) => self.forwardTo('Loop')),
    },
  })
  const messages = {
    broken: /JSON/,
    silent: /SilentCommand.process\(\) returned nothing. Return forward/,
    rude: /RudeCommand threw 'secret'.*Throw an Error/,
    typo: /TypoCommand forwards to "book-fund", but views\/book-fund.hbs does not exist. Did you mean "book-found"/,
    loop: /FC_FORWARD_LOOP/,
  }
  for (const [path, message] of Object.entries(messages)) {
    await t.test(path, async (t) => {
      const { status, text, headers } = await visitor.get(`/${path}`)
      t.equal(status, 500)
      t.match(text, headers['x-request-id'])
      t.notMatch(text, /secret|FC_|Command/)
      t.match(await logLineOf({ headers }), {
        level: 50,
        status: 500,
        err: { message, stack: String },
      })
    })
  }

  await t.test('a JSON client gets problem details', async (t) => {
    t.match(await visitor.get('/rude', JSON_ONLY), {
      headers: { 'content-type': /^application\/problem\+json/ },
      text: '"status":500',
    })
  })
})

t.test('a link that lacks a path variable is a 500, and the log names the variable', async (t) => {
  const { visitor, logLineOf } = await startApp(t, {
    files: { 'views/link.hbs': '{{urlFor "Page" book=1}}' },
    commands: {
      Page: says('', { path: '/books/:book/pages/:page' }),
      Link: command({}, (self) => self.text(self.urlFor('Page', JSON.parse(self.request.query.input)))),
      Redirect: command({}, (self) => self.redirect('Page', { book: 1 })),
      View: command({}, (self) => self.forward('link')),
    },
  })
  t.equal((await visitor.get('/link?input={"book":0,"page":false}')).text, '/books/0/pages/false')
  for (const [path, missing] of [
    ['/link?input={}', '"book", "page"'],
    ['/link?input={"book":1,"page":null}', '"page"'],
    ['/link?input={"book":"","page":1}', '"book"'],
    ['/redirect', '"page"'],
    ['/view', '"page"'],
  ]) {
    const response = await visitor.get(path)
    t.equal(response.status, 500, path)
    t.match(
      (await logLineOf(response)).err.message,
      new RegExp(`FC_URL_INCOMPLETE: .*Page.* needs ${missing}\\.`),
    )
  }
})
