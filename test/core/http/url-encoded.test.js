import fc from 'fast-check'
import t from 'tap'
import { charsetOf } from '../../../dist/core/http/charset.js'
import { parseUrlEncoded } from '../../../dist/core/http/url-encoded.js'

const parse = (text, charset) => ({ ...parseUrlEncoded(text, 10, charset) })

t.test('pairs', async (t) => {
  for (const [text, fields] of [
    ['', {}],
    ['a=1&b=2', { a: '1', b: '2' }],
    ['a=1&a=2&a=3', { a: ['1', '2', '3'] }],
    ['&a&&b=&', { a: '', b: '' }],
    ['a=b=c;d', { a: 'b=c;d' }],
    ['a+b=c+%2B+d', { 'a b': 'c + d' }],
    ['a=100%&b=%zz%41', { a: '100%', b: '%zzA' }],
    ['a=%2541', { a: '%41' }],
    ['a=%C3%A9&b=\xc3\xa9', { a: 'é', b: 'é' }],
    ['toString=1&constructor=2', { toString: '1', constructor: '2' }],
  ])
    t.strictSame(Object.entries(parse(text)), Object.entries(fields), JSON.stringify(text))
})

t.test("any text that the platform's encoder writes is read back", async (t) => {
  const texts = fc.sample(fc.string({ unit: 'binary' }), { seed: 1, numRuns: 1000 })
  t.strictSame(
    texts.filter((text) => parse(String(new URLSearchParams({ text }))).text !== text),
    [],
  )
})

t.test('the limit counts pairs, not names', async (t) => {
  t.equal(parse('a=1&'.repeat(10)).a.length, 10)
  t.throws(() => parse('a=1&'.repeat(11)), { status: 413, message: 'more than 10 fields' })
})

t.test('the charset is found in a Content-Type', async (t) => {
  for (const [type, charset] of [
    ['text/plain;charset=UTF-8', 'utf-8'],
    ['text/plain; a=b; Charset="Shift_JIS"; c=d', 'shift_jis'],
    ['text/plain; x-charset=koi8-r', undefined],
    ['text/plain', undefined],
    [undefined, undefined],
  ])
    t.equal(charsetOf(type), charset, String(type))
})

t.test('bytes are read in the declared charset', async (t) => {
  for (const [charset, bytes, text] of [
    ['windows-1252', '%80%93%E9', '€“é'],
    ['iso-8859-2', '%B3%F3d%BC', 'łódź'],
    ['shift_jis', '%93%FA%96%7B', '日本'],
  ])
    t.equal(parse(`a=${bytes}`, charset).a, text, charset)
})

t.test('bytes that the charset cannot explain are refused, not replaced', async (t) => {
  for (const bytes of ['%E9', '%C3', '%C0%AF', '%ED%A0%80'])
    t.throws(() => parse(`a=${bytes}`), { status: 400, message: 'not valid UTF-8' }, bytes)
  t.throws(() => parse('a=1', 'klingon'), { status: 415, message: '"klingon"' })
})
