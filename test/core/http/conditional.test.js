/** Preconditions and ranges, by sections 13 and 14 of RFC 9110, and the 304 that RFC 9111 lets a cache rely on. */
import { statSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { writeFiles } from '../../support/folder.js'
import { JSON_ONLY } from '../../support/visitor.js'

const DIGITS = '0123456789'.repeat(200)
const [PAST, FUTURE] = ['Sun, 06 Nov 1994 08:49:37 GMT', 'Fri, 01 Jan 2100 00:00:00 GMT']
const GZIP = { 'accept-encoding': 'gzip' }

let changes = 0
const validators = { etag: () => 7, lastModified: () => new Date('2020-02-03T04:05:06.789Z') }
const change = (self) => (changes++, self.text('changed'))
const Page = command({ cache: 'max-age=5', output: z.object({}) }, (self) => self.forward('page'), validators)
const commands = {
  Page,
  Save: command({ methods: ['PUT', 'DELETE'] }, change, validators),
  Hashed: command({ methods: ['PUT'] }, change, { etag: () => 'a/b, c==' }),
  Create: command({ methods: ['PUT'] }, change, { etag: () => undefined }),
  SaveAndShow: command({ methods: ['PUT'] }, (self) => (changes++, self.forwardTo('Page'))),
}
const files = { 'views/page.hbs': DIGITS, 'public/digits.txt': DIGITS, 'public/empty.txt': '' }

// In a header, TAG and DATE stand for the validators of the plain 200, and PACKED for the tag of the gzip one.
const READS = [
  [{ 'if-none-match': 'TAG' }, 304],
  [{ 'if-none-match': 'W/TAG' }, 304],
  [{ 'if-none-match': '"a,b",\t, TAG' }, 304],
  [{ 'if-none-match': '*' }, 304],
  [{ 'if-none-match': '"old"' }, 200],
  [{ 'if-none-match': '"old"', 'if-modified-since': 'DATE' }, 200],
  [{ 'if-none-match': 'PACKED' }, 200],
  [{ 'if-none-match': 'PACKED', ...GZIP }, 304],
  [{ 'if-none-match': 'TAG', ...GZIP }, 304],
  [{ 'if-modified-since': 'DATE' }, 304],
  [{ 'if-modified-since': PAST }, 200],
  [{ 'if-modified-since': 'Fri Jan  1 00:00:00 2100' }, 304],
  [{ 'if-modified-since': '2100' }, 200],
  [{ 'if-modified-since': `${FUTURE}, ${FUTURE}` }, 200],
  [{ 'if-match': 'TAG' }, 200],
  [{ 'if-match': '*' }, 200],
  [{ 'if-match': '6' }, 412],
  [{ 'if-none-match': '7' }, 200],
  [{ 'if-match': 'W/TAG' }, 412],
  [{ 'if-match': '"old"' }, 412],
  [{ 'if-match': '"old"', 'if-none-match': 'TAG' }, 412],
  [{ 'if-match': 'TAG', 'if-unmodified-since': PAST }, 200],
  [{ 'if-unmodified-since': 'DATE' }, 200],
  [{ 'if-unmodified-since': PAST }, 412],
  [{ 'if-unmodified-since': 'Sunday, 06-Nov-94 08:49:37 GMT' }, 412],
  [{ 'if-unmodified-since': 'yesterday' }, 200],
]

const CHANGES = [
  ['/save', {}, 200],
  ['/save', { 'if-match': 'TAG' }, 200],
  ['/save', { 'if-match': 'PACKED' }, 200],
  ['/save', { 'if-match': '*' }, 200],
  ['/save', { 'if-match': 'W/TAG' }, 412],
  ['/save', { 'if-match': '"6"' }, 412],
  ['/save', { 'if-match': '"77"' }, 412],
  ['/save', { 'if-match': '' }, 412],
  ['/save', { 'if-match': '7' }, 200],
  ['/save', { 'if-match': '"7"' }, 200],
  ['/save', { 'if-match': '6, 7' }, 200],
  ['/save', { 'if-match': '6' }, 412],
  ['/save', { 'if-match': '77' }, 412],
  ['/hashed', { 'if-match': 'a/b, c==' }, 200],
  ['/hashed', { 'if-match': '"a/b, c=="' }, 200],
  ['/hashed', { 'if-match': 'a/b' }, 412],
  ['/create', { 'if-match': 'undefined' }, 412],
  ['/save', { 'if-unmodified-since': 'DATE' }, 200],
  ['/save', { 'if-unmodified-since': PAST }, 412],
  ['/save', { 'if-none-match': '*' }, 412],
  ['/save', { 'if-none-match': 'TAG' }, 412],
  ['/save', { 'if-modified-since': FUTURE }, 200],
  ['/create', { 'if-none-match': '*' }, 200],
  ['/create', { 'if-match': '*' }, 412],
  ['/save-and-show', { 'if-match': '"6"' }, 200],
]

const RANGES = [
  [{ range: 'bytes=2-4' }, 206, '2-4'],
  [{ range: 'BYTES=2-4' }, 206, '2-4'],
  [{ range: 'bytes=1995-' }, 206, '1995-1999'],
  [{ range: 'bytes=1995-99999999999999999999' }, 206, '1995-1999'],
  [{ range: 'bytes=-3' }, 206, '1997-1999'],
  [{ range: 'bytes=-5000' }, 206, '0-1999'],
  [{ range: 'bytes=0-4,3-9' }, 206, '0-9'],
  [{ range: 'bytes=5000-,0-1' }, 206, '0-1'],
  [{ range: 'bytes=2000-' }, 416, '*'],
  [{ range: 'bytes=-0' }, 416, '*'],
  [{ range: 'bytes=0-0,-1' }, 200],
  [{ range: 'lines=1-2' }, 200],
  [{ range: 'bytes=2-4', ...GZIP }, 206, '2-4'],
  [{ range: 'bytes=2-4', 'if-none-match': 'TAG' }, 304],
  [{ range: 'bytes=2-4', 'if-match': 'TAG' }, 206, '2-4'],
  [{ range: 'bytes=2-4', 'if-match': '"old"' }, 412],
  [{ range: 'bytes=2-4', 'if-unmodified-since': PAST }, 412],
  [{ range: 'bytes=2-4', 'if-range': 'TAG' }, 206, '2-4'],
  [{ range: 'bytes=2-4', 'if-range': 'W/TAG' }, 200],
  [{ range: 'bytes=2-4', 'if-range': '"old"' }, 200],
  [{ range: 'bytes=2-4', 'if-range': FUTURE }, 200],
  [{ range: 'bytes=2000-', 'if-range': '"old"' }, 200],
  // A download that began as gzip must not be continued with plain bytes.
  [{ range: 'bytes=2-4', 'if-range': 'PACKED', ...GZIP }, 200],
  [{ range: 'bytes=2-4', 'if-match': 'PACKED', ...GZIP }, 200],
  [{ range: 'bytes=2-4', 'if-range': 'DATE', ...GZIP }, 200],
]

/** Resolves to a function that sends a request with the validators of `path` filled in. */
async function withValidatorsOf(visitor, path) {
  const [plain, packed] = [await visitor.get(path), await visitor.get(path, GZIP)]
  const known = { TAG: plain.headers.etag, DATE: plain.headers['last-modified'], PACKED: packed.headers.etag }
  const filled = ([name, value]) => [name, value.replace(/TAG|DATE|PACKED/, (word) => known[word])]
  return (method, target, headers) =>
    visitor.send(method, target, { headers: Object.fromEntries(Object.entries(headers).map(filled)) })
}

const contentOf = ({ headers, bytes }) => String(headers['content-encoding'] ? gunzipSync(bytes) : bytes)
const cacheHeaders = ({ headers }) => [headers.etag, headers.vary, headers['cache-control']]

t.test('the table', async (t) => {
  const { visitor } = await startApp(t, { files, commands, compression: true })

  for (const path of ['/page', '/digits.txt']) {
    const send = await withValidatorsOf(visitor, path)
    for (const [headers, status] of READS) {
      const statuses = [(await send('GET', path, headers)).status, (await send('HEAD', path, headers)).status]
      t.strictSame(statuses, [status, status], `GET and HEAD ${path} ${JSON.stringify(headers)}`)
    }
    for (const coding of [{}, GZIP, { 'accept-encoding': 'br' }]) {
      const first = await visitor.get(path, coding)
      const again = await visitor.get(path, { ...coding, 'if-none-match': first.headers.etag })
      t.strictSame(
        [again.status, ...cacheHeaders(again)],
        [304, ...cacheHeaders(first)],
        `the 304 of ${path}`,
      )
    }
  }

  const put = await withValidatorsOf(visitor, '/page')
  for (const [path, headers, status] of CHANGES) {
    changes = 0
    const response = await put('PUT', path, headers)
    t.strictSame(
      [response.status, changes],
      [status, Number(status === 200)],
      `PUT ${path} ${JSON.stringify(headers)}`,
    )
  }

  const get = await withValidatorsOf(visitor, '/digits.txt')
  for (const [headers, status, range] of RANGES) {
    const response = await get('GET', '/digits.txt', headers)
    const name = JSON.stringify(headers)
    t.strictSame(
      [response.status, response.headers['content-range']],
      [status, range && `bytes ${range}/2000`],
      name,
    )
    const [start, end] = range?.split('-').map(Number) ?? [0, Infinity]
    if (status < 300) t.equal(contentOf(response), DIGITS.slice(start, end + 1), name)
  }
  t.equal((await get('HEAD', '/digits.txt', { range: 'bytes=2-4' })).status, 200, 'only GET has ranges')
  t.equal((await get('GET', '/empty.txt', { range: 'bytes=-5' })).status, 200)
  t.equal((await get('GET', '/empty.txt', { range: 'bytes=0-' })).status, 416)
  t.equal((await get('GET', '/missing.txt', { 'if-match': '"old"' })).status, 404, 'before any precondition')
})

t.test('a download that is never compressed can be continued by its date', async (t) => {
  const { visitor } = await startApp(t, { files })
  const send = await withValidatorsOf(visitor, '/digits.txt')
  t.equal((await send('GET', '/digits.txt', { range: 'bytes=2-4', 'if-range': 'DATE' })).text, '234')
})

t.test('a tag from JSON guards a change too', async (t) => {
  const { visitor } = await startApp(t, { files, commands })
  const headers = { 'if-match': (await visitor.get('/page', JSON_ONLY)).headers.etag }
  t.equal((await visitor.send('DELETE', '/save', { headers })).status, 200)
})

t.test('no validator outlives a change of a file that keeps its size and its time', async (t) => {
  const { visitor, root, app } = await startApp(t, { files: { 'public/a.txt': 'old' } })
  const path = join(root, 'public/a.txt')
  utimesSync(path, 1, 1)
  const { headers } = await visitor.get('/a.txt')
  writeFileSync(path, 'new')
  utimesSync(path, 1, 1)
  t.match(statSync(path), { size: 3, mtimeMs: 1000 })
  await app.frontCommand.reload()
  t.match(await visitor.get('/a.txt', { 'if-none-match': headers.etag }), { status: 200, text: 'new' })
  t.equal((await visitor.get('/a.txt', { 'if-modified-since': headers['last-modified'] })).status, 200)
})

t.test('tags are the same in two copies of a release, and follow its views and messages', async (t) => {
  const release = { ...files, 'locales/en.json': '{ "a": "b" }' }
  const [one, other] = [
    await startApp(t, { files: release, commands }),
    await startApp(t, { files: release, commands }),
  ]
  const tagOf = async ({ visitor }, path) => (await visitor.get(path)).headers.etag
  for (const path of ['/page', '/digits.txt']) t.equal(await tagOf(one, path), await tagOf(other, path), path)

  for (const edit of [{ 'views/page.hbs': 'other' }, { 'locales/en.json': '{ "a": "c" }' }]) {
    const before = await tagOf(one, '/page')
    writeFiles(one.root, edit)
    await one.app.frontCommand.reload()
    t.equal((await one.visitor.get('/page', { 'if-none-match': before })).status, 200, Object.keys(edit)[0])
  }
})

t.test('a read may name the bare version too', async (t) => {
  const { visitor } = await startApp(t, { files, commands })
  t.equal((await visitor.get('/page', { 'if-match': '7' })).status, 200)
})
