/** What a host must do. Each one runs the same application in a process of its own. `HOSTS=Bun` picks by name. */
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { buffer, text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { fileNeeds, needs, PROGRAMS } from '../support/backends.js'
import { emptyFolder, REPO } from '../support/folder.js'
import { long } from '../support/long.js'
import { startProgram } from '../support/programs.js'
import { HTML, multipart, until } from '../support/visitor.js'
import { DIGITS, SEND_TIMEOUT, shop } from './shop.js'

fileNeeds('serve')

const SERVER = join(REPO, 'test/hosting/server.js')
const NODE = { command: [process.execPath] }
const BUN = { command: [PROGRAMS.Bun], program: 'Bun' }
const HOSTS = {
  Bun: BUN,
  Fastify: NODE,
  'node:http': NODE,
  'Express 4': NODE,
  'Express 5': NODE,
  Hono: NODE,
  'Hono on Bun': BUN,
  Deno: { command: [PROGRAMS.Deno, 'run', '--allow-all', '--no-lock'], program: 'Deno' },
}
/** The server believes the proxy at the second address only. Linux answers on all of 127.0.0.0/8. */
const [CLIENT, PROXY] = ['127.0.0.1', '127.0.0.2']
const MB = 2 ** 20

const cwd = shop()
t.setTimeout(600_000)
t.jobs = 2
for (const [name, { command, program }] of Object.entries(HOSTS)) {
  if (!new RegExp(process.env.HOSTS ?? '').test(name)) continue
  t.test(
    name,
    { ...(program && needs(program)), ...(name === 'Express 4' && long()), timeout: 300_000 },
    async (t) => {
      const host = await startHost(t, name, command)
      const afterSilence = name === 'Bun' ? await beginSilence(host) : undefined
      for (const duty of [forms, cookies, plainAnswers, ranges, limits, addresses, departures, readers]) {
        await t.test(duty.name, (t) => duty(t, host))
      }
      if (afterSilence) await t.test('silence', afterSilence)
      await t.test('shutdown', (t) => shutdown(t, host))
    },
  )
}

async function startHost(t, name, [file, ...args]) {
  const temporary = emptyFolder()
  const env = { TMPDIR: temporary, NO_COLOR: '1' }
  const server = await startProgram(t, file, [...args, SERVER, name, PROXY], { cwd, env })
  const stateOf = async (name) => (await server.visitor.get(`/shop/state?name=${name}`)).json()
  const send = (path, options) =>
    request(new URL(`shop/${path}`, server.url), { agent: false, ...options }).on('error', () => {})
  return Object.assign(server, {
    name,
    send,
    stateOf,
    /** The response, of which nothing has been read. */
    begin: async (path, options) =>
      (await once(send(path, options).end(), 'response'))[0].on('error', () => {}),
    release: (name) => server.visitor.post('/shop/state', { name }),
    opened: (name) => until(async () => (await stateOf(name)).isOpen),
    closed: (name) => until(async () => (await stateOf(name)).isOpen === false),
    uploads: () => readdirSync(temporary).filter((name) => name.startsWith('front-command-upload-')),
  })
}

async function forms(t, host) {
  const visitor = host.newVisitor(HTML)
  t.match((await visitor.get('/shop/note')).text, /<form [^>]*action="\/shop\/note"/)
  t.match(await visitor.post('/shop/note', 'text=é'.replace('é', '%C3%A9')), {
    status: 422,
    text: /value="é"/,
  })

  const sent = await visitor.post('/shop/note', 'text=%E2%82%AC+1&tags=a&tags=b&rows%5B0%5D.n=7')
  t.strictSame([sent.status, sent.headers.location], [303, '/shop/note'])
  const page = await visitor.get('/shop/note')
  t.match(page.text, '{"text":"€ 1","tags":["a","b"],"rows":[{"n":7}]}')
  t.equal(Number(page.headers['content-length']), page.bytes.length)
  t.equal((await visitor.post('/shop/note', 'text=ok', { origin: 'https://other.example' })).status, 403)
  t.equal((await visitor.post('/shop/note', 'text=ok', { origin: visitor.origin })).status, 303)

  t.strictSame((await visitor.send('PUT', '/shop/echo', { json: { text: '€' } })).json(), { text: '€' })
  const back = await visitor.post('/shop/upload', multipart(['file', new File([DIGITS], 'a.txt')]))
  t.equal(back.text, DIGITS)
  await until(() => host.uploads().length === 0)
}

async function cookies(t, host) {
  const visitor = host.newVisitor()
  t.strictSame((await visitor.get('/shop/cookies')).headers['set-cookie'], [
    'a=1; Path=/shop; Expires=Thu, 01 Jan 2099 00:00:00 GMT; HttpOnly; SameSite=Lax',
    'b=2; Path=/shop; HttpOnly; SameSite=Lax',
  ])
  t.strictSame((await visitor.get('/shop/cookies')).json(), { a: '1', b: '2' })
  t.equal((await visitor.get('/shop/private')).status, 401)
  await visitor.post('/shop/login')
  t.strictSame((await visitor.get('/shop/private')).json(), { id: 'ann' })
}

async function plainAnswers(t, { visitor, ...host }) {
  for (const path of ['/shop/note', '/shop/app.css', '/shop/digits']) {
    const [whole, head] = [await visitor.get(path), await visitor.send('HEAD', path)]
    t.strictSame(
      [head.status, head.text, head.headers['content-type'], Number(head.headers['content-length'])],
      [200, '', whole.headers['content-type'], whole.bytes.length],
      `HEAD ${path}`,
    )
    // Bun sends any stream in chunks.
    if (host.name.endsWith('Bun') && whole.bytes.length > 256 * 1024) continue
    t.equal(Number(whole.headers['content-length']), whole.bytes.length, `the length of ${path}`)
  }
  await visitor.send('HEAD', '/shop/drip?name=head')
  await host.closed('head')

  t.match(await visitor.get('/shop/empty'), { status: 204, headers: { 'x-name': /^Zoë$/ } })
  t.match(await visitor.send('DELETE', '/shop/who'), {
    status: 405,
    headers: { allow: 'GET, HEAD, OPTIONS' },
  })
  t.match(await visitor.get('/shop/none'), { status: 404, headers: { 'x-content-type-options': 'nosniff' } })
  t.equal((await visitor.get('/shops/who')).status, 404)
  t.match((await visitor.get('/shop?command=Who')).json(), { path: /^\/$/, basePath: /^\/shop$/ })
  const failure = await visitor.get('/shop/fail')
  t.equal(failure.status, 500)
  t.notMatch(failure.text, 'secret')
  await t.rejects(visitor.get('/shop/broken'), 'a broken stream does not pass for a whole one')
}

async function ranges(t, { visitor }) {
  t.match(await visitor.get('/shop/digits', { range: 'bytes=12-15' }), {
    status: 206,
    text: /^2345$/,
    headers: { 'content-range': `bytes 12-15/${DIGITS.length}`, 'content-length': /^4$/ },
  })
  t.equal((await visitor.get('/shop/digits', { range: 'bytes=900000-' })).status, 416)
  const { etag } = (await visitor.get('/shop/digits')).headers
  t.match(await visitor.get('/shop/digits', { 'if-none-match': etag }), { status: 304, text: /^$/ })
}

async function limits(t, host) {
  const { visitor } = host
  const long = { text: 'x'.repeat(3000) }
  t.equal((await visitor.post('/shop/echo', long)).status, 413)
  const chunked = host.send('echo', { method: 'POST', headers: { 'content-type': 'application/json' } })
  chunked.write(JSON.stringify(long))
  t.equal((await once(chunked.end(), 'response'))[0].resume().statusCode, 413)
  t.equal((await visitor.send('POST', '/shop/echo', { body: 'plain' })).status, 415)
  const large = multipart(['file', new File([new Uint8Array(9 * MB)], 'a')])
  t.equal((await visitor.post('/shop/upload', large)).status, 413)

  const head = (path) =>
    `POST /shop/${path} HTTP/1.1\r\nHost: x\r\nContent-Length: 900\r\nContent-Type: multipart/form-data; boundary=b\r\n\r\n--b`
  const [refused, slow] = [await visitor.open(head('private')), await visitor.open(head('echo'))]
  t.match(await until(() => refused.received), /^HTTP\/1.1 401/, 'a guard answers before the body has come')
  t.match(await until(() => slow.received), /^HTTP\/1.1 408/)
  for (const socket of [refused, slow]) socket.destroy()
}

async function addresses(t, host) {
  const forged = {
    'x-forwarded-for': '192.0.2.1, 203.0.113.7:4711',
    'x-forwarded-proto': 'https',
    'x-forwarded-host': 'shop.example',
  }
  const who = async (localAddress, headers) => {
    const {
      ip,
      secure,
      host: name,
    } = JSON.parse(await text(await host.begin('who', { localAddress, headers })))
    return [ip, secure, name]
  }
  const own = new URL(host.url).host
  t.strictSame(await who(CLIENT, { ...forged, 'x-real-ip': '192.0.2.2', forwarded: 'for=192.0.2.3' }), [
    CLIENT,
    false,
    own,
  ])
  await until(() => host.output.includes(`X-Forwarded headers from ${CLIENT} are ignored`))
  t.strictSame(await who(PROXY, forged), ['203.0.113.7', true, 'shop.example'])
  t.strictSame(await who(PROXY), [PROXY, false, own])
  const absolute = await host.visitor.get(`https://${own}/shop/who`)
  // Deno has no other word of the protocol than the URL, as docs/running/hosts.md says.
  if (absolute.status === 200 && host.name !== 'Deno')
    t.equal(absolute.json().secure, false, "the request's target has no say either")

  const smuggled = await host.visitor.get('/shop/none', { host: `${own}/shop/who?` })
  t.ok([400, 404].includes(smuggled.status), `Host does not choose the path: ${smuggled.status}`)

  const statuses = []
  for (const [localAddress, client] of [
    [CLIENT, '192.0.2.1'],
    [CLIENT, '192.0.2.2'],
    [PROXY, '192.0.2.1'],
    [PROXY, '192.0.2.2'],
    [PROXY, '192.0.2.2'],
  ]) {
    const response = await host.begin('limited', { localAddress, headers: { 'x-forwarded-for': client } })
    statuses.push(response.resume().statusCode)
  }
  t.strictSame(statuses, [200, 429, 200, 200, 429])
}

/** A client leaves before the answer, within it, and within its own body. */
async function departures(t, host) {
  for (const name of ['wait', 'drip', 'events']) {
    const outgoing = host.send(`${name}?name=${name}`).end()
    if (name !== 'wait') await once(outgoing, 'response')
    await host.opened(name)
    outgoing.destroy()
    await t.resolves(host.closed(name), name)
  }
  const headers = { 'content-type': 'multipart/form-data; boundary=b', 'content-length': 300_000 }
  const upload = host.send('upload', { method: 'POST', headers })
  upload.write(`--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n${'x'.repeat(9000)}`)
  await until(() => host.uploads().length === 1)
  upload.destroy()
  await t.resolves(until(() => host.uploads().length === 0, 8000))
}

async function readers(t, host) {
  const paths = ['flood?name=stalled', 'large?name=large', 'events?name=idle']
  const [stalled, large, idle] = await Promise.all(paths.map((path) => host.begin(path)))
  const events = text(idle)

  async function readSlowly(path) {
    const response = await host.begin(path)
    let bytes = 0
    for await (const chunk of response) {
      const before = Math.floor(bytes / (3 * MB))
      bytes += chunk.length
      if (bytes >= 48 * MB) break
      if (Math.floor(bytes / (3 * MB)) > before) await sleep(SEND_TIMEOUT / 7)
    }
  }
  await t.resolves(
    Promise.all(['flood?name=slow', 'large?name=patient'].map(readSlowly)),
    'slow readers go on',
  )

  await host.closed('stalled')
  const { bytes } = await host.stateOf('stalled')
  t.ok(bytes < 24 * MB, `the source waited for the reader, after ${bytes} bytes`)
  await until(async () => (await host.stateOf('large')).isAborted)
  for (const response of [stalled, large]) await t.rejects(buffer(response), 'a stalled one is cut off')
  t.match(host.output, `The client read nothing for ${SEND_TIMEOUT} ms`)

  await host.release('idle')
  t.equal(await events, ':\n\ndata: first\n\ndata: second\n\n', 'an idle event stream stays')
}

/** Bun would end both after ten seconds, which it counts in steps of four. */
async function beginSilence(host) {
  const events = text(await host.begin('events?name=silent'))
  const answer = host.visitor.get('/shop/wait?name=long')
  const waited = sleep(13_000)
  return async (t) => {
    await waited
    for (const name of ['silent', 'long']) await host.release(name)
    t.match(await events, 'data: second')
    t.equal((await answer).text, 'done')
  }
}

async function shutdown(t, host) {
  const events = text(await host.begin('events?name=last'))
  const answer = host.visitor.get('/shop/wait?name=running')
  await host.opened('running')
  const [code] = await host.stop('SIGTERM')
  t.match(await events, 'data: first', 'an event stream is ended')
  t.equal((await answer).text, 'done', 'a request that has begun is answered')
  t.match(host.output, 'closed with 0 open', 'and only then are the services closed')
  t.equal(code, 0, 'the process ends by itself')
  const faults = host.output.split('\n').filter((line) => line.includes('"level":50'))
  t.strictSame(
    faults.map((line) => JSON.parse(line).err?.message),
    ['The secret cause', 'The source broke'],
  )
}
