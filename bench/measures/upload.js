import assert from 'node:assert/strict'
import { once } from 'node:events'
import { request } from 'node:http'
import { Readable } from 'node:stream'
import { json } from 'node:stream/consumers'
import { target } from '../support/report.js'
import { startFront } from '../support/servers.js'

function* body(megabytes) {
  yield '--b\r\nContent-Disposition: form-data; name="file"; filename="big"\r\n\r\n'
  const megabyte = Buffer.alloc(2 ** 20, 'some text\r\n')
  for (let n = 0; n < megabytes; n++) yield megabyte
  yield '\r\n--b--\r\n'
}

export default async function () {
  const server = await startFront()
  const before = await server.ask()
  const outgoing = request(`${server.url}/upload`, {
    method: 'POST',
    headers: { 'content-type': 'multipart/form-data; boundary=b' },
  })
  const [response] = await once(Readable.from(body(500)).pipe(outgoing), 'response')
  assert.equal(await json(response), 500 * 2 ** 20)
  console.log('\nA 500 MB upload, which the command reads to its end.')
  target('peak memory added, in MB', (await server.ask()).peakRss - before.rss, { atMost: 100 })
  await server.stop()
}
