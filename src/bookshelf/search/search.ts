import { setImmediate as nextTurn } from 'node:timers/promises'
import { sql } from 'kysely'
import type { Book } from '../book.js'
import { selectBooks } from '../database/book-row.js'
import type { Database } from '../database/database.js'
import { BACKWARDS, type Filter, filterFor, ids, narrowed, ORDERS, where } from './conditions.js'
import { ENTRY } from './indexed-words.js'
import { choicesFor, finished, type Match, typedWordsOf } from './query.js'
import { bestFirst } from './rank.js'
import { respell, suggestionFor } from './spelling.js'
import type { SearchTerms, Sort } from './terms.js'

/** How many books are ranked at a time. With a bound, a common word costs little more on a large shelf. */
const RANKED = 40
/** How many more are fetched that have the very title or author, and that have the whole words. */
const RANKED_EXACT = 40
const RANKED_WHOLE_WORDS = 10
const LOOK_AHEAD = 30
/** So few books may have been found by chance, through the start of a longer word. */
const BY_CHANCE = 3
/** Beside so few, another spelling is offered. */
const FEW = 20
/** From here on, skipping rows costs more than counting them first. */
const FAR = 1000

export type Request = SearchTerms & { sort?: Sort; page: number; size: number }

export interface Found {
  books: Book[]
  total: number
  /** What was searched in place of `q`, whose words no book has. */
  corrected?: string
  /** Another spelling of `q`, where it may have found its books by chance. */
  suggested?: string
}

export class Search {
  constructor(private readonly database: Database) {}

  async run(request: Request): Promise<Found> {
    const found = await this.#page(request)
    const typed = typedWordsOf(request.q ?? '')
    if (found.total > FEW || typed.length === 0) return found

    // The words are checked on the whole shelf, since a filter that leaves no book shows no mistake in them.
    const { read } = this.database
    const isAllFound = !request.title && !request.author && !request.by && found.books.length === found.total
    const books = isAllFound ? found.books : await this.#first(filterFor({ q: request.q }))
    const find = async (match: Match) => {
      // Mending may take dozens of queries, and SQLite never waits.
      await nextTurn()
      return this.#first({ match, pieces: [] })
    }
    const corrected = books.length <= BY_CHANCE && (await respell(read, typed, books, find))
    if (corrected) return { ...(await this.#page({ ...request, q: corrected })), corrected }
    const suggested =
      books.length > 0 && books.length <= FEW && (await suggestionFor(read, typed, books, find))
    return suggested ? { ...found, suggested } : found
  }

  /** Of all pages, in their order. */
  async allIds(terms: SearchTerms, sort: Sort | 'oldest'): Promise<number[]> {
    const { engine, read } = this.database
    const isRanked = sort === 'best' && typedWordsOf(terms.q ?? '').length > 0
    const besideBest = isRanked ? 'oldest' : 'title'
    const order = ORDERS[sort === 'best' ? besideBest : sort]
    // As one value, since a row for each of 100,000 books would hold up other requests.
    const list = engine === 'sqlite' ? sql`group_concat(id)` : sql`string_agg(cast(id as text), ',')`
    const { rows } = await sql<{ ids: string | null }>`select ${list} as ids
      from (select id from books ${where(engine, filterFor(terms))} order by ${order}) as found`.execute(read)
    const all = JSON.parse(`[${rows[0]?.ids ?? ''}]`) as number[]
    const best = new Set(isRanked ? (await this.#best(terms)).books.map(({ id }) => id) : [])
    return [...best, ...all.filter((id) => !best.has(id))]
  }

  async count(filter: Filter): Promise<number> {
    const { engine, read } = this.database
    const source = filter.match.length > 0 ? ids(engine, filter) : sql`books ${where(engine, filter)}`
    const { rows } = await sql<{ total: number | string }>`select count(*) as total from ${source}`.execute(
      read,
    )
    return Number(rows[0]?.total)
  }

  #page({ sort = 'best', page, size, ...terms }: Request): Promise<Found> {
    const skipped = (page - 1) * size
    if (sort === 'best' && typedWordsOf(terms.q ?? '').length > 0) return this.#ranked(terms, skipped, size)
    return this.#sorted(filterFor(terms), sort === 'best' ? 'title' : sort, skipped, size)
  }

  async #sorted(filter: Filter, order: keyof typeof ORDERS, skipped: number, size: number): Promise<Found> {
    const { engine, read } = this.database
    if (skipped >= FAR) return this.#farPage(filter, order, skipped, size)
    // Looking a little past the page tells the total of most searches, and saves searching again to count.
    const rest = await selectBooks(
      read,
      sql`${where(engine, filter)} order by ${ORDERS[order]} limit ${size + LOOK_AHEAD} offset ${skipped}`,
    )
    const sawTheEnd = rest.length < size + LOOK_AHEAD && (rest.length > 0 || skipped === 0)
    return { books: rest.slice(0, size), total: sawTheEnd ? skipped + rest.length : await this.count(filter) }
  }

  /** A database walks past each row that it skips, so this begins at the nearer end. */
  async #farPage(filter: Filter, order: keyof typeof ORDERS, skipped: number, size: number): Promise<Found> {
    const { engine, read } = this.database
    const total = await this.count(filter)
    const count = Math.min(size, total - skipped)
    if (count <= 0) return { books: [], total }
    const after = total - skipped - count
    const [sorting, offset] = after < skipped ? [BACKWARDS[order], after] : [ORDERS[order], skipped]
    const books = await selectBooks(
      read,
      sql`${where(engine, filter)} order by ${sorting} limit ${count} offset ${offset}`,
    )
    return { books: after < skipped ? books.reverse() : books, total }
  }

  /** The books that are ranked. Any others follow them in the order in which they were added. */
  async #best({ q = '', ...terms }: SearchTerms): Promise<{ books: Book[]; areAll: boolean }> {
    const filter = filterFor({ q, ...terms })
    const typed = typedWordsOf(q)
    const candidates = await this.#first(filter)
    const areAll = candidates.length < RANKED
    if (!areAll) {
      // The best may have been added late. The index finds those with this very title or author, or with whole words.
      const exactly = [[[ENTRY.title(typed)], [ENTRY.person(q)]]]
      const wholeWords = typed.map(finished).map(choicesFor)
      candidates.push(...(await this.#first(narrowed(filter, exactly), RANKED_EXACT, candidates)))
      candidates.push(...(await this.#first(narrowed(filter, wholeWords), RANKED_WHOLE_WORDS, candidates)))
    }
    return { books: bestFirst(candidates, typed), areAll }
  }

  async #ranked(terms: SearchTerms, skipped: number, size: number): Promise<Found> {
    const { books: candidates, areAll } = await this.#best(terms)
    const books = candidates.slice(skipped, skipped + size)
    if (areAll) return { books, total: candidates.length }

    const filter = filterFor(terms)
    const restSkipped = Math.max(skipped - candidates.length, 0)
    const rest =
      books.length < size ? await this.#first(filter, size - books.length, candidates, restSkipped) : []
    return { books: [...books, ...rest], total: await this.count(filter) }
  }

  /** In the order in which they were added. */
  #first(filter: Filter, limit = RANKED, except: Book[] = [], skipped = 0): Promise<Book[]> {
    const others = except.length > 0 ? sql`where id not in (${sql.join(except.map(({ id }) => id))})` : sql``
    const first = sql`select id from ${ids(this.database.engine, filter)} ${others} order by id limit ${limit} offset ${skipped}`
    return selectBooks(this.database.read, sql`where id in (${first}) order by id`)
  }
}
