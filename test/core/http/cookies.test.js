import { createTestClient } from 'front-command/testing'
import t from 'tap'
import { command, startApp } from '../../support/app.js'
import { commandFile, project } from '../../support/folder.js'

const commands = {
  SignIn: command({}, (self) => self.signIn('ann')),
  SignOut: command({}, async (self) => (await self.signOut(), self.text('out'))),
  Remember: command({}, async (self) => (await self.session.set('a', 1), self.text('kept'))),
  Who: command({}, (self) => self.text(self.user?.id ?? 'nobody')),
}

t.test('of several session cookies, the live one counts', async (t) => {
  const { newVisitor } = await startApp(t, { commands })
  async function idFrom(path) {
    const visitor = newVisitor()
    await visitor.get(path)
    return visitor.cookies.sid
  }
  const [ann, stranger, dead] = [await idFrom('/sign-in'), await idFrom('/remember'), `u${'x'.repeat(32)}`]
  const get = (path, ids) => newVisitor().get(path, { cookie: ids.map((id) => `sid=${id}`).join('; ') })

  for (const ids of [
    [dead, ann],
    [ann, dead],
    [stranger, ann],
    ['junk', '', ann],
  ]) {
    const { text, headers } = await get('/who', ids)
    t.strictSame([text, headers['set-cookie']], ['ann', undefined])
  }
  const second = await idFrom('/sign-in')
  await get('/sign-out', [ann, second])
  t.equal((await get('/who', [ann, second])).text, 'nobody', 'signing out ends both')
})

t.test('a cookie gets the attributes that its name demands', async (t) => {
  const { visitor } = await startApp(t, {
    commands,
    prefix: '/shop',
    session: { cookie: { name: '__Host-sid' } },
  })
  t.match((await visitor.get('/shop/sign-in')).headers['set-cookie'], [
    /^__Host-sid=\S+; Path=\/; HttpOnly; Secure/,
  ])

  for (const cookie of [
    { name: '__Host-sid', domain: 'example.org' },
    { name: '__Secure-sid', secure: false },
    { sameSite: 'none', secure: false },
  ]) {
    await t.rejects(startApp(t, { session: { cookie } }), /FC_CONFIG_INVALID.*browsers drop/)
  }
  await t.rejects(startApp(t, { session: { cookie: { domain: 'localhost:3000' } } }), /expected a host name/)
})

for (const session of [{}, { header: 'x-session' }]) {
  t.test(`signInAs(undefined) ends a real sign-in, with ${JSON.stringify(session)}`, async (t) => {
    const root = project({
      'src/commands/SignInCommand.ts': commandFile({ process: "return this.signIn('ann')" }),
      'src/commands/WhoCommand.ts': commandFile({ process: "return this.text(this.user?.id ?? 'nobody')" }),
    })
    const client = await createTestClient({ root, session, home: 'Who' })
    t.teardown(() => client.close())
    t.equal((await client.get('/sign-in')).text, 'ann')
    t.equal((await client.signInAs(undefined).get('/who')).text, 'nobody')
  })
}
