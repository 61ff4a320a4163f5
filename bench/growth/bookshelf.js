/** The bookshelf's search and import, on SQLite with 100,000 books. */
import { catalogueFile, newShelf, shelf, startShelf } from '../support/bookshelf.js'

export async function start() {
  const env = newShelf()
  await shelf(env, 'import', catalogueFile(10))
  return Object.assign(await startShelf(env), { token: await shelf(env, 'token', 'admin') })
}

const many = (count, item) => Array.from({ length: count }, (_, n) => item(n)).join('')

const search = (name, size, queryOf) => ({
  name,
  size,
  status: 200,
  request: (length) => ({ path: `/search?${new URLSearchParams(queryOf(length))}` }),
})

// No two files have a book in common, unless the case says so.
let serial = 0

const importOf = (name, size, rowOf, status = 200) => ({
  name,
  size,
  status,
  request(length, { token }) {
    serial++
    return {
      method: 'POST',
      path: '/admin/import',
      headers: {
        authorization: `Bearer ${token}`,
        accept: 'application/json',
        'content-type': 'multipart/form-data; boundary=b',
      },
      body: `--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\ntitle,author,year\n${many(length, rowOf)}\r\n--b--`,
    }
  },
})

export const cases = [
  search('Search words that no book has', 20, (count) => ({
    q: many(count, (n) => `batomi${'bcdfg'[n % 5]}${'aeiu'[(n >> 2) & 3]} `),
  })),
  search('Search words of one letter', 100, (count) => ({
    q: many(count, (n) => `${'bcdfghlmnprst'[n % 13]} `),
  })),
  search('The letters of one search word', 200, (length) => ({ q: 'ba'.repeat(length / 2) })),
  search('The letters of a name', 1000, (length) => ({ by: 'a, '.repeat(length).slice(0, length) })),
  search('A far page', 4999, (page) => ({ page })),
  search('A far page of a filtered, sorted search', 2000, (page) => ({ title: 'a', sort: 'author', page })),
  importOf('Import rows', 5000, (n) => `Book ${serial} ${n},Ann Lee,2000\n`),
  importOf(
    'Import rows of one title with a shared person',
    5000,
    (n) => `Poems ${serial},Ann Lee & Bo Ray${n},\n`,
  ),
  importOf('Import rows of one title that are on the shelf', 5000, (n) => `Verses,Ann Lee & Bo Ray${n},\n`),
  importOf('Import rows that repeat', 50_000, () => 'Again,Ann Lee,soon\n'),
  importOf('Import rows that are no books', 50_000, () => ',Ann Lee,\n', 422),
  importOf('The cells of one import row', 5_000_000, () => ',"', 422),
]
