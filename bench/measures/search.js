/** How often the meant book comes first. The searches are made from the catalogue, so none is picked to succeed. */
import { readFileSync } from 'node:fs'
import { catalogueFile, newShelf, shelf, startShelf } from '../support/bookshelf.js'
import { table, target } from '../support/report.js'

const SAMPLE = 300

const withoutSeries = (title) => title.replace(/\s*\([^()]*\)$/, '')
const wordsOf = ({ title }) =>
  withoutSeries(title)
    .toLowerCase()
    .replace(/['’]/g, '')
    .match(/[\p{L}\p{M}\p{N}]+/gu) ?? []
const longestOf = (words) => words.toSorted((one, other) => other.length - one.length)[0] ?? ''

function misspelt(book, change) {
  const words = wordsOf(book)
  const word = longestOf(words)
  return /^\p{L}{5,}$/u.test(word) && words.map((each) => (each === word ? change(word) : each)).join(' ')
}

/** Each gives a query for the book, or false where it has none. */
const KINDS = {
  'The title without punctuation': (book) => wordsOf(book).join(' '),
  'Its words backwards': (book) => wordsOf(book).reverse().join(' '),
  'Its longest word and the surname': (book) =>
    `${longestOf(wordsOf(book))} ${book.author.split(',')[0].split(' ').at(-1)}`,
  'Without its last two letters': (book) =>
    wordsOf(book).at(-1)?.length > 4 && wordsOf(book).join(' ').slice(0, -2),
  'With a letter left out': (book) => misspelt(book, (word) => word.slice(0, 2) + word.slice(3)),
  'With two letters swapped': (book) => misspelt(book, (word) => word.replace(/^(.)(.)(.)/u, '$1$3$2')),
}

/** SEARCHES names a file with the columns query, field and meant, between tabs. `…` ends a beginning. */
function givenSearches() {
  const [, ...lines] = readFileSync(process.env.SEARCHES, 'utf8').trim().split(/\r?\n/)
  return lines.map((line) => {
    const [q, field, meant] = line.split('\t')
    const isTitle = (title) =>
      meant.endsWith('…') ? title.startsWith(meant.slice(0, -1)) : withoutSeries(title) === meant
    return { q, isMeant: (book) => (field === 'title' ? isTitle(book.title) : book.author.includes(meant)) }
  })
}

export default async function () {
  const env = { ...newShelf(), STARTER_BOOKS: 'none' }
  await shelf(env, 'import', catalogueFile(1))
  const server = await startShelf(env)
  const get = async (path) =>
    (await fetch(server.url + path, { headers: { accept: 'application/json' } })).json()

  async function score(searches) {
    const places = []
    for (const { q, isMeant } of searches) {
      places.push(
        (await get(`/search?${new URLSearchParams({ q: q.slice(0, 200), size: 5 })}`)).books.findIndex(
          isMeant,
        ),
      )
    }
    return [
      places.length,
      places.filter((place) => place === 0).length,
      places.filter((place) => place >= 0).length,
    ]
  }

  const { total } = await get('/search')
  const books = []
  for (let n = 0; n < SAMPLE; n++) books.push(await get(`/books/${1 + Math.floor((n * total) / SAMPLE)}`))
  const rows = []
  for (const [kind, queryFor] of Object.entries(KINDS)) {
    // A query cannot tell two books of one title apart.
    const searches = books.map((book) => ({
      q: queryFor(book),
      isMeant: (found) => wordsOf(found).join() === wordsOf(book).join(),
    }))
    rows.push([kind, ...(await score(searches.filter(({ q }) => q)))])
  }
  const given = process.env.SEARCHES && (await score(givenSearches()))
  await server.stop()

  if (given) rows.push(['The given searches', ...given])
  table(
    `Where the meant book comes, among ${total.toLocaleString('en')}`,
    ['Query', 'Searches', 'First', 'In the first five'],
    rows,
  )
  if (!given) return
  target('share of the given searches with the meant book first', given[1] / given[0], { atLeast: 23 / 25 })
  target('share with it in the first five', given[2] / given[0], { atLeast: 1 })
}
