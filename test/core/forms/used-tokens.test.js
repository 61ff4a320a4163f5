import { setTimeout as sleep } from 'node:timers/promises'
import { HttpError } from 'front-command'
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { gate, HTML, until } from '../../support/visitor.js'

/** More forms than the hundred that a session remembers, each drawn a millisecond after the one before. */
async function manyForms(t) {
  const saved = []
  const Add = command({ form: 'form', once: true, input: z.object({ title: z.string() }) }, (self) => {
    saved.push(self.input.title)
    return self.redirect('/added')
  })
  const files = { 'views/form.hbs': '{{#formFor}}{{inputFor "title"}}{{/formFor}}' }
  const browser = (await startApp(t, { files, commands: { Add } })).newVisitor(HTML)
  const [forms, began] = [[], Date.now()]
  t.capture(Date, 'now', () => began + forms.length)
  while (forms.length < 101) {
    forms.push({ _token: (await browser.get('/add')).token, title: `Book ${forms.length}` })
  }
  return { saved, forms, send: (form) => browser.post('/add', form) }
}

t.test('a used token never runs again, also when the session has forgotten it', async (t) => {
  const { saved, forms, send } = await manyForms(t)
  // In any order, it is the oldest that are forgotten.
  const sent = [...forms.slice(30), ...forms.slice(0, 30)]
  for (const form of [...sent, ...sent]) await send(form)
  t.strictSame(
    saved,
    sent.map(({ title }) => title),
  )
  t.match(await send(forms[0]), { status: 422, text: /expired[^]*value="Book 0"/ }, 'the oldest is expired')
  t.equal((await send(forms[50])).headers.location, '/added', 'a newer one gets its first answer')
})

/** A form whose first `process()` does what `first` does. Any later one redirects. */
async function startOrder(t, first = (self) => self.redirect('/first'), methods = {}) {
  const shop = { runs: 0 }
  const Order = command(
    { form: 'form', once: true },
    (self) => (++shop.runs === 1 ? first(self) : self.redirect('/again')),
    methods,
  )
  const Confirm = command({ form: 'form' }, (self) => self.reject({ '': 'No mail was sent.' }))
  const files = { 'views/form.hbs': '{{#formFor}}{{/formFor}}' }
  const { newVisitor } = await startApp(t, { files, commands: { Order, Confirm } })
  const browser = newVisitor(HTML)
  const _token = (await browser.get('/order')).token
  const send = (form) => browser.post('/order', { _token, ...form })
  return Object.assign(shop, { newVisitor, browser, _token, send })
}

const throwing = (error) => () => Promise.reject(error)
const RAN_AGAIN = { headers: { location: '/again' } }
const REPEATS = {
  'a redirect': [(self) => self.redirect('/first'), { status: 303, headers: { location: '/first' } }],
  'a redirect to another site': [
    (self) => self.redirect('https://pay.example/1', undefined, { external: true }),
    { headers: { location: 'https://pay.example/1' } },
  ],
  'a page': [(self) => self.text('Thanks'), { status: 409, text: /already sent/ }],
  'a page with a 4xx': [(self) => self.text('Paid', { status: 402 }), { status: 409, text: /already sent/ }],
  'a 201': [
    (self) => self.text('Made', { status: 201, headers: { location: '/1' } }),
    { status: 409, text: /already sent/ },
  ],
  'a fault': [throwing(new Error('Half done.')), { status: 409, text: /that attempt failed/ }],
  'a fault that onError turns into a redirect': [
    throwing(new Error('Half done.')),
    { headers: { location: '/sorry' } },
    {
      onError() {
        return this.redirect('/sorry')
      },
    },
  ],
  'work that is done, and a forwardTo whose form is rejected': [
    (self) => self.forwardTo('Confirm'),
    { status: 409, text: /already sent/ },
  ],
  'a thrown 400': [throwing(new HttpError(400)), RAN_AGAIN],
  'a rejected form': [(self) => self.reject({ '': 'Sold out.' }), RAN_AGAIN],
}

for (const [name, [first, expected, methods]] of Object.entries(REPEATS)) {
  t.test(`a repeat after ${name}`, async (t) => {
    const shop = await startOrder(t, first, methods)
    await shop.send()
    t.match(await shop.send(), expected)
    t.equal(shop.runs, expected === RAN_AGAIN ? 2 : 1)
  })
}

t.test("a token that is changed, another visitor's or too old runs nothing", async (t) => {
  const shop = await startOrder(t)
  const { _token } = shop
  const stranger = shop.newVisitor(HTML)
  const expired = { status: 422, text: /had expired/ }
  t.match(await stranger.post('/order', { _token }), expired, 'without a session')
  t.match(await stranger.post('/order', { _token }), expired, 'with a key of their own')
  for (const changed of [`z${_token}`, `!${_token}`, `${_token}x`, _token.slice(0, -1), '']) {
    t.match(await shop.send({ _token: changed }), expired, changed)
  }

  const began = Date.now()
  let hours = 1
  t.capture(Date, 'now', () => began + hours * 3_600_000)
  await shop.browser.get('/order')
  hours = 2
  t.match(await shop.send(), expired, 'after two hours')
  t.equal(shop.runs, 0)
})

t.test('a repeat waits for a first attempt that lives, and not for one that has died', async (t) => {
  const mayEnd = gate()
  const shop = await startOrder(t, async (self) => (await mayEnd, self.redirect('/first')))
  const first = shop.send()
  await until(() => shop.runs === 1)

  await t.test('its claim has run out', async (t) => {
    // The clock runs away from the claim, however recently that was renewed.
    let now = Date.now()
    t.capture(Date, 'now', () => (now += 6000))
    t.match(await shop.send(), { status: 409, text: /that attempt failed/ })
  })
  const second = shop.send()
  await sleep(50)
  mayEnd.open()
  for (const { headers } of [await first, await second]) t.equal(headers.location, '/first')
  t.equal(shop.runs, 1)
})
