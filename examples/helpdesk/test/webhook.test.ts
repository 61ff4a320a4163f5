import { createHmac } from 'node:crypto'
import { expect, test, vi } from 'vitest'
import { openDesk } from './desk.js'

vi.hoisted(() => vi.stubEnv('WEBHOOK_SECRET', 'the secret of this test'))

const mail = { id: 'm1', from: 'lee@example.org', subject: 'No network', text: 'Since noon.' }

function signed(body: string, secret = 'the secret of this test') {
  const signature = createHmac('sha256', secret).update(body).digest('hex')
  return { body, headers: { 'content-type': 'application/json', 'x-signature': signature } }
}

test('a signed mail opens one ticket, however often it is delivered', async () => {
  const { client, services } = await openDesk()
  const deliver = () => client.signInAs(undefined).post('/hooks/mail', signed(JSON.stringify(mail, null, 2)))
  expect((await deliver()).json()).toEqual({ ticket: 2 })
  expect((await deliver()).json()).toEqual({ ticket: 2 })
  expect(await services.tickets.find(2)).toMatchObject({ subject: 'No network' })
})

test('a call that is forged or malformed opens none', async () => {
  const { client, services } = await openDesk()
  expect((await client.post('/hooks/mail', { json: mail })).status).toBe(403)
  expect((await client.post('/hooks/mail', signed(JSON.stringify(mail), 'a guess'))).status).toBe(403)
  expect((await client.post('/hooks/mail', signed('{"id":'))).status).toBe(400)
  expect(await services.tickets.find(2)).toBeUndefined()
})
