import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { expect, onTestFinished, test, vi } from 'vitest'
import { openDesk, PRINTER } from './desk.js'

const bytes = randomBytes(3_000_000)
const comment = { text: 'See the <log>.', attachment: new File([bytes], 'printer.log') }

async function serve(listener: RequestListener): Promise<string> {
  const server = createServer(listener).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`
}

test('an attachment is kept on disk', async () => {
  const { client } = await openDesk()
  await (await client.get('/tickets/1')).submit(comment)
  const download = await client.get('/comments/1/attachment')
  expect(download.headers['content-disposition']).toMatch(/^attachment.*printer\.log/)
  expect(download.bytes.equals(bytes)).toBe(true)
})

test('an attachment goes to the file server by PUT, and comes back from there', async () => {
  const stored = new Map<string | undefined, Buffer>()
  const fileServer = await serve(async (request, response) => {
    if (request.method === 'PUT') stored.set(request.url, await buffer(request))
    response.end(request.method === 'GET' ? stored.get(request.url) : undefined)
  })
  const { client } = await openDesk({ ATTACHMENTS: fileServer })
  await (await client.get('/tickets/1')).submit(comment)
  expect(stored.size).toBe(1)
  expect((await client.get('/comments/1/attachment')).bytes.equals(bytes)).toBe(true)
})

test.for<[string, RequestListener]>([
  ['refuses', (_request, response) => response.writeHead(507).end()],
  ['breaks off', (request) => request.once('data', () => request.destroy())],
])('when the file server %s, the form comes back with its text', async ([, listener]) => {
  const { client, services } = await openDesk({ ATTACHMENTS: await serve(listener) })
  const refused = await (await client.get('/tickets/1')).submit(comment)
  expect(refused.errors.attachment).toMatch('could not be stored')
  expect(await services.tickets.commentsOf(1)).toEqual([])

  await refused.submit({ _kept: [] })
  expect(await services.tickets.commentsOf(1)).toMatchObject([{ text: comment.text, fileKey: null }])
})

test('a ticket and its attachment are stored together, or not at all', async () => {
  let status = 507
  const ATTACHMENTS = await serve(async (request, response) =>
    response.writeHead(status).end(await buffer(request)),
  )
  const { client, services } = await openDesk({ ATTACHMENTS })
  const refused = await (
    await client.get('/new-ticket')
  ).submit({ ...PRINTER, attachment: comment.attachment })
  expect(refused.errors.attachment).toMatch('could not be stored')
  expect(await services.tickets.find(2)).toBeUndefined()
  expect(await services.tickets.commentsOf(2)).toEqual([])

  status = 200
  expect((await refused.submit()).text, 'the file was kept').toContain('The ticket is open.')
  expect(await services.tickets.find(2)).toMatchObject(PRINTER)
  expect(await services.tickets.commentsOf(2)).toMatchObject([{ fileName: 'printer.log' }])
})

test.for([
  ['/new-ticket', PRINTER],
  ['/tickets/1', { text: 'See the log.' }],
] as const)('while the file server hangs for %s, others can save', async ([path, values]) => {
  let answer: (() => void) | undefined
  const ATTACHMENTS = await serve(async (request, response) => {
    await buffer(request)
    answer = () => response.end()
  })
  const { client, services } = await openDesk({ ATTACHMENTS })
  const uploading = (await client.get(path)).submit({ ...values, attachment: comment.attachment })
  await vi.waitUntil(() => answer, { timeout: 20_000 })
  await (await client.get('/tickets/1/edit')).submit({ status: 'closed' })
  expect(await services.tickets.find(1)).toMatchObject({ status: 'closed' })
  answer?.()
  expect((await uploading).text).toContain('printer.log')
})

test('a file that is missing on disk is named as such', async () => {
  const { client, services } = await openDesk()
  await services.tickets.addComment({ ticketId: 1, author: 'ann', text: 'Here.', fileKey: 'lost' })
  const answer = await client.get('/comments/1/attachment')
  expect([answer.status, answer.text]).toEqual([404, expect.stringContaining('no longer on the server')])
})

test("only a comment's author sees its Delete, and may use it", async () => {
  const { client, services } = await openDesk()
  await (await client.get('/tickets/1')).submit(comment)
  const [{ fileKey }] = await services.tickets.commentsOf(1)
  await services.staff.add('bob')
  client.signInAs(await services.staff.named('bob'))
  expect((await client.get('/tickets/1')).text).not.toContain('Delete')
  expect((await client.post('/comments/1/delete')).status).toBe(403)

  client.signInAs(await services.staff.named('ann'))
  expect((await client.get('/tickets/1')).text).toContain('action="/comments/1/delete"')
  expect((await client.post('/comments/1/delete')).text).toContain('The comment was deleted.')
  expect(await services.tickets.commentsOf(1)).toEqual([])
  await expect(services.files.get(fileKey ?? '')).rejects.toMatchObject({ status: 404 })
})
