import { table, target } from '../support/report.js'
import { startFront } from '../support/servers.js'
import { wrk } from '../support/wrk.js'

const STORE_BOUND_MB = 32
const MIX = `local n = 0
request = function()
  n = n + 1
  local unique = n .. '-' .. os.time()
  local paths = { '/search?title=' .. unique, '/json?title=' .. unique, '/?command=No' .. unique, '/no/' .. unique, '/once', '/fail', '/search', '/note' }
  return wrk.format('GET', paths[n % #paths + 1], { Accept = 'text/html,*/*;q=0.1,x/' .. unique })
end`

export default async function () {
  const server = await startFront({ level: 'silent' })
  const rows = [[0, (await server.ask('collect')).heap]]
  for (let sent = 0; sent < 1_000_000;) {
    sent += (await wrk(server.url, 8, MIX)).requests
    rows.push([sent, (await server.ask('collect')).heap])
  }
  await server.stop()
  table(
    'Heap under mixed requests',
    ['Requests', 'Heap MB'],
    rows.map(([sent, heap]) => [sent.toLocaleString('en'), heap.toFixed(1)]),
  )
  target('heap growth in MB', rows.at(-1)[1] - rows[0][1], { atMost: STORE_BOUND_MB })
}
