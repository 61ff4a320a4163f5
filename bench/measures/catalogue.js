import { catalogueFile, newShelf, shelf, startShelf } from '../support/bookshelf.js'
import { table, target } from '../support/report.js'
import { median } from '../support/wrk.js'

async function timed(work) {
  const startedAt = performance.now()
  await work()
  return performance.now() - startedAt
}

async function measure(times) {
  const file = catalogueFile(times)
  const shelves = [newShelf(), newShelf(), newShelf()]
  const imports = []
  for (const env of shelves) imports.push(await timed(() => shelf(env, 'import', file)))

  const server = await startShelf(shelves[0])
  const search = async (query) => (await fetch(`${server.url}/search?format=json&${query}`)).json()
  const searches = []
  for (let n = 0; n < 1500; n++) searches.push(await timed(() => search('title=harry+potter')))
  const [{ total: books }, { total: found }] = [await search(''), await search('title=harry+potter')]
  await server.stop()
  return { books, found, importMs: median(imports), searchMs: median(searches.slice(500)) }
}

export default async function () {
  const [small, large] = [await measure(1), await measure(10)]
  const rows = [small, large].map(({ books, found, importMs, searchMs }) => [
    books.toLocaleString('en'),
    (importMs / 1000).toFixed(2),
    searchMs.toFixed(2),
    found,
  ])
  table(
    `The bookshelf on SQLite, with ${process.env.CATALOGUE ? 'the given catalogue' : 'made-up books'}`,
    ['Books', 'Import s', 'Search ms', 'Found'],
    rows,
  )
  target('import of 10,000 books, in s', small.importMs / 1000, { atMost: 3 })
  target('import of ten times the rows', large.importMs / small.importMs, { atMost: 12 })
  target('search of ten times the books', large.searchMs / small.searchMs, { atMost: 3 })
}
