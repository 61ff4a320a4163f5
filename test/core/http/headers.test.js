import t from 'tap'
import { checkedHeaders, isLocalPath, withCharset } from '../../../dist/core/http/headers.js'

t.test('only a type of text gets a charset', async (t) => {
  for (const type of ['text/csv', 'application/json', 'application/problem+json', 'image/svg+xml'])
    t.equal(withCharset(type), `${type}; charset=utf-8`, type)
  for (const type of [
    'image/png',
    'application/pdf',
    'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
    'application/octet-stream; name=a.json',
    'text/csv; charset=utf-16',
  ])
    t.equal(withCharset(type), type, type)
})

t.test("a path is local where the platform's URL parser stays on the site", async (t) => {
  for (const [path, isLocal] of [
    ['/', true],
    ['/a//b?to=//other.test', true],
    ['/%2Fother.test', true],
    ['//other.test', false],
    ['/\\other.test', false],
    ['\\\\other.test', false],
    ['/\t/other.test', false],
    ['/\r\n\\other.test', false],
    [' //other.test', false],
    ['https://other.test/', false],
  ]) {
    const stays = new URL(path, 'https://site.test').host === 'site.test'
    t.strictSame([isLocalPath(path), stays], [isLocal, isLocal], JSON.stringify(path))
  }
})

t.test("an application's header replaces one of its name, but cookies add up", async (t) => {
  t.strictSame(
    checkedHeaders(
      { 'X-One': 'new', 'X-Two': undefined, 'Set-Cookie': 'b=2' },
      { 'x-one': 'old', 'x-two': 'old', 'set-cookie': ['a=1'] },
    ),
    { 'x-one': 'new', 'x-two': 'old', 'set-cookie': ['a=1', 'b=2'] },
  )
})

t.test('a header that cannot be sent throws', async (t) => {
  for (const [headers, code] of [
    [{ 'two words': 'a' }, 'ERR_INVALID_HTTP_TOKEN'],
    [{ 'x-a': 'one\r\ntwo: 2' }, 'ERR_INVALID_CHAR'],
    [{ 'x-a': ['one', 'two\n'] }, 'ERR_INVALID_CHAR'],
    [{ 'x-a': '日本' }, 'ERR_INVALID_CHAR'],
  ])
    t.throws(() => checkedHeaders(headers, {}), { code }, JSON.stringify(headers))
})
