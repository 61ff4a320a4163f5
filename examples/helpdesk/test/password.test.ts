import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { buffer } from 'node:stream/consumers'
import PostalMime, { type Email } from 'postal-mime'
import { SMTPServer } from 'smtp-server'
import { expect, onTestFinished, test, vi } from 'vitest'
import { openDesk } from './desk.js'

async function openDeskWithMail() {
  const mails: Email[] = []
  const smtp = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    async onData(stream, _session, done) {
      mails.push(await PostalMime.parse(await buffer(stream)))
      done()
    },
  })
  const server = smtp.listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => smtp.close())
  const desk = await openDesk({ SMTP_URL: `smtp://127.0.0.1:${(server.address() as AddressInfo).port}` })
  desk.client.signInAs(undefined)
  async function forget(name: string) {
    const answer = await (await desk.client.get('/forgot-password')).submit({ name })
    await desk.services.mail.close()
    return answer
  }
  return { ...desk, mails, forget }
}

test('the link in the mail sets a password once, and ends the old sign-ins', async () => {
  const { client, services, password, mails, forget } = await openDeskWithMail()
  await (await client.get('/login')).submit({ name: 'ann', password, remember: true })
  await forget('Ann')
  expect(mails).toMatchObject([{ to: [{ address: 'ann@example.org' }] }])
  const link = /^http:\S+/m.exec(mails[0].text ?? '')?.[0] ?? ''
  expect((await client.get(link.replace('/1/', '/2/'))).status).toBe(403)

  await client.get(link)
  const form = await client.get(link)
  expect((await client.get('/tickets/1')).url, 'opening the link changes nothing').toBe('/tickets/1')
  const both = ['a first password', 'a second password']
  const answers = await Promise.all(both.map((password) => form.submit({ password }, { follow: false })))
  expect(answers.map(({ status }) => status).sort()).toEqual([303, 410])
  expect(await services.staff.idFor('ann', both[answers[0].status === 303 ? 0 : 1])).toBe(1)
  expect((await client.get(link)).status).toBe(410)
  expect((await client.get('/tickets/1')).url).toMatch(/^\/login/)
})

test('an unknown name gets the same answer, and neither sender nor mailbox can be flooded', async () => {
  const { mails, forget } = await openDeskWithMail()
  expect((await forget('nobody')).text).toBe((await forget('ann')).text)
  for (let n = 0; n < 3; n++) await forget('ann')
  expect(mails).toHaveLength(3)
  expect(await forget('nobody')).toMatchObject({
    status: 429,
    text: expect.stringContaining('in 15 minutes'),
  })
})

test('the address does as well as the name, and a double click sends one mail', async () => {
  const { client, services, mails } = await openDeskWithMail()
  const form = await client.get('/forgot-password')
  await Promise.all([1, 2].map(() => form.submit({ name: 'Ann@Example.org' })))
  await services.mail.close()
  expect(mails).toMatchObject([{ to: [{ address: 'ann@example.org' }] }])
})

test('a link that is used, or cut off anywhere, leads to a new one', async () => {
  const { client, services, mails, forget } = await openDeskWithMail()
  await forget('ann')
  const link = /^http:\S+/m.exec(mails[0].text ?? '')?.[0] ?? ''
  await services.staff.add('ann')
  for (let length = link.indexOf('/reset-password') + 2; length <= link.length; length++) {
    expect((await client.get(link.slice(0, length))).text, link.slice(0, length)).toContain(
      'href="/forgot-password"',
    )
  }
})

test('without a mail server, the mail is printed', async () => {
  const { client, services } = await openDesk()
  const print = vi.spyOn(console, 'log').mockImplementation(() => {})
  await (await client.get('/forgot-password')).submit({ name: 'ann' })
  await services.mail.close()
  expect(print).toHaveBeenCalledWith(expect.stringMatching(/^http:.*\/reset-password\/1\//m))
})
