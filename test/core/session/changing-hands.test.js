// What a session keeps when someone signs in at a browser that has been in use.
import t from 'tap'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { HTML } from '../../support/visitor.js'

const { newVisitor } = await startApp(t, {
  files: { 'views/page.hbs': '{{@flash.notice}}' },
  commands: {
    Login: command({ methods: ['POST'], input: z.object({ name: z.string() }) }, (self) =>
      self.signIn(self.input.name),
    ),
    Buy: command({ methods: ['POST'] }, async (self) => {
      await self.session.set('cart', 'a book')
      self.flash('notice', 'Bought')
      return self.redirect('Page')
    }),
    Cart: command({}, async (self) => self.json([self.user?.id, await self.session.get('cart')])),
    Page: command({}, (self) => self.forward('page')),
  },
})

async function afterSignIns(first, second) {
  const browser = newVisitor(HTML)
  if (first) await browser.post('/login', { name: first })
  await browser.post('/buy')
  await browser.post('/login', { name: second })
  return [...(await browser.get('/cart')).json(), (await browser.get('/page')).text]
}

t.test("a sign-in inherits nothing of another user's session", async (t) => {
  t.strictSame(await afterSignIns('ann', 'bob'), ['bob', null, ''])
})

t.test('it keeps what the same user, or an anonymous visitor, has there', async (t) => {
  t.strictSame(await afterSignIns('ann', 'ann'), ['ann', 'a book', 'Bought'])
  t.strictSame(await afterSignIns(undefined, 'ann'), ['ann', 'a book', 'Bought'])
})
