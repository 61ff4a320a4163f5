import { randomBytes } from 'node:crypto'
import { rmSync, statSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { brotliDecompressSync, gunzipSync } from 'node:zlib'
import { createTestClient } from 'front-command/testing'
import t from 'tap'
import { command, startApp } from '../../support/app.js'
import { emptyFolder, writeFiles } from '../../support/folder.js'
import { until } from '../../support/visitor.js'

const IMMUTABLE = 'public, max-age=31536000, immutable'
const KB = 1024

/** An application whose `/address?of=NAME` prints what `{{asset}}` makes of the name. */
async function startWithAssets(t, { files, ...config }) {
  const started = await startApp(t, {
    files: { 'views/address.hbs': '{{{asset name}}}', ...files },
    commands: { Address: command({}, (self) => self.forward('address', { name: self.request.query.of })) },
    ...config,
  })
  const ask = (name) => started.visitor.get(`${config.basePath ?? ''}/address?of=${encodeURIComponent(name)}`)
  return { ...started, ask, addressOf: async (name) => (await ask(name)).text }
}

for (const [kind, size] of Object.entries({ 'a small file': 10, 'a large file': 600 * KB })) {
  t.test(`the address of ${kind} is immutable until its content changes`, async (t) => {
    const [first, second] = ['a', 'b'].map((letter) => letter.repeat(size))
    const { visitor, root, addressOf } = await startWithAssets(t, { files: { 'public/app.css': first } })
    const old = await addressOf('/app.css')
    t.match(await visitor.get(old), { headers: { 'cache-control': IMMUTABLE, 'content-type': /^text\/css/ } })
    t.equal((await visitor.get('/app.css')).headers['cache-control'], 'public, no-cache')

    // Size and modification time stay, as in a reproducible image.
    const { atime, mtime } = statSync(join(root, 'public/app.css'))
    writeFiles(root, { 'public/app.css': second })
    utimesSync(join(root, 'public/app.css'), atime, mtime)
    const outdated = await visitor.get(old)
    t.equal(outdated.headers['cache-control'], 'no-store')
    t.ok(outdated.text === second)

    const current = await visitor.get(await addressOf('/app.css'))
    t.equal(current.headers['cache-control'], IMMUTABLE)
    t.ok(current.text === second)
  })

  t.test(`${kind} has ranges, 304 and HEAD at its fingerprinted address`, async (t) => {
    const { visitor, addressOf } = await startWithAssets(t, {
      files: { 'public/a.txt': '0123456789'.padEnd(size) },
    })
    const address = await addressOf('/a.txt')
    const { etag } = (await visitor.get('/a.txt')).headers
    t.match(await visitor.get(address, { 'if-none-match': etag }), {
      status: 304,
      headers: { 'cache-control': IMMUTABLE },
    })
    t.match(await visitor.get(address, { range: 'bytes=2-4' }), { status: 206, text: /^234$/ })
    t.match(await visitor.send('HEAD', address), { text: /^$/, headers: { 'content-length': String(size) } })
    const refused = await visitor.get(address, { range: `bytes=${size}-` })
    t.equal(refused.status, 416)
    t.not(refused.headers['cache-control'], IMMUTABLE)
  })
}

t.test('two machines give one content the same address', async (t) => {
  const start = () => startWithAssets(t, { files: { 'public/app.css': 'p {}' } })
  t.equal(await (await start()).addressOf('/app.css'), await (await start()).addressOf('/app.css'))
})

t.test('a change reaches the address although nobody asks for the file', async (t) => {
  for (const watch of [true, false]) {
    const { root, visitor, addressOf } = await startWithAssets(t, {
      watch,
      files: { 'public/app.css': 'old' },
    })
    const old = await addressOf('/app.css')
    writeFiles(root, { 'public/app.css': 'new' })
    await until(async () => (await addressOf('/app.css')) !== old)
    t.match(await visitor.get(await addressOf('/app.css')), {
      text: 'new',
      headers: { 'cache-control': IMMUTABLE },
    })
  }
})

t.test("a fingerprinted file does not vary by a host's cookies", async (t) => {
  const { visitor, addressOf } = await startWithAssets(t, {
    fromHost: () => ({}),
    files: { 'public/app.css': '' },
  })
  t.equal((await visitor.get(await addressOf('/app.css'))).headers.vary, undefined)
})

t.test("a page's ETag changes with the files that its views name", async (t) => {
  const { app, root, visitor } = await startApp(t, {
    commands: { Page: command({}, (self) => self.forward('page'), { etag: () => 1 }) },
    files: {
      'views/page.hbs': '{{> sheet file="/app.css"}}',
      'views/partials/sheet.hbs': '{{asset file}}',
      'public/app.css': 'old',
    },
  })
  const held = { 'if-none-match': (await visitor.get('/page')).headers.etag }
  await app.frontCommand.reload()
  t.equal((await visitor.get('/page', held)).status, 304)
  writeFiles(root, { 'public/app.css': 'new' })
  await app.frontCommand.reload()
  t.equal((await visitor.get('/page', held)).status, 200)
})

t.test('an address has the base path, is encoded, and keeps a fragment', async (t) => {
  const names = ['/a b.css', '/año/50%?.css', '/c#.css']
  const { visitor, addressOf } = await startWithAssets(t, {
    basePath: '/shop',
    files: { ...Object.fromEntries(names.map((name) => [`public${name}`, name])), 'public/icons.svg': '' },
  })
  for (const name of names) t.equal((await visitor.get(await addressOf(name))).text, name)
  t.match(await addressOf('/icons.svg#menu'), /^\/shop\/icons\.svg\?v=[\w-]+#menu$/)
})

t.test("an application's own ?v= is no fingerprint", async (t) => {
  const { visitor } = await startApp(t, { files: { 'public/app.css': 'p {}' } })
  t.equal((await visitor.get('/app.css?v=3')).headers['cache-control'], 'public, no-cache')
})

t.test('a file that is missing, or has gone, is an error that names it', async (t) => {
  const { ask, root, visitor, logLineOf } = await startWithAssets(t, { files: { 'public/app.css': 'p {}' } })
  t.match((await logLineOf(await ask('app.css'))).err.message, /FC_ASSET_NOT_FOUND.*Did you mean "\/app.css"/)
  t.equal((await visitor.get('/app.css')).status, 200)
  rmSync(join(root, 'public/app.css'))
  t.equal((await visitor.get('/app.css')).status, 404)
  t.equal((await ask('/app.css')).status, 500)
})

t.test('files come from memory up to 512 KB each and 16 MB in all', async (t) => {
  const streamed = []
  async function noteStreams({ request }, next) {
    const response = await next()
    if (response.body instanceof Readable) streamed.push(request.path)
    return response
  }
  const names = Array.from({ length: 33 }, (_, index) => `/${index}.bin`)
  const bytes = randomBytes(512 * KB)
  const { visitor } = await startApp(t, {
    filters: [noteStreams],
    files: {
      'public/large.bin': randomBytes(512 * KB + 1),
      ...Object.fromEntries(names.map((name) => [`public${name}`, bytes])),
    },
  })
  for (const name of ['/large.bin', ...names, '/0.bin']) await visitor.get(name)
  t.strictSame(streamed, ['/large.bin', '/32.bin'])
  t.ok((await visitor.get('/32.bin')).bytes.equals(bytes))
})

t.test('a file from memory is compressed as each client accepts, and anew after a change', async (t) => {
  const { visitor, root } = await startApp(t, { compression: true, files: { 'public/app.css': '' } })
  const decoders = { br: brotliDecompressSync, gzip: gunzipSync }
  for (const text of ['p {}'.repeat(KB), 'a {}'.repeat(KB)]) {
    writeFiles(root, { 'public/app.css': text })
    for (const coding of ['br', 'gzip', 'br']) {
      const { bytes, headers } = await visitor.get('/app.css', { 'accept-encoding': coding })
      t.equal(String(decoders[coding](bytes)), text)
      t.match(headers, { 'content-encoding': coding, vary: 'Accept-Encoding' })
    }
    t.equal((await visitor.get('/app.css')).text, text)
  }
})

t.test("what a filter puts in a file's place is what gets compressed", async (t) => {
  const filter = async ({ request }, next) => {
    const response = await next()
    return request.query.other ? { ...response, body: 'other '.repeat(KB) } : response
  }
  const { visitor } = await startApp(t, {
    compression: true,
    filters: [filter],
    files: { 'public/a.txt': 'a'.repeat(2 * KB) },
  })
  await visitor.get('/a.txt', { 'accept-encoding': 'gzip' })
  t.match(
    String(gunzipSync((await visitor.get('/a.txt?other=1', { 'accept-encoding': 'gzip' })).bytes)),
    /^other/,
  )
})

const PACKAGES = {
  'node_modules/widget/package.json': '{ "exports": "./index.js" }',
  'node_modules/widget/dist/widget.min.js': 'widget',
  'node_modules/@kit/ui/dist/css/ui.css': 'ui',
  'node_modules/@kit/ui/dist/theme.css': 'theirs',
  'node_modules/@kit/ui/dist/.secret': 'hidden',
  'node_modules/@kit/ui/package.json': '{}',
}

t.test("assets serves a package's files and folders, and no others", async (t) => {
  const root = emptyFolder()
  writeFiles(root, { ...PACKAGES, 'apps/shop/public/ui/theme.css': 'ours' })
  const { visitor } = await startApp(t, {
    root: join(root, 'apps/shop'),
    assets: { '/vendor/widget.js': 'widget/dist/widget.min.js', '/ui': '@kit/ui/dist' },
  })
  t.match(await visitor.get('/vendor/widget.js'), {
    text: 'widget',
    headers: { 'content-type': /javascript/ },
  })
  t.equal((await visitor.get('/ui/css/ui.css')).text, 'ui')
  t.equal((await visitor.get('/ui/theme.css')).text, 'ours')
  for (const path of ['/ui', '/ui/.secret', '/ui/../package.json', '/ui/%2e%2e/package.json']) {
    t.equal((await visitor.get(path)).status, 404, path)
  }
})

t.test('a wrong entry in assets stops the start', async (t) => {
  const root = emptyFolder()
  writeFiles(root, PACKAGES)
  const cases = [
    [{ '/a.js': 'absent/a.js' }, /FC_ASSET_NOT_FOUND.*npm install absent/],
    [{ '/a.js': 'widget/a.js' }, /FC_ASSET_NOT_FOUND.*has no such file/],
    [{ '/vendor/': 'widget/dist/widget.min.js' }, /End the address with its name/],
    [{ 'a.js': 'widget/dist' }, /FC_CONFIG_INVALID.*expected a path such as/],
    [{ '/all': 'widget/../..' }, /FC_CONFIG_INVALID.*a package's file or folder/],
    [{ '/all': './src' }, /FC_CONFIG_INVALID.*a package's file or folder/],
  ]
  for (const [assets, message] of cases) await t.rejects(createTestClient({ root, assets }), message)
})

for (const optimizeViews of [true, false]) {
  t.test(`an application's own "asset" wins, with optimizeViews ${optimizeViews}`, async (t) => {
    const render = async (view, model, helpers) => {
      const Page = command({}, (self) => self.forward('page', model))
      const files = { 'views/page.hbs': view, 'public/a.css': '' }
      const { visitor } = await startApp(t, { optimizeViews, helpers, files, commands: { Page } })
      return (await visitor.get('/page')).text
    }
    const helpers = { asset: (...args) => `own ${args.length - 1}` }
    t.equal(await render('{{asset}}, {{asset "/a.css"}}', {}, helpers), 'own 0, own 1')
    t.equal(await render('{{asset "x"}}', { asset: (name) => `cdn/${name}` }), 'cdn/x')
    t.equal(await render('{{#asset}}{{id}}{{/asset}} {{asset.id}}', { asset: { id: 7 } }), '7 7')
    t.match(await render('{{asset}} {{asset "/a.css"}}', { asset: 'pump' }), /^pump \/a\.css\?v/)
  })
}
