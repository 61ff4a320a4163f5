import assert from 'node:assert/strict'
import { catalogueFile, newShelf, shelf, startShelf } from '../support/bookshelf.js'
import { rates, target } from '../support/report.js'
import { startPeer } from '../support/servers.js'
import { compare, ratio } from '../support/wrk.js'

const PORT = 'Fastify, equipped'
const OURS = 'front-command'
const SEARCHES = { 'by title': '/search?title=harry+potter', 'ranked and marked': '/search?q=harry+potter' }
const lua = "wrk.headers['Accept-Language'] = 'es'"

/** The bookshelf's results page, against a port of it on the same database. */
export default async function () {
  const env = newShelf()
  await shelf(env, 'import', catalogueFile(1))
  const servers = {
    [PORT]: await startPeer('bookshelf/server', [], { env, nodeFlags: ['--import', 'tsx'] }),
    [OURS]: await startShelf(env),
    'front-command, optimizeViews: false': await startShelf(env, {
      args: ['--config', 'bench/support/stock-views.config.ts'],
    }),
  }
  for (const [search, path] of Object.entries(SEARCHES)) {
    const read = async ({ url }) => (await fetch(url + path, { headers: { 'accept-language': 'es' } })).text()
    const [page, ...others] = await Promise.all(Object.values(servers).map(read))
    for (const other of others) assert.equal(other, page)
    const contenders = Object.entries(servers).map(([name, server]) => ({ name, server, path, lua }))
    const title = `The bookshelf's results in Spanish, ${search}: ${Buffer.byteLength(page)} bytes`
    const results = rates(title, await compare(contenders, { warmUp: 6 }))
    console.log()
    target(`results page, ${search}, against the port`, ratio(results[OURS], results[PORT]), { atLeast: 2 })
  }
  for (const server of Object.values(servers)) await server.stop()
}
