import { once } from 'node:events'
import { Agent, request } from 'node:http'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { catalogueFile, newShelf, shelf, startShelf } from '../support/bookshelf.js'
import { table, target } from '../support/report.js'

const CONNECTIONS = 256
const HALF_MS = 60_000
const READS = ['/', '/search?title=harry', '/books/2', '/search?author=ro&format=json', '/books?sort=newest']

export default async function () {
  const env = newShelf()
  await shelf(env, 'import', catalogueFile(1))
  const headers = {
    authorization: `Bearer ${await shelf(env, 'token', 'admin')}`,
    'content-type': 'application/json',
  }
  let server = await startShelf(env)
  const { port } = new URL(server.url)
  const counts = { answered: 0, faults: 0, dropped: 0, refused: 0 }
  const acknowledged = []
  let isOver = false

  async function client(number) {
    const agent = new Agent({ keepAlive: true, maxSockets: 1 })
    for (let n = number; !isOver; n++) {
      const title = n % 5 === 0 && `Load ${number}-${n}`
      const outgoing = title
        ? request(`${server.url}/books`, { agent, method: 'POST', headers })
        : request(server.url + READS[(n >> 1) % READS.length], { agent })
      try {
        const [response] = await once(
          outgoing.end(title ? JSON.stringify({ title, author: 'Bench' }) : undefined),
          'response',
        )
        await text(response)
        counts.answered++
        if (response.statusCode >= 400) counts.faults++
        if (response.statusCode === 201) acknowledged.push(title)
      } catch (error) {
        // Between the two servers nobody listens. Any other failure is a request that was sent and got no answer.
        const isRefused = error.code === 'ECONNREFUSED'
        counts[isRefused ? 'refused' : 'dropped']++
        if (!isRefused)
          console.log(`Dropped on a ${outgoing.reusedSocket ? 'kept' : 'new'} connection: ${error.message}`)
        await sleep(100)
      }
    }
    agent.destroy()
  }

  const clients = Array.from({ length: CONNECTIONS }, (_, number) => client(number))
  await sleep(HALF_MS)
  const exitCode = await server.stop()
  server = await startShelf(env, { args: ['--port', port] })
  await sleep(HALF_MS)
  isOver = true
  await Promise.all(clients)
  await server.stop()

  const stored = new Set((await shelf(env, 'export')).match(/Load \d+-\d+/g))
  table(
    `The bookshelf under ${CONNECTIONS} connections, with a restart half-way`,
    ['Answered', 'Writes', 'Connections refused meanwhile', 'Exit code'],
    [[counts.answered, acknowledged.length, counts.refused, exitCode]],
  )
  target('answers of 400 or above', counts.faults, { atMost: 0 })
  target('requests dropped', counts.dropped, { atMost: 0 })
  target('acknowledged writes lost', acknowledged.filter((title) => !stored.has(title)).length, { atMost: 0 })
}
