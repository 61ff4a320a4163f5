/** Headers, cookies, queries and bodies. A head has 16 KB in all, and a body 1 MB. */
import { commandText, startSmallApp } from '../support/small-app.js'

const ok = "return this.text('ok')"

export const start = () =>
  startSmallApp(
    {
      'front.config.js': `export default {
        compression: true,
        cors: { origin: 'https://other.example' },
        auth: { bearer: () => undefined, loadUser: (id) => ({ id }) },
      }`,
      'locales/en.json': '{ "hello": "Hello" }',
      'locales/es.json': '{ "hello": "Hola" }',
      'views/page.hbs': '{{t "hello"}}',
      'public/file.txt': 'x'.repeat(100_000),
      'src/commands/PageCommand.js': commandText('{}', "return this.forward('page')"),
      'src/commands/TaggedCommand.js': commandText('{}', ok, 'etag() { return 1 }'),
      'src/commands/CookiesCommand.js': commandText('{}', 'return this.json(this.request.cookies)'),
      'src/commands/LimitedCommand.js': commandText('{ rateLimit: { max: 1e9, window: 1000 } }', ok),
      'src/commands/AwayCommand.js': commandText('{}', 'return this.redirect(this.request.url)'),
      'src/commands/TakeCommand.js': commandText("{ methods: ['POST'], input: z.object({}) }", ok),
      'src/commands/FetchCommand.js': `import { FrontCommand } from 'front-command'
        export default FrontCommand.adapt(() => new Response('ok'))`,
    },
    { args: ['--trust-proxy', '127.0.0.0/8'] },
  )

const HEAD = 15_000
const BODY = 1_000_000
const FORM = 'application/x-www-form-urlencoded'
const MULTIPART = 'multipart/form-data; boundary=b'

const many = (count, item) => Array.from({ length: count }, (_, n) => item(n)).join('')

/** Repeats a piece, or numbered pieces, up to a length. */
function filled(length, piece) {
  let all = ''
  for (let n = 0; all.length < length; n++) all += typeof piece === 'string' ? piece : piece(n)
  return all
}

// No two requests are alike, so that none is answered from a cache.
let serial = 0

const header = (name, path, status, headers, method) => ({
  name,
  size: HEAD,
  status,
  request: (size) => ({ method, path, headers: headers(size, ++serial) }),
})
const address = (name, status, path) => ({
  name,
  size: HEAD,
  status,
  request: (size) => ({ path: path(size) }),
})
const body = (name, size, status, type, content) => ({
  name,
  size,
  status,
  request: (size) => ({
    method: 'POST',
    path: '/take',
    headers: { 'content-type': type },
    body: content(size),
  }),
})
const part = (name, more = '') => `--b\r\nContent-Disposition: form-data; name="${name}"${more}\r\n\r\n`

