import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { z } from 'zod'
import { fillForm } from '../../../dist/testing/html-form.js'
import { KeptFiles } from '../../../dist/core/body/kept-files.js'
import { command, startApp } from '../../support/app.js'
import { emptyFolder } from '../../support/folder.js'
import { HTML, multipart, until } from '../../support/visitor.js'
import { clientWith, errorAt } from './editing.js'

const file = (name, content = name, type = 'text/plain') => new File([content], name, { type })
const scan = z.file().mime('text/plain')
const input = z.object({
  title: z.string().min(1),
  cover: scan,
  more: z.array(scan),
  rows: z.array(z.object({ scan: scan.optional(), name: z.string() })),
})
const VIEW = `{{#formFor}}{{inputFor "title"}}{{inputFor "cover"}}<input type="file" name="more" multiple>
  {{#rowsFor "rows"}}{{inputFor "name"}}{{inputFor "scan"}}{{#removeRow}}Remove {{@index}}{{/removeRow}}{{/rowsFor}}{{addRow "rows"}}
  {{buttonFor "Check" label="Check"}}<button>Save</button>{{/formFor}}`

async function contents({ input: { cover, more, rows } }) {
  const read = (one) => one?.text() ?? null
  return {
    cover: await read(cover),
    more: await Promise.all(more.map(read)),
    rows: await Promise.all(rows.map((row) => read(row.scan))),
  }
}
const commandsOf = (keepFiles = true) => ({
  Add: command({ form: { view: 'form', keepFiles }, once: true, input }, async (self) =>
    self.input.title === 'Taken' ? self.reject({ cover: 'Try again.' }) : self.json(await contents(self)),
  ),
  Check: command({ methods: ['POST'], input }, async (self) => self.forward('checked', await contents(self))),
})
const start = (t, keepFiles) => clientWith(t, commandsOf(keepFiles), { form: VIEW, checked: '{{cover}}' })
const keptIn = ({ text }) => [...text.matchAll(/>Keep (.*?) \(/g)].map(([, name]) => name)

/** Uploads go to a folder of this test's own. */
function ownTemporaryFolder(t) {
  const [before, folder] = [process.env.TMPDIR, emptyFolder()]
  process.env.TMPDIR = folder
  t.teardown(() => (before === undefined ? delete process.env.TMPDIR : (process.env.TMPDIR = before)))
  const sizeOf = (path) => statSync(join(folder, path), { throwIfNoEntry: false })
  return () =>
    readdirSync(folder, { recursive: true }).filter(
      (path) => path.startsWith('front-command-upload') && sizeOf(path)?.isFile(),
    )
}

t.test('a file outlives a typo, a row button, another button and a refusal by the command', async (t) => {
  const client = await start(t)
  const onDisk = ownTemporaryFolder(t)
  let page = await (
    await client.get('/add')
  ).submit({ cover: file('<a>.txt', 'A'), more: [file('b'), file('c')] })
  t.strictSame([page.status, keptIn(page)], [422, ['&lt;a&gt;.txt', 'b', 'c']])
  t.notMatch(page.text, /Choose the file again|name="cover"[^>]* required/)
  page = await (await page.submit({}, { button: 'Add' })).submit({}, { button: 'Add' })
  page = await page.submit({ 'rows[0].scan': file('d'), 'rows[1].scan': file('e') }, { button: 'Remove 0' })
  page = await page.submit({}, { button: 'Check' })
  t.equal((await page.submit({ title: 'T' }, { button: 'Check' })).text, 'A')
  page = await page.submit({ title: 'Taken', more: file('f') })
  t.strictSame((await page.submit({ title: 'T' })).json(), { cover: 'A', more: ['f', 'b', 'c'], rows: ['e'] })
  t.strictSame(onDisk(), [], 'and is removed once it is saved')
})

t.test('it can be replaced or removed, and an invalid one is not kept', async (t) => {
  const page = await (await (await start(t)).get('/add')).submit({ cover: file('a') })
  t.strictSame(keptIn(await page.submit({ cover: file('b') })), ['b'])
  t.strictSame(keptIn(await page.submit({ cover: file('c', 'c', 'image/png') }, { button: 'Add' })), [])
  t.strictSame(Object.keys((await page.submit({ title: 'T', _kept: [] })).errors), ['cover'])
})

t.test('without the option, the form asks again', async (t) => {
  const page = await (await (await start(t, false)).get('/add')).submit({ cover: file('a') })
  t.match([keptIn(page).length, page.text], [0, 'Choose the file again'])
})

t.test("no visitor can name another's, and where it is gone the form says so", async (t) => {
  const commands = {
    ...commandsOf(),
    Add: command(
      { form: { view: 'form', keepFiles: true }, input: input.partial({ cover: true }) },
      async (self) => self.json(await contents(self)),
    ),
  }
  const [here, there] = [
    await startApp(t, { commands, files: { 'views/form.hbs': VIEW } }),
    await startApp(t, { commands, files: { 'views/form.hbs': VIEW } }),
  ]
  const [ann, bob] = [here.newVisitor(HTML), here.newVisitor(HTML)]
  const page = await ann.post('/add', multipart(['cover', file('a')]))
  await bob.post('/add', multipart(['cover', file('b')]))
  const send = (visitor) => visitor.post('/add', multipart(...fillForm(page.text, { title: 'T' }).entries))
  for (const other of [
    bob,
    here.newVisitor(HTML),
    Object.assign(there.newVisitor(HTML), { cookies: { ...ann.cookies } }),
  ]) {
    const answer = await send(other)
    t.match([answer.status, errorAt(answer, 'cover')], [422, /Choose the file again/])
  }
  t.equal((await send(ann)).json().cover, 'a')
})

t.test('the bounds hold at ten times their size, and files expire', async (t) => {
  const onDisk = ownTemporaryFolder(t)
  const kept = new KeptFiles()
  const keep = (count, ownerOf, size = 1) =>
    Promise.all(
      Array.from({ length: count }, (_, index) =>
        kept.keep(Object.defineProperty(file('a'), 'size', { value: size }), ownerOf(index)),
      ),
    )
  const left = (ids) => ids.filter((id) => id && kept.renew(id)).length
  const MB = 1024 * 1024
  const own = await keep(200, () => ({ visitor: 'ann', network: 'a' }))
  t.strictSame([left(own.slice(0, 180)), left(own)], [0, 20], 'a visitor keeps her newest')
  t.equal(left(await keep(50, () => ({ visitor: 'bob', network: 'b' }), 10 * MB)), 5)
  t.equal(left(await keep(2000, (index) => ({ visitor: `c${index}`, network: 'c' }))), 200, 'a network')
  t.equal(
    left(await keep(1000, (index) => ({ visitor: `d${index}`, network: `d${index}` }), 10 * MB)),
    94,
    'all',
  )
  t.equal(left(own), 20, "and nobody's makes room for another's")
  await kept.close()
  t.strictSame(onDisk(), [])

  const expiring = new KeptFiles()
  const timers = []
  const { setTimeout } = globalThis
  globalThis.setTimeout = (run, delay) => (timers.push(delay), setTimeout(run, 1))
  const keeping = expiring.keep(file('a'), { visitor: 'ann', network: 'a' })
  globalThis.setTimeout = setTimeout
  await keeping
  await until(() => onDisk().length === 0)
  t.strictSame(timers, [30 * 60_000])
  await expiring.close()
})
