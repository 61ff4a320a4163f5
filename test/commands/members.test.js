import t from 'tap'
import { onBothEngines, PASSWORD, startShelf } from '../support/bookshelf.js'
import { HTML } from '../support/visitor.js'

const ANNS = 'the password of ann'

/** Opens the form first, for its token. */
async function send(browser, path, fields) {
  const { token } = await browser.get(path)
  return browser.post(path, { ...(token && { _token: token }), ...fields })
}

onBothEngines(t, 'members', async (t, env) => {
  const server = await startShelf(t, env)
  const admin = await server.signIn()
  const statusOf = async (browser, path = '/add-book') => (await browser.get(path)).status
  const add = (username, password, role) => send(admin, '/admin/members', { username, password, role })

  t.equal((await add('Ann', ANNS, 'member')).status, 303)
  t.match(await add('ann', ANNS, 'admin'), { status: 409, text: 'already a member of this name' })
  t.match(await add('<b>', 'short', 'owner'), { status: 422, text: /User name:[^]*Password:[^]*Role:/ })
  t.match((await admin.get('/admin/members')).text, /admin<\/th>\s*<td>Admin[^]*Ann<\/th>\s*<td>Member/)
  const [, id] = /Ann<\/th>[^]*?members\/(\d+)/.exec((await admin.get('/admin/members')).text)

  const [ann, elsewhere] = [await server.signIn('ann', ANNS), await server.signIn('ann', ANNS)]
  for (const path of ['', '/1/role', '/1/remove'])
    t.equal((await ann.post(`/admin/members${path}`, { role: 'member' })).status, 403)

  await t.test('a name signs in and shows as it was added', async (t) => {
    t.equal((await add('İpek', ANNS, 'member')).status, 303)
    t.equal((await add('ipek', ANNS, 'member')).status, 409)
    t.match((await admin.get('/admin/members')).text, 'İpek</th>')
    for (const name of ['İpek', 'ipek'])
      t.match(await (await server.signIn(name, ANNS)).get('/add-book'), {
        status: 200,
        text: 'Sign out (İpek)',
      })
    await send(admin, `/admin/members/${Number(id) + 1}/remove`)
  })

  await t.test('a member changes their own password', async (t) => {
    const change = (currentPassword, repeatedPassword) =>
      send(ann, '/password', { currentPassword, newPassword: 'a new password', repeatedPassword })
    t.match(await change(PASSWORD, 'a new password'), { status: 422, text: 'not your current password' })
    const unchanged = { currentPassword: 'wrong', newPassword: ANNS, repeatedPassword: ANNS }
    const path = `/password?attempt=${crypto.randomUUID()}`
    for (const time of ['once', 'twice']) t.equal((await ann.post(path, unchanged)).status, 422, time)
    t.match(await server.newVisitor(HTML).post(path, unchanged), {
      status: 303,
      headers: { location: /^\/login/ },
    })
    t.match(await change(ANNS, 'another'), { status: 422, text: 'passwords differ' })
    t.equal((await change(ANNS, 'a new password')).status, 303)
    t.strictSame([await statusOf(ann), await statusOf(elsewhere)], [200, 303], 'only the other sessions end')
    t.equal(await statusOf(await server.signIn('ann', ANNS)), 303)
  })

  await t.test(
    'a second delete from the same browser gets the first answer, and needs no token',
    async (t) => {
      const remove = async (browser, id) => (await browser.post(`/books/${id}/delete`)).status
      t.strictSame([await remove(ann, 5), await remove(ann, 5)], [303, 303])
      t.strictSame([await remove(admin, 5), await remove(ann, 999)], [404, 404])
    },
  )

  await t.test('the last admin cannot go', async (t) => {
    const refusal = { status: 409, text: 'This is the last admin' }
    t.match(await send(admin, '/admin/members/1/role', { role: 'member' }), refusal)
    t.match(await send(admin, '/admin/members/1/remove'), refusal)

    await send(admin, `/admin/members/${id}/role`, { role: 'admin' })
    await Promise.all([
      admin.post('/admin/members/1/role', { role: 'member' }),
      ann.post(`/admin/members/${id}/role`, { role: 'member' }),
    ])
    const statuses = [await statusOf(admin, '/admin/members'), await statusOf(ann, '/admin/members')]
    t.strictSame(statuses.toSorted(), [200, 403], 'of two who step down at the same moment, one stays')
    if (statuses[0] === 200) await send(admin, `/admin/members/${id}/role`, { role: 'admin' })
  })

  await t.test('a restart signs nobody out, and brings no removed admin back', async (t) => {
    t.equal((await send(ann, '/admin/members/1/remove')).status, 303)
    t.equal(await statusOf(admin), 303)
    await server.stop()
    const restarted = await startShelf(t, env)
    const { status, text } = await Object.assign(restarted.newVisitor(HTML), { cookies: ann.cookies }).get(
      '/admin/members',
    )
    t.strictSame([status, text.match(/(?<=scope="row">)\w+/g)], [200, ['Ann']])
  })
})
