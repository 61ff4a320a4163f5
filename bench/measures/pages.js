import assert from 'node:assert/strict'
import { catalogueFile, newShelf, shelf, startShelf } from '../support/bookshelf.js'
import { table } from '../support/report.js'
import { compare, ratio } from '../support/wrk.js'

const PAGES = { Results: '/search?title=harry+potter', Home: '/', 'One book': '/books/2' }

export default async function () {
  const env = newShelf()
  await shelf(env, 'import', catalogueFile(1))
  const rows = []
  for (const DATABASE of ['asked', 'skipped']) {
    const start = (VIEWS) =>
      startShelf({ ...env, DATABASE, VIEWS }, { args: ['--config', 'bench/support/bookshelf.config.ts'] })
    const servers = [await start('stock'), await start('optimised')]
    for (const [page, path] of Object.entries(PAGES)) {
      assert.equal(...(await Promise.all(servers.map(async ({ url }) => (await fetch(url + path)).text()))))
      const { stock, optimised } = await compare(
        servers.map((server, at) => ({
          name: ['stock', 'optimised'][at],
          server,
          path,
          lua: "wrk.headers['Accept-Language'] = 'es'",
        })),
      )
      rows.push([
        page,
        DATABASE,
        ...[stock, optimised].map(({ rate }) => Math.round(rate).toLocaleString('en')),
        ratio(optimised, stock).toFixed(2),
      ])
    }
    for (const server of servers) await server.stop()
  }
  table(
    "The bookshelf's pages in Spanish, in requests/s",
    ['Page', 'Database', 'Stock Handlebars', 'Optimised', 'Ratio'],
    rows,
  )
}
