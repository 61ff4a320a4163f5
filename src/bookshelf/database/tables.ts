import type { Generated } from 'kysely'

/** Times are in milliseconds since 1970. */
export interface Tables {
  books: {
    id: Generated<number>
    title: string
    author: string
    price_cents: number | null
    year: number | null
    isbn: string | null
    version: Generated<number>
    cover_tag: string | null
    // These follow from the others. See book-row.ts.
    title_key: string
    author_key: string
    identity: string
    words: Generated<string>
    surname_key: Generated<string>
    /** The `version` that `words` and `surname_key` were made for. See indexer.ts. */
    indexed_version: Generated<number>
  }
  covers: { book_id: number; type: string; bytes: Uint8Array }
  vocabulary: { word: string; reversed: string; letters: number }
  users: {
    id: Generated<number>
    /** In lower case, as it is looked up. */
    name: string
    /** As it is shown. Null for a user whom an earlier release added. */
    typed_name: string | null
    role: 'admin' | 'member'
    password_hash: string
  }
  tokens: { hash: string; user_id: number }
  sessions: { id: string; fields: string; is_stranger: number; expires_at: number }
  counters: { name: string; count: number; expires_at: number }
  stash: { name: string; part: number; expires_at: number; bytes: Uint8Array }
  /** When something last happened. */
  marks: { name: 'pinged' | 'first admin removed'; at: number }
  kysely_migration: { name: string; timestamp: string }
}
