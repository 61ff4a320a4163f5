import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { createClient } from '@libsql/client'
import { expect, test } from 'vitest'
import { openDesk, PRINTER } from './desk.js'

test('an anonymous visitor signs in, and arrives at the page that was asked for', async () => {
  const { client, password } = await openDesk()
  const login = await client.signInAs(undefined).get('/tickets/1')
  const refused = await login.submit({ name: 'ann', password: 'a guess' })
  expect(refused.errors).toEqual({ '': 'The name or the password is wrong.' })
  expect((await refused.submit({ name: 'Ann', password })).url).toBe('/tickets/1')
})

test('the list is searched and paged', async () => {
  const { client, services } = await openDesk()
  for (let n = 1; n <= 11; n++) await services.tickets.open({ ...PRINTER, subject: `Disk ${n} is 100% full` })
  const first = await (await client.get('/')).submit({ q: '%' })
  expect(first.model).toMatchObject({ found: { total: 11, next: 2 } })
  const second = await client.get('/tickets?q=%25&page=2')
  expect(second.model).toMatchObject({ found: { rows: [{ subject: 'Disk 1 is 100% full' }], next: 0 } })
  expect((await second.submit({ q: 'printer' })).text).toContain(PRINTER.subject)

  const refused = await client.get('/tickets?q=disk&status=lost')
  expect(refused.status).toBe(422)
  expect(refused.text).toContain('<code>status</code>')
})

test('an edit shows all its errors at once, and then saves what was changed', async () => {
  const { client, services } = await openDesk()
  const form = await client.get('/tickets/1/edit')
  const refused = await form.submit({ subject: ' ', assigneeId: 9 }, { force: true })
  expect(refused.errors).toEqual({
    subject: 'This field is required.',
    assigneeId: 'Choose one of the options.',
  })
  await form.submit({ assigneeId: 1 })
  expect(await services.tickets.find(1)).toMatchObject({ ...PRINTER, assignee: 'ann' })
  for (const id of ['2', 'x', '9'.repeat(30)])
    expect((await client.get(`/tickets/${id}/edit`)).status).toBe(404)
})

test('htmx gets the form, and then the new subject, without the page', async () => {
  const { client } = await openDesk()
  const headers = { 'HX-Request': 'true' }
  const form = await client.get('/tickets/1/rename', { headers })
  expect(form.text.trim()).toMatch(/^<form/)
  const saved = await form.submit({ subject: 'Tray 2 jams' }, { headers })
  expect(saved.text.trim()).toMatch(/^<div id="subject".*Tray 2 jams/s)
})

test('the workload is counted once, until a ticket changes', async () => {
  const { client } = await openDesk()
  const workload = async () => (await client.get('/')).model?.workload
  const before = await workload()
  expect(before).toEqual([{ assignee: null, tickets: 1 }])
  expect(await workload()).toBe(before)

  await (await client.get('/tickets/1/edit')).submit({ assigneeId: 1 })
  expect(await workload()).toEqual([{ assignee: 'ann', tickets: 1 }])
})

test.for([
  ['überweisung', [2]],
  ['ÜBERWEISUNG', [2]],
  ['fire printer', [3]],
  ['#1', [1]],
  ['[a-z]* ^]', [2]],
  ['?', []],
])('the search for %s', async ([q, ids]) => {
  const { services } = await openDesk()
  await services.tickets.open({ ...PRINTER, subject: 'Überweisung [a-z]* ^]' })
  await services.tickets.open({ ...PRINTER, subject: 'Printer on fire' })
  const { rows } = await services.tickets.search({ q: String(q), page: 1 })
  expect(rows.map(({ id }) => id)).toEqual(ids)
})

test('a page that does not exist is the nearest one that does', async () => {
  const { client, services } = await openDesk()
  for (let n = 1; n <= 20; n++) await services.tickets.open(PRINTER)
  for (const [asked, page] of Object.entries({ 9: 3, 0: 1, '-1': 1, x: 1 })) {
    expect((await client.get(`/tickets?page=${asked}`)).text).toContain(`21 in all, page ${page} of 3`)
  }
})

test('a mail that is longer than the form allows can be closed, but cannot grow', async () => {
  const { client, services } = await openDesk()
  const mail = { ...PRINTER, subject: 'Re: '.repeat(60), description: 'A long line.\n'.repeat(2200) }
  await services.tickets.open(mail)
  expect((await (await client.get('/tickets/2/edit')).submit({ status: 'closed' })).errors).toEqual({})
  expect(await services.tickets.find(2)).toMatchObject({ ...mail, status: 'closed' })
  const longer = await (
    await client.get('/tickets/2/edit')
  ).submit({ description: `${mail.description}More.` })
  expect(longer.errors).toEqual({ description: 'Enter at most 28600 characters.' })
})

test('while another program holds the database, pages show and writes wait', async () => {
  const { client, services, folder } = await openDesk()
  const other = createClient({ url: `file:${join(folder, 'test.db')}` })
  const lock = await other.transaction('write')
  const forms = [
    await client.get('/new-ticket'),
    await client.get('/new-ticket'),
    await client.get('/tickets/1'),
  ]
  const sent = forms.map((form, index) => form.submit(index < 2 ? PRINTER : { text: 'Later' }))
  await sleep(300)
  expect((await client.get('/')).status).toBe(200)
  await lock.commit()
  other.close()
  expect((await Promise.all(sent)).map(({ status }) => status)).toEqual([200, 200, 200])
  expect(await services.tickets.search({ q: '', page: 1 })).toMatchObject({ total: 3 })
  expect(await services.tickets.commentsOf(1)).toHaveLength(1)
})

test('a commit that fails leaves no ticket, no message, and the form with its text', async () => {
  const { client, services } = await openDesk()
  const { db } = services.database
  // A deferred key is checked by the commit, and each new ticket now breaks one.
  await db.run('create table trap (id references staff deferrable initially deferred)')
  await db.run('create trigger trap after insert on tickets begin insert into trap values (99); end')
  const form = await client.get('/new-ticket')
  const failed = await form.submit(PRINTER)
  expect([failed.status, failed.view]).toEqual([500, 'new-ticket'])
  expect(failed.text).toContain(PRINTER.subject)
  expect(failed.text + (await client.get('/')).text).not.toContain('The ticket is open.')
  expect(await services.tickets.find(2)).toBeUndefined()

  await db.run('drop trigger trap')
  expect((await form.submit(PRINTER)).url).toBe('/tickets/2')
})

test('of two saves at the same moment, neither erases the other', async () => {
  const { client, services } = await openDesk()
  const form = await client.get('/tickets/1/edit')
  await Promise.all([form.submit({ status: 'closed' }), form.submit({ customer: 'lee@example.org' })])
  expect(await services.tickets.find(1)).toMatchObject({ status: 'closed', customer: 'lee@example.org' })

  const answers = await Promise.all([form.submit({ subject: 'Mine' }), form.submit({ subject: 'Yours' })])
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409])
})
