import { largeApp, startBuilt } from '../support/compiled.js'
import { table, target } from '../support/report.js'
import { startFront, startPeer } from '../support/servers.js'
import { wrk } from '../support/wrk.js'

const PATHS = { Page: '/search?title=patterns', JSON: '/json?title=patterns' }
const BARE = 'Fastify, bare'
const BUILT = 'front-command, built'
const SET_UPS = {
  [BARE]: () => startPeer('fastify'),
  [BUILT]: () => startBuilt(),
  'serve, TypeScript': () => startFront({ cwd: largeApp() }),
}

/** Memory under steady load. `throughput` has it under bursts, between which V8 gives some back. */
export default async function () {
  const rss = {}
  for (const [name, start] of Object.entries(SET_UPS)) {
    rss[name] = []
    for (const path of Object.values(PATHS)) {
      const server = await start()
      await wrk(server.url + path, 8)
      rss[name].push((await server.ask()).rss)
      await server.stop()
    }
  }
  const ratios = (name) => rss[name].map((size, at) => size / rss[BARE][at])
  table(
    'Resident memory in MB, after 8 s of load without a pause. Ours has 200 commands and views',
    ['Set-up', ...Object.keys(PATHS)],
    Object.keys(rss).map((name) => [
      name,
      ...ratios(name).map((ratio, at) => `${Math.round(rss[name][at])} (${ratio.toFixed(2)})`),
    ]),
  )
  for (const [at, what] of Object.keys(PATHS).entries()) {
    target(`${what}: resident memory under steady load, against ${BARE}`, ratios(BUILT)[at], {
      atMost: 1.1,
    })
  }
}
