import { type RawBuilder, sql } from 'kysely'
import { z } from 'zod'
import type { Engine } from './database/database.js'
import { fold } from './keys.js'

const term = z.string().trim().max(200).default('')
export const searchTerms = z.object({ title: term, author: term })
export type SearchTerms = z.output<typeof searchTerms>

/** The id comes last in each, so that no book shows on two pages. */
export const ORDERS = {
  title: sql`substr(title_key, 1, 100), id`,
  author: sql`substr(author_key, 1, 100), id`,
  year: sql`year nulls last, id`,
  price: sql`price_cents nulls last, id`,
  newest: sql`id desc`,
}
export type Order = keyof typeof ORDERS

/**
 * The clause for books whose title and author hold the terms anywhere. No character of a term is a wildcard.
 * Without any condition there is no clause, so that SQLite can count without reading a row.
 */
export function where(
  engine: Engine,
  terms: Partial<SearchTerms>,
  ...further: RawBuilder<unknown>[]
): RawBuilder<unknown> {
  const conditions = (['title', 'author'] as const).flatMap((field) => {
    const text = fold(terms[field] ?? '')
    const column = sql.ref(`${field}_key`)
    if (text === '') return []
    if (text.includes('\0')) return sql`false`
    if (engine === 'postgres') return sql`${column} like ${`%${text.replace(/[\\%_]/g, '\\$&')}%`}`
    const holdsText = sql`instr(${column}, ${text}) > 0`
    // The index knows which books hold each group of three characters, and so narrows the search.
    const groups = text
      .match(/.{3}/gsu)
      ?.slice(0, 8)
      .map((group) => `"${group.replaceAll('"', '""')}"`)
    if (!groups) return holdsText
    return sql`id in (select rowid from books_search where books_search match ${`${field}_key : (${groups.join(' AND ')})`}) and ${holdsText}`
  })
  const all = [...further, ...conditions]
  return all.length > 0 ? sql`where ${sql.join(all, sql` and `)}` : sql``
}
