// A form that the server drew can be sent back, and a refused one costs a bounded amount.
import t from 'tap'
import { z } from 'zod'
import { command } from '../../support/app.js'
import { runs } from '../../support/long.js'
import { clientWith, open } from './editing.js'

const MB = 1024 * 1024
const times = (length, make) => Array.from({ length }, (_, index) => make(index))

t.test('far too many heavy rows are refused before they are drawn', async (t) => {
  let drawn = 0
  const heavy = () => (drawn++, 'x'.repeat(165_000))
  const row = z.object({ n: z.int() })
  const views = {
    rows: '{{#formFor}}{{#rowsFor "rows"}}{{inputFor "n"}}{{heavy 1}}{{/rowsFor}}{{addRow "rows"}}<button>Save</button>{{/formFor}}',
    each: '{{#each @form.values.rows}}{{#if n}}{{heavy 1}}{{/if}}{{/each}}',
  }
  const made = (form, rows) => command({ form, input: z.object({ title: z.string().min(1), rows }) })
  const commands = {
    Max: made('rows', z.array(row).max(50)),
    Any: made('rows', z.array(row)),
    Each: made('each', z.array(row)),
  }
  const client = await clientWith(t, commands, views, { helpers: { heavy } })
  const rows = times(998, (index) => ({ n: index < 500 ? '' : 1 }))
  const requests = {
    'with max': () => client.post('/max', { form: { rows } }),
    'without max': () => client.post('/any', { form: { rows } }),
    'by hand, with the heavy rows last': () => client.post('/each', { form: { rows } }),
    'under keys that are no numbers': () =>
      client.post('/each', {
        form: { rows: Object.fromEntries(rows.map((one, index) => [`k${index}`, one])) },
      }),
    'by a button': () => client.post('/any', { form: { rows: rows.slice(10), _rows: 'add rows' } }),
    'in a query': () => client.get(`/any?${times(500, (index) => `rows[${index}].n=1`).join('&')}`),
  }
  // Each parses megabytes of HTML before it is refused, so the long run alone tries all spellings.
  for (const [name, send] of Object.entries(requests).slice(0, runs(1, Infinity))) {
    drawn = 0
    const { status, text } = await send()
    t.strictSame([status, text.length < MB, drawn <= 250], [413, true, true], name)
  }
  t.match(
    await client.post('/max', { form: { rows: rows.slice(-51) } }),
    { status: 422, errors: { rows: /50/ } },
    'a few too many',
  )

  const full = await client.post('/any', { form: { rows: rows.slice(-101), _rows: 'add rows' } })
  t.strictSame(
    [full.errors, full.text.match(/name="rows\[/g).length],
    [{ rows: 'This form has no room for another row.' }, 101],
  )
})

for (const enctype of ['application/x-www-form-urlencoded', 'multipart/form-data']) {
  t.test(`a record with more than the limits allow can be saved, as ${enctype}`, async (t) => {
    const fields = {
      rows: z.array(z.object({ id: z.int().optional(), a: z.string(), b: z.string(), on: z.boolean() })),
    }
    const record = { rows: times(333, (id) => ({ id, a: 'é'.repeat(100), b: '', on: true })) }
    const view =
      '{{#rowsFor "rows"}}{{inputFor "a"}}{{inputFor "b"}}{{inputFor "on"}}{{/rowsFor}}{{addRow "rows"}}'
    const settings = { attributes: `enctype="${enctype}"`, form: { merge: true }, limits: { body: 50_000 } }
    const { page, save, inputOf } = await open(t, fields, record, view, settings)
    t.strictSame(await save(), record)
    t.equal((await inputOf((await page.submit({}, { button: 'Add' })).submit())).rows.length, 334)
    const flood = Object.fromEntries(times(1500, (index) => [`x${index}`, '']))
    t.equal((await page.submit(flood, { force: true })).status, 413, 'and there is still a limit')
  })
}

t.test("a row button's answer may be stored for Back only where nobody is signed in", async (t) => {
  const { client, page } = await open(t, { tags: z.array(z.string()) }, { tags: [] }, '{{addRow "tags"}}', {
    options: { once: true },
  })
  const policy = async () => (await page.submit({}, { button: 'Add' })).headers['cache-control']
  t.equal(await policy(), 'private, no-cache')
  client.signInAs({ id: '1' })
  t.equal(await policy(), 'private, no-store')
})
