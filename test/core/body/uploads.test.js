import { readdirSync } from 'node:fs'
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { emptyFolder } from '../../support/folder.js'
import { HTML, JSON_ONLY, multipart, until } from '../../support/visitor.js'

const input = z.object({
  note: z.string().min(1),
  file: z.file().mime(['application/pdf']),
  more: z.array(z.file()),
})
const { visitor } = await startApp(t, {
  files: {
    'views/form.hbs': '{{#formFor}}{{inputFor "note"}}{{inputFor "file"}}{{inputFor "more"}}{{/formFor}}',
  },
  limits: { fileSize: 200_000 },
  commands: {
    Upload: command({ form: 'form', once: true, input }, (self) => {
      if (self.input.note === 'crash') throw new Error('crash')
      return self.file(self.input.file, { headers: { 'x-more': String(self.input.more.length) } })
    }),
  },
})
const temporary = (process.env.TMPDIR = emptyFolder())
const leftOver = () => readdirSync(temporary, { recursive: true })
const pdf = (size, name = 'a.pdf') => new File([Buffer.alloc(size, 'pdf')], name, { type: 'application/pdf' })
const send = async (entries, headers) =>
  visitor.post('/upload', multipart(...entries, ['_token', (await visitor.get('/upload')).token]), headers)
const sendFile = (file, note, headers) =>
  send(
    [
      ['file', file],
      ['note', note],
    ],
    headers,
  )

t.afterEach(() => until(() => leftOver().length === 0))

t.test('the form says how to send a file', async (t) => {
  t.match(
    (await visitor.get('/upload')).text,
    /enctype="multipart\/form-data".*name="file" required accept="application\/pdf".*name="more" multiple/,
  )
})

t.test('fields and the token may follow the file, whose name stays intact', async (t) => {
  const { headers, bytes } = await send([
    ['ignored', pdf(150_000)],
    ['file', pdf(100_000, 'résumé-日本.pdf')],
    ['more', pdf(0)],
    ['more', new File([], '')],
    ['note', 'x'],
  ])
  t.ok(bytes.equals(Buffer.alloc(100_000, 'pdf')))
  t.equal(
    decodeURIComponent(/filename\*=UTF-8''(.+)/.exec(headers['content-disposition'])[1]),
    'résumé-日本.pdf',
  )
  t.equal(headers['x-more'], '1', 'an empty file counts, an empty input does not')
})

t.test('a file at the limit passes', async (t) => {
  t.equal((await sendFile(pdf(200_000), 'x')).bytes.length, 200_000)
})

t.test('a file past the limit is an error at its field, and the other fields are kept', async (t) => {
  t.match(await sendFile(pdf(200_001), 'kept'), {
    status: 422,
    text: /value="kept".*id="field-file-error">The file is larger than 195.3 KB.</,
  })
})

t.test('a wrong type is an error at its field', async (t) => {
  const text = new File(['x'], 'a.txt', { type: 'text/plain' })
  t.match((await sendFile(text, 'x', JSON_ONLY)).json().errors, [
    { field: 'file', message: 'This type of file is not accepted.' },
  ])
})

t.test('an error in another field asks for the file again', async (t) => {
  t.match((await sendFile(pdf(1), '')).text, 'Choose the file again')
})

t.test('a file far past the limit is a 413', async (t) => {
  for (const size of [6_000_000, 9_000_000])
    t.match(await send([['file', pdf(size)]]), { status: 413, text: 'A file may have up to 195.3 KB' })
})

t.test('a browser keeps its form even then', async (t) => {
  t.match(await sendFile(pdf(6_000_000), 'kept', HTML), {
    status: 422,
    text: /value="kept".*The file is larger/,
  })
})

t.test('no file remains after an error', async (t) => {
  t.equal((await sendFile(pdf(10), 'crash')).status, 500)
  t.ok(await until(() => leftOver().length === 0))
})

t.test('no file remains after a hang-up', async (t) => {
  const head =
    'POST /upload HTTP/1.1\r\nHost: x\r\nContent-Type: multipart/form-data; boundary=b\r\nContent-Length: 100000\r\n\r\n'
  const socket = await visitor.open(
    `${head}--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n${'x'.repeat(5000)}`,
  )
  await until(() => leftOver().length === 2)
  socket.destroy()
  t.ok(await until(() => leftOver().length === 0))
})
