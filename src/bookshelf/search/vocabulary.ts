/** The words that the shelf has seen, for mending typing mistakes. One whose books are gone does no harm. */
import { setImmediate as nextTurn } from 'node:timers/promises'
import { sql } from 'kysely'
import type { Db } from '../database/connections.js'

const SPELLED = /^[\p{L}\p{M}]{2,}$/u
const BATCH = 1000
const LAST_CHARACTER = '\u{10ffff}'
/** The singular for the plural is one mistake, and so is a wrong plural such as `flys`. */
const ENDINGS = [
  ['', 'es'],
  ['y', 'ys', 'ies'],
  ['f', 'fs', 'fe', 'fes', 'ves'],
]

const reversed = (word: string) => [...word].reverse().join('')

/** Of a book's indexed words, those that can be misspelt. 1985 is no mistake for 1984. */
export const spellingsIn = (indexedWords: string) =>
  indexedWords.split(' ').filter((word) => SPELLED.test(word))

/** Call it last in a transaction: on PostgreSQL, others who bring the same new word wait until that ends. */
export async function learnWords(db: Db, words: Iterable<string>): Promise<void> {
  // In one order, so that two transactions never wait for each other.
  const sorted = [...words].sort()
  while (sorted.length > 0) {
    const rows = sorted
      .splice(0, BATCH)
      .map((word) => ({ word, reversed: reversed(word), letters: word.length }))
    await db
      .insertInto('vocabulary')
      .values(rows)
      .onConflict((conflict) => conflict.doNothing())
      .execute()
    // SQLite never waits, so without this no other request would get a turn.
    if (sorted.length > 0) await nextTurn()
  }
}

/** Known words that may be meant, each with the number of mistakes. A missing space gives two words. */
export async function wordsNear(db: Db, typed: string, allowed: 1 | 2): Promise<Map<string, number>> {
  if (!SPELLED.test(typed)) return new Map()
  const letters = [...typed]
  const splits = letters
    .slice(1)
    .map((_, at) => [letters.slice(0, at + 1).join(''), letters.slice(at + 1).join('')])
  const inflected = inflectionsOf(typed)
  const known = await candidatesFor(db, letters, allowed, [...splits.flat(), ...inflected])

  const near = new Map<string, number>()
  for (const word of known) {
    const mistakes = inflected.includes(word) ? 1 : mistakesBetween(typed, word)
    if (mistakes <= allowed) near.set(word, mistakes)
  }
  for (const halves of splits) {
    if (halves.every((half) => known.includes(half))) near.set(halves.join(' '), 1)
  }
  return near
}

function inflectionsOf(word: string): string[] {
  const forms = ENDINGS.flatMap((endings) =>
    endings
      .filter((ending) => word.endsWith(ending))
      .flatMap((ending) => endings.map((other) => word.slice(0, word.length - ending.length) + other)),
  )
  return forms.filter((form) => form !== word)
}

/**
 * One mistake leaves either the start of a word or its end as it is, unless it swaps the two letters in the middle.
 * So two short ranges of an index hold all candidates, however large the shelf.
 */
async function candidatesFor(
  db: Db,
  letters: string[],
  allowed: number,
  further: string[],
): Promise<string[]> {
  const middle = Math.floor(letters.length / 2)
  const start = letters.slice(0, Math.min(middle, 3)).join('')
  const end = reversed(letters.slice(middle).slice(-3).join(''))
  const swapped = letters
    .toSpliced(middle - 1, 2, ...letters.slice(middle - 1, middle + 1).reverse())
    .join('')
  const lengths = Array.from({ length: 2 * allowed + 1 }, (_, more) => swapped.length - allowed + more)
  const ofLikeLength = sql`select word from vocabulary where letters in (${sql.join(lengths)})`
  const { rows } = await sql<{ word: string }>`
    ${ofLikeLength} and word between ${start} and ${start + LAST_CHARACTER}
    union ${ofLikeLength} and reversed between ${end} and ${end + LAST_CHARACTER}
    union select word from vocabulary where word in (${sql.join([swapped, ...further])})
    order by word`.execute(db)
  return rows.map(({ word }) => word)
}

/** A letter that is missing, added, wrong or swapped with the next is one mistake. It counts no further than 3. */
function mistakesBetween(one: string, other: string, limit = 3): number {
  let same = 0
  while (same < one.length && one[same] === other[same]) same++
  const [left, right] = [one.slice(same), other.slice(same)]
  if (!left || !right) return Math.min(left.length + right.length, limit)
  if (limit === 1 || Math.abs(left.length - right.length) >= limit) return limit
  const after = (fromLeft: number, fromRight: number) =>
    mistakesBetween(left.slice(fromLeft), right.slice(fromRight), limit - 1)
  const isSwap = left[0] === right[1] && left[1] === right[0]
  return 1 + Math.min(after(1, 0), after(0, 1), isSwap ? after(2, 2) : after(1, 1))
}
