/** The import, without a server. */
import { english } from '../../src/bookshelf/cli/english.ts'
import { Database } from '../../src/bookshelf/database/database.ts'
import { importBooks } from '../../src/bookshelf/import/import-books.ts'
import { openTable } from '../../src/bookshelf/import/table.ts'
import { Shelf } from '../../src/bookshelf/shelf.ts'

const worded = (notes) => notes.map((note) => english(note.key, note)).join('\n')

export async function openShelf(t, url = 'sqlite::memory:') {
  const database = await Database.open(url)
  t.teardown(() => database.close())
  const shelf = new Shelf(database)
  const empty = () => database.write((db) => db.deleteFrom('books').execute())
  await empty()

  /** Gives all books on the shelf as title|author|year|isbn|price, without the bars at the end. */
  async function add(content, choices = {}) {
    try {
      const table = await openTable(Buffer.from(content), choices)
      const { added, firstNotes } = await importBooks(database, table, choices)
      const { books } = await shelf.search({ sort: 'newest', page: 1, size: 100 })
      const lineOf = ({ title, author, year, isbn, price }) => [title, author, year, isbn, price].join('|')
      return {
        added,
        books: books.reverse().map((book) => lineOf(book).replace(/\|+$/, '')),
        notes: worded(firstNotes),
        offers: firstNotes.flatMap(({ field, column }) => (column ? `${field}=${column}` : [])),
      }
    } catch (error) {
      if (!error.notes) throw error
      return { refusal: worded(error.notes) }
    }
  }
  const read = (content, choices) => empty().then(() => add(content, choices))
  return { database, shelf, empty, add, read }
}
