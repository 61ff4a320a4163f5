/** A search as SQL, for each engine's indexes. */
import { type RawBuilder, sql } from 'kysely'
import type { Engine } from '../database/connections.js'
import { fold } from '../keys.js'
import { ENTRY } from './indexed-words.js'
import { type Match, matchFor, typedWordsOf } from './query.js'
import type { SearchTerms } from './terms.js'

type Sql = RawBuilder<unknown>

/** The id comes last in each, so that no book shows on two pages. */
export const ORDERS = {
  title: sql`substr(title_key, 1, 100), id`,
  author: sql`surname_key, id`,
  year: sql`year nulls last, id`,
  price: sql`price_cents nulls last, id`,
  newest: sql`id desc`,
  oldest: sql`id`,
}

export const BACKWARDS: typeof ORDERS = {
  title: sql`substr(title_key, 1, 100) desc, id desc`,
  author: sql`surname_key desc, id desc`,
  year: sql`year desc nulls first, id desc`,
  price: sql`price_cents desc nulls first, id desc`,
  newest: ORDERS.oldest,
  oldest: ORDERS.newest,
}

export interface Filter {
  match: Match
  /** Texts that a column must hold somewhere. */
  pieces: [column: 'title_key' | 'author_key', text: string][]
}

export function filterFor({ q = '', title = '', author = '', by = '' }: SearchTerms): Filter {
  const match = matchFor(typedWordsOf(q))
  const pieces: Filter['pieces'] = [
    ['title_key', fold(title)],
    ['author_key', fold(author)],
    // A query without a word, such as "%", can still be part of a title.
    ['title_key', match.length === 0 ? fold(q) : ''],
  ]
  if (by) match.push([[ENTRY.person(by)], [ENTRY.possiblePerson(by)]])
  return { match, pieces: pieces.filter(([, text]) => text !== '') }
}

export const narrowed = (filter: Filter, match: Match): Filter => ({
  ...filter,
  match: [...filter.match, ...match],
})

/** Without any condition there is no clause, so that SQLite can count without reading a row. */
export function where(engine: Engine, { match, pieces }: Filter): Sql {
  const conditions = pieces.map(([column, text]) => holdsText(engine, column, text))
  if (match.length > 0) {
    conditions.push(engine === 'sqlite' ? sql`id in (${sqliteIds(match)})` : postgresCondition(match))
  }
  return conditions.length > 0 ? sql`where ${sql.join(conditions, sql` and `)}` : sql``
}

/** A table of the ids alone. SQLite's index gives them in order, and so can stop at a limit. */
export function ids(engine: Engine, filter: Filter): Sql {
  if (engine === 'sqlite' && filter.match.length > 0 && filter.pieces.length === 0) {
    return sql`(${sqliteIds(filter.match)}) as found`
  }
  // With the bare id, PostgreSQL would often walk all books in order, hoping to meet the limit early.
  return sql`(select id + 0 as id from books ${where(engine, filter)}) as found`
}

function sqliteIds(match: Match): Sql {
  const query = spell(match, ' AND ', ' OR ', (entry) => entry.replace(/[^*]+/, '"$&"'))
  return sql`select rowid as id from books_words where books_words match ${query}`
}

function postgresCondition(match: Match): Sql {
  const query = spell(match, ' & ', ' | ', (entry) => entry.replace(/[^*]+/, "'$&'").replace('*', ':*'))
  return sql`word_vector @@ cast(${query} as tsquery)`
}

/** An entry holds no quote or backslash, so nothing that was typed can become an operator. */
function spell(match: Match, and: string, or: string, quote: (entry: string) => string): string {
  const all = (entries: string[]) => `(${entries.map(quote).join(and)})`
  return match.map((choices) => `(${choices.map(all).join(or)})`).join(and)
}

/** A common group has a long list in the index, and rules out few books. So only the rarest are asked for. */
const ASKED_GROUPS = 2
const COMMONEST_FIRST = ' etaoinsrhldcumfpgwybv'

function rarityOf(group: string): number {
  const places = [...group].map((letter) => COMMONEST_FIRST.indexOf(letter))
  return places.reduce((sum, place) => sum + (place < 0 ? COMMONEST_FIRST.length : place), 0)
}

/** No character of the text is a wildcard. */
function holdsText(engine: Engine, column: string, text: string): Sql {
  if (text.includes('\0')) return sql`false`
  if (engine === 'postgres') return sql`${sql.ref(column)} like ${`%${text.replace(/[\\%_]/g, '\\$&')}%`}`
  const holds = sql`instr(${sql.ref(column)}, ${text}) > 0`
  // The index knows which books hold each group of three characters, and so narrows the search.
  const groups = text
    .match(/.{3}/gsu)
    ?.sort((one, other) => rarityOf(other) - rarityOf(one))
    .slice(0, ASKED_GROUPS)
    .map((group) => `"${group.replaceAll('"', '""')}"`)
  if (!groups) return holds
  const query = `${column} : (${groups.join(' AND ')})`
  return sql`id in (select rowid from books_search where books_search match ${query}) and ${holds}`
}
