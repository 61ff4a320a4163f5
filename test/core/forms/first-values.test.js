import t from 'tap'
import { z } from 'zod'
import { echo, startApp } from '../../support/app.js'

const files = { 'views/form.hbs': '{{inputFor "price"}}{{inputFor "rows" 0 "price"}}{{inputFor "day"}}' }
const valuesIn = ({ text }) => [...text.matchAll(/value="(.*?)"/g)].map(([, value]) => value)
const edit = (fields, record) => echo({ form: 'form', input: z.object(fields), load: () => record })

t.test("a record's values go back through their codecs", async (t) => {
  const cents = z.codec(z.number(), z.int(), { decode: (n) => Math.round(n * 100), encode: (n) => n / 100 })
  const day = z.codec(z.iso.date(), z.date(), {
    decode: (text) => new Date(text),
    encode: (date) => date.toISOString().slice(0, 10),
  })
  const fields = { price: cents.optional(), rows: z.array(z.object({ price: cents })).default([]), day }
  const Edit = edit(fields, { price: 1250, rows: [{ price: 99 }], day: '2025-05-21' })
  const { visitor } = await startApp(t, { files, commands: { Edit } })
  t.strictSame(valuesIn(await visitor.get('/edit')), ['12.5', '0.99', '2025-05-21'])
  t.equal((await visitor.post('/edit', '_disabled=price&day=2025-05-21')).json().price, 1250)
})

t.test(
  'a transform that would change a value at each save is refused, and one that tidies is not',
  async (t) => {
    const commands = {
      Cents: edit({ price: z.number().transform((n) => n * 100) }, { price: 1250 }),
      Early: edit({ price: z.preprocess((text) => text * 100, z.number()) }, { price: 1250 }),
      Round: edit({ price: z.number().transform(Math.round) }, { price: 12.5 }),
      Find: edit({ price: z.number().transform(async (id) => ({ id })) }, { price: 7 }),
    }
    const { visitor, logLineOf } = await startApp(t, { files, commands })
    for (const path of ['/cents', '/early']) {
      const { err } = await logLineOf(await visitor.get(path))
      t.match(err.message, /^FC_COMMAND_INVALID: .*"price".*z\.codec\(\).*defaults\(\)/)
    }
    t.equal(valuesIn(await visitor.get('/round'))[0], '12.5')
    t.equal(valuesIn(await visitor.get('/find'))[0], '7')
  },
)