export const cases = [
  {
    name: 'Headers, to a Fetch handler',
    size: 900,
    status: 200,
    request: (size) => ({
      path: '/fetch',
      headers: Object.fromEntries(Array.from({ length: size }, (_, n) => [`x-${n}`, '1'])),
    }),
  },
  header('Cookies', '/cookies', 200, (size) => ({ cookie: filled(size, (n) => `c${n}=1; `) })),
  header('Cookies without a value', '/cookies', 200, (size) => ({ cookie: `${filled(size, 'c;')}a=1` })),
  header('Cookies that do not decode', '/cookies', 200, (size) => ({
    cookie: filled(size, (n) => `c${n}=%;`),
  })),
  header('Session cookies', '/page', 200, (size) => ({
    cookie: filled(size, (n) => `sid=${String(n).padStart(32, 'a')}; `),
  })),
  header('Accept', '/page', 200, (size, id) => ({
    accept: `${filled(size, (n) => `a/b${n};q=0.5,`)}text/html,a/${id}`,
  })),
  header('Accept, refused', '/page', 406, (size, id) => ({ accept: `${filled(size, 'a/b,')}a/${id}` })),
  header('Accept, with an open quote', '/page', 406, (size, id) => ({
    accept: `a/${id};c="${filled(size, ',')}`,
  })),
  header('Accept, with parameters', '/page', 406, (size, id) => ({
    accept: `a/${id};c="${filled(size, ';')}`,
  })),
  header('Accept-Language', '/page', 200, (size, id) => ({
    'accept-language': `${filled(size, (n) => `x-${n};q=0.5,`)}x-${id}`,
  })),
  header('Accept-Language, one long tag', '/page', 200, (size, id) => ({
    'accept-language': `${filled(size, 'ab-')}${id}`,
  })),
  header('Accept-Encoding', '/page', 200, (size) => ({ 'accept-encoding': filled(size, (n) => `c${n},`) })),
  ...['/file.txt', '/tagged'].map((path) =>
    header(`If-None-Match with Accept-Encoding, for ${path}`, path, 200, (size) => ({
      'if-none-match': filled(size / 2, '"",'),
      'accept-encoding': filled(size / 2, 'a,'),
    })),
  ),
  header('If-Match, refused', '/file.txt', 412, (size) => ({ 'if-match': filled(size, (n) => `"${n}",`) })),
  header('Ranges that join', '/file.txt', 206, (size) => ({
    range: `bytes=${filled(size, (n) => `${n}-${n + 1},`)}0-1`,
  })),
  header('Ranges, refused', '/file.txt', 416, (size) => ({
    range: `bytes=${filled(size, '999999-,')}999999-`,
  })),
  header('Range, with spaces', '/file.txt', 206, (size) => ({ range: `bytes=0-1,${filled(size, ' ')}1-2` })),
  header('Authorization', '/page', 200, (size) => ({ authorization: `Bearer${filled(size, ' ')}a b` })),
  header('X-Forwarded-For', '/limited', 200, (size) => ({
    'x-forwarded-for': `${filled(size, '127.0.0.2,')}127.0.0.2`,
  })),
  header('X-Forwarded-For, no address', '/limited', 200, (size) => ({
    'x-forwarded-for': filled(size, '1:'),
  })),
  header(
    'A preflight',
    '/take',
    204,
    (size) => ({
      origin: 'https://other.example',
      'access-control-request-method': 'POST',
      'access-control-request-headers': filled(size, (n) => `x-${n}, `),
    }),
    'OPTIONS',
  ),
  header('Content-Type', '/take', 200, (size) => ({ 'content-type': FORM + filled(size, ';  ') }), 'POST'),
  address('Segments of a path', 404, (size) => filled(size, '/a')),
  address('A query, one name repeated', 200, (size) => `/page?${filled(size, `a=${'1'.repeat(14)}&`)}`),
  address('A query that does not decode', 200, (size) => `/page?a=${filled(size, '%%41')}`),
  address('A query, in a redirect', 303, (size) => `/away?a=${filled(size / 3, '%"')}`),
  body('Form fields', 1000, 200, FORM, (size) => many(size, (n) => `f${n}=${'%C3%A9'.repeat(160)}&`)),
  body('Form fields that do not decode', 1000, 200, FORM, (size) =>
    many(size, (n) => `f${n}%=${'%41%'.repeat(240)}&`),
  ),
  body('A form field of spaces', BODY, 200, FORM, (size) => `a=${filled(size, '+')}`),
  body('JSON values', 1000, 200, 'application/json', (size) =>
    JSON.stringify(
      Object.fromEntries(Array.from({ length: size }, (_, n) => [`proto${n}`, 'x'.repeat(900)])),
    ),
  ),
  body('JSON escapes', BODY, 200, 'application/json', (size) => `{"a":"${filled(size, '\\u0041')}"}`),
  body('JSON, malformed', BODY, 400, 'application/json', (size) => filled(size, '[]')),
  body(
    'Multipart fields',
    1000,
    200,
    MULTIPART,
    (size) => `${many(size, (n) => `${part(`f${n}`)}1\r\n`)}--b--`,
  ),
  body('Multipart files', 20, 200, MULTIPART, (size) => {
    const file = (n) => `${part(`f${n}`, '; filename="a"')}${'x'.repeat(100_000)}\r\n`
    return `${many(size, file)}--b--`
  }),
  body('Multipart, near misses of the boundary', BODY, 200, MULTIPART, (size) => {
    return `${part('a')}${filled(size, '\r\n--')}\r\n--b--`
  }),
  body('Multipart, long headers of parts', 600, 200, MULTIPART, (size) => {
    return `${many(size, (n) => `${part(`f${n}`, filled(70_000, '; a=b'))}1\r\n`)}--b--`
  }),
  body('Multipart, never ended', BODY, 400, MULTIPART, (size) => part('a') + filled(size, 'x')),
]
