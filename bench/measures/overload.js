/** The bookshelf with 100,000 books under a heap of 512 MB: downloads that nobody reads, and imports of 50 MB. */
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { get, request } from 'node:http'
import { Readable } from 'node:stream'
import { json } from 'node:stream/consumers'
import { catalogueFile, newShelf, shelf, startShelf } from '../support/bookshelf.js'
import { table, target } from '../support/report.js'

const FILE_BYTES = 49 * 2 ** 20
const WANTED = new RegExp(process.env.CASES ?? '', 'i')

function fileOf(pieceOf) {
  const bytes = Buffer.alloc(FILE_BYTES, '\n')
  for (let n = 0, at = bytes.write('title,author\nFirst,Ann\n'); at < FILE_BYTES - 2000; n++)
    at += bytes.write(pieceOf(n), at)
  return bytes
}

const FILES = {
  'one repeated row': () => 'The Same Book Again,Ann Lee\n',
  'two faults in turn': (n) => (n % 2 ? ',No title here\n' : 'Too,many,cells\n'),
  'empty rows': () => '\n'.repeat(1000),
  'one row of separators': () => ','.repeat(1000),
  'quotation marks': () => '"'.repeat(1000),
  // It comes last, since it fills the shelf.
  'different books': (n) => `A book of some length called ${n.toString(36)} é 雪,Writer ${n % 9973}\n`,
}

export default async function () {
  const env = newShelf()
  await shelf(env, 'import', catalogueFile(10))
  const headers = {
    authorization: `Bearer ${await shelf(env, 'token', 'admin')}`,
    accept: 'application/json',
  }
  const rows = []

  async function measure(name, work) {
    if (!WANTED.test(name)) return
    const server = await startShelf(env, { nodeFlags: ['--max-old-space-size=512'] })
    const before = await server.ask('watch')
    const outcome = await work(server)
    const { cpuMs, peakRss, longestHoldMs } = await server.ask('unwatch')
    assert.equal((await fetch(`${server.url}/health`)).status, 200)
    rows.push([
      name,
      outcome,
      ((cpuMs - before.cpuMs) / 1000).toFixed(1),
      Math.round(peakRss),
      Math.round(longestHoldMs),
    ])
    await server.stop()
  }

  await measure('50 PDF downloads that are not read', async (server) => {
    const ask = async () =>
      (await once(get(`${server.url}/export?format=pdf`), 'response'))[0].on('error', () => {})
    const responses = await Promise.all(Array.from({ length: 50 }, ask))
    // The server is done once the sockets are full.
    for (let spent = 0, now; (now = (await server.ask()).cpuMs) - spent > 500; spent = now)
      await new Promise((resolve) => setTimeout(resolve, 5000))
    const { heap } = await server.ask()
    for (const response of responses) response.destroy()
    target('heap with 50 stalled downloads, in MB', heap, { atMost: 512 })
    return `${responses.filter(({ headers }) => headers['retry-after']).length} got 503`
  })
  await measure('One PDF', async ({ url }) => {
    const { size } = await (await fetch(`${url}/export?format=pdf`)).blob()
    return `${(size / 2 ** 20).toFixed(1)} MB`
  })
  for (const [name, pieceOf] of Object.entries(FILES)) {
    await measure(`Import of ${name}`, async ({ url }) => {
      const body = new FormData()
      body.set('file', new File([fileOf(pieceOf)], 'books.csv'))
      // Unlike fetch, this waits for longer than five minutes.
      const form = new Response(body)
      const upload = request(`${url}/admin/import`, {
        method: 'POST',
        headers: { ...headers, 'content-type': form.headers.get('content-type') },
      })
      const [response] = await once(Readable.fromWeb(form.body).pipe(upload), 'response')
      const { added, skipped } = await json(response)
      assert.equal(typeof added, 'number')
      return `${added.toLocaleString('en')} added, ${skipped.toLocaleString('en')} skipped`
    })
  }
  table(
    'The bookshelf under a heap of 512 MB',
    ['Load', 'Outcome', 'CPU s', 'Peak RSS MB', 'Longest hold, ms'],
    rows,
  )
}
