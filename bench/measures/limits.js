import assert from 'node:assert/strict'
import { once } from 'node:events'
import { connect } from 'node:net'
import { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { newShelf, shelf, startShelf } from '../support/bookshelf.js'
import { table, target } from '../support/report.js'

const MB = 2 ** 20
const [FORM, JSON_TYPE, MULTIPART] = [
  'application/x-www-form-urlencoded',
  'application/json',
  'multipart/form-data; boundary=b',
]
const part = (name, file = '') =>
  `--b\r\nContent-Disposition: form-data; name="${name}"${file && `; filename="${file}"`}\r\n\r\n`
const many = (count, item) => Array.from({ length: count }, (_, n) => item(n)).join('')
const filler = (megabytes) => Array(megabytes).fill(Buffer.alloc(MB, 'x'))

/** Ten times each limit: name, path, type, the body's pieces, and whether its length is announced. */
const CASES = [
  ['body, announced', '/books', FORM, ['title=', ...filler(10)], true],
  ['body, chunked', '/books', JSON_TYPE, ['{"title":"', ...filler(10)], false],
  ['body, as a multipart field', '/books', MULTIPART, [part('title'), ...filler(10), '\r\n--b--'], true],
  ['fields, form', '/books', FORM, [many(10_000, (n) => `f${n}=1&`)], true],
  ['fields, JSON', '/books', JSON_TYPE, [`{${many(10_000, (n) => `"f${n}":1,`)}"a":1}`], true],
  ['fields, multipart', '/books', MULTIPART, [many(10_000, (n) => `${part(`f${n}`)}1\r\n`), '--b--'], true],
  ['depth, form', '/books', FORM, [`a${'.a'.repeat(100)}=1`], true],
  ['depth, JSON', '/books', JSON_TYPE, ['['.repeat(100) + ']'.repeat(100)], true],
  ['files', '/books', MULTIPART, [many(200, (n) => `${part('cover', `f${n}`)}1\r\n`), '--b--'], true],
  ['file size, announced', '/books', MULTIPART, [part('cover', 'f'), ...filler(50), '\r\n--b--'], true],
  ['file size, chunked', '/books', MULTIPART, [part('cover', 'f'), ...filler(50), '\r\n--b--'], false],
  [
    'import file, announced',
    '/admin/import',
    MULTIPART,
    [part('file', 'f'), ...filler(500), '\r\n--b--'],
    true,
  ],
  [
    'import file, chunked',
    '/admin/import',
    MULTIPART,
    [part('file', 'f'), ...filler(500), '\r\n--b--'],
    false,
  ],
  ['URL and headers', `/books?title=${'x'.repeat(160 * 1024)}`, FORM, [], true],
]

export default async function () {
  const env = newShelf()
  const token = await shelf(env, 'token', 'admin')
  const server = await startShelf(env, { nodeFlags: ['--max-old-space-size=256'] })

  /** Sends until the answer comes, as curl does. */
  async function send(path, type, pieces, isAnnounced) {
    const length = pieces.reduce((sum, piece) => sum + piece.length, 0)
    const head = `POST ${path} HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer ${token}\r\nContent-Type: ${type}\r\n${isAnnounced ? `Content-Length: ${length}` : 'Transfer-Encoding: chunked'}\r\n\r\n`
    const body = isAnnounced
      ? pieces
      : [...pieces.flatMap((piece) => [`${piece.length.toString(16)}\r\n`, piece, '\r\n']), '0\r\n\r\n']
    const socket = connect(new URL(server.url).port, '127.0.0.1').on('error', () => {})
    Readable.from([head, ...body]).pipe(socket, { end: false })
    const [answer] = await once(socket, 'data')
    socket.destroy()
    return Number(String(answer).split(' ')[1])
  }

  // One ordinary upload first, so that loading and compiling the parser is not counted.
  await send('/books', MULTIPART, [part('cover', 'f'), ...filler(4), '\r\n--b--'], true)
  const rows = []
  for (const [name, ...request] of CASES) {
    const before = await server.ask('collect')
    const status = await send(...request)
    await sleep(100)
    rows.push([name, status, Math.round((await server.ask()).cpuMs - before.cpuMs)])
    assert.ok(status >= 400 && status < 500, `${name} gave ${status}`)
    assert.equal((await fetch(`${server.url}/health`)).status, 200)
  }
  await server.stop()
  table('Input at ten times a limit, under a 256 MB heap cap', ['Limit', 'Status', 'CPU ms'], rows)
  // A file of unannounced length must be read up to its limit, so its time depends on that limit alone.
  const judged = rows.filter(([name]) => !/file.*chunked/.test(name))
  for (const [name, , work] of judged) target(`${name}, in ms`, work, { atMost: 100 })
}
