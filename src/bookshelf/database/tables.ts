import type { Generated } from 'kysely'
import type { BookInput } from '../book.js'
import { fold, identityOf } from '../keys.js'

export interface Tables {
  books: ReturnType<typeof bookRow> & {
    id: Generated<number>
    version: Generated<number>
    cover_tag: string | null
  }
  covers: { book_id: number; type: string; bytes: Uint8Array }
  users: { id: Generated<number>; name: string; role: 'admin' | 'member'; password_hash: string }
  tokens: { hash: string; user_id: number }
}

export function bookRow({ title, author, price, year, isbn }: BookInput) {
  return {
    title,
    author,
    price_cents: typeof price === 'number' ? Math.round(price * 100) : null,
    year: year ?? null,
    isbn: isbn ?? null,
    title_key: fold(title),
    author_key: fold(author),
    identity: identityOf(title, author),
  }
}
