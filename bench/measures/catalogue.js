import assert from 'node:assert/strict'
import { catalogueFile, newShelf, shelf, startShelf } from '../support/bookshelf.js'
import { table, target } from '../support/report.js'
import { median } from '../support/wrk.js'

const SEARCHES = {
  'a part of the title': 'title=harry+potter',
  words: 'q=potter+harry',
  'an unfinished word': 'q=harry+pot',
  'a mistake': 'q=harry+poter',
  'two mistakes': 'q=hrary+pottre',
  // The copies keep their authors, so these two find ten times the books.
  'a misspelt name': 'q=rowlnig',
  'one letter': 'q=s',
}

async function timed(work) {
  const startedAt = performance.now()
  await work()
  return performance.now() - startedAt
}

async function filledShelf(times) {
  const file = catalogueFile(times)
  const shelves = [newShelf(), newShelf(), newShelf()]
  const imports = []
  for (const env of shelves) imports.push(await timed(() => shelf(env, 'import', file)))
  const server = await startShelf(shelves[0])
  const search = async (query) => (await fetch(`${server.url}/search?format=json&${query}`)).json()
  return { server, search, importMs: median(imports), books: (await search('')).total }
}

/** The shelves take turns, so that a busy moment slows both. */
async function compare(shelves, query) {
  const times = shelves.map(() => [])
  for (let n = 0; n < 450; n++) {
    for (const [at, { search }] of shelves.entries()) times[at].push(await timed(() => search(query)))
  }
  const found = await Promise.all(shelves.map(async ({ search }) => (await search(query)).total))
  assert.ok(found.every(Boolean), `${query} finds nothing`)
  return { found, ms: times.map((all) => median(all.slice(150))) }
}

export default async function () {
  const shelves = [await filledShelf(1), await filledShelf(10)]
  const searches = []
  for (const [name, query] of Object.entries(SEARCHES))
    searches.push({ name, ...(await compare(shelves, query)) })
  for (const { server } of shelves) await server.stop()

  table(
    `The bookshelf on SQLite, with ${process.env.CATALOGUE ? 'the given catalogue' : 'made-up books'}`,
    ['', ...shelves.map(({ books }) => `${books.toLocaleString('en')} books`), 'Found'],
    [
      ['Import, s', ...shelves.map(({ importMs }) => (importMs / 1000).toFixed(2)), ''],
      ...searches.map(({ name, ms, found }) => [
        `Search for ${name}, ms`,
        ...ms.map((each) => each.toFixed(2)),
        found.join(', '),
      ]),
    ],
  )
  const [small, large] = shelves
  target('import of 10,000 books, in s', small.importMs / 1000, { atMost: 3 })
  target('import of ten times the rows', large.importMs / small.importMs, { atMost: 12 })
  for (const { name, ms } of searches)
    target(`search of ten times the books for ${name}`, ms[1] / ms[0], { atMost: 3 })
}
