import { expect, test } from 'vitest'
import { openDesk, PRINTER } from './desk.js'

test('a stranger signs in, and arrives at the page that was asked for', async () => {
  const { client, password } = await openDesk()
  const login = await client.signInAs(undefined).get('/tickets/1')
  const refused = await login.submit({ name: 'ann', password: 'a guess' })
  expect(refused.errors).toEqual({ '': 'The name or the password is wrong.' })
  expect((await refused.submit({ password })).url).toBe('/tickets/1')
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
    assigneeId: 'Choose a member of the staff.',
  })
  await form.submit({ assigneeId: 1 })
  expect(await services.tickets.find(1)).toMatchObject({ ...PRINTER, assignee: 'ann' })
  expect((await client.get('/tickets/2/edit')).status).toBe(404)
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
