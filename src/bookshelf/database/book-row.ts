import { type RawBuilder, sql } from 'kysely'
import type { Book, BookInput } from '../book.js'
import { editionOf, fold, identityOf } from '../keys.js'
import { surnameKeyOf } from '../people.js'
import { indexedWordsOf } from '../search/indexed-words.js'
import type { Db } from './connections.js'

const BOOK = sql`id, title, author, cast(price_cents as double precision) / 100 as price, year, isbn, version, cover_tag as "coverTag"`

/** `rest` is what follows `from books`. */
export async function selectBooks(db: Db, rest: RawBuilder<unknown>): Promise<Book[]> {
  return (await sql<Book>`select ${BOOK} from books ${rest}`.execute(db)).rows
}

export function bookRow({ title, author, price, year, isbn = null }: BookInput) {
  return {
    title,
    author,
    price_cents: typeof price === 'number' ? Math.round(price * 100) : null,
    year: year ?? null,
    isbn,
    title_key: fold(title),
    author_key: fold(author),
    identity: identityOf(title, author || editionOf({ isbn, year })),
    ...indexColumnsOf({ title, author, isbn }),
    // That of a new book. An edit counts it up with `version`.
    indexed_version: 1,
  }
}

/** A change of what these hold needs a migration that sets every `indexed_version` to 0. */
export function indexColumnsOf(book: Pick<Book, 'title' | 'author' | 'isbn'>) {
  return { words: indexedWordsOf(book), surname_key: surnameKeyOf(book.author) }
}
