import type { Book } from '../book.js'
import type { Db } from '../database/connections.js'
import { ENTRY, indexedWordsOf } from './indexed-words.js'
import { inDigits } from './numbers.js'
import {
  choicesFor,
  finished,
  formAmong,
  isAmong,
  type Match,
  matchFor,
  type TypedWord,
  typedWordsOf,
} from './query.js'
import { compareRanks, isAtLeast, Query, type Rank } from './rank.js'
import { wordsNear } from './vocabulary.js'
import { runTogether, significant, wordsOf } from './words.js'

const MAX_WORDS = 20
const MAX_LEFT_OUT = 3
const LETTERS_PER_MISTAKE = 4

/** The first books that match. */
type Find = (match: Match) => Promise<Book[]>

interface DoubtedWord extends TypedWord {
  /** What may be meant, and with how many mistakes. The fewest come first. */
  near: [meant: string, mistakes: number][]
}

interface Spelling {
  q: string
  mistakes: number
  /** That of the best book which it finds. */
  rank: Rank
}

/** The query to search in place of the typed one, if that finds nothing, or only a few books by chance. */
export async function respell(
  db: Db,
  typed: TypedWord[],
  found: Book[],
  find: Find,
): Promise<string | undefined> {
  // Two letters alone are one mistake away from too much.
  if (typed.length > MAX_WORDS || runTogether(typed).length < 3) return undefined
  if (found.length > 0) return likelierThan(found, db, typed, find)
  for (const q of writtenOtherwise(typed.map(({ text }) => text).join(' '))) {
    if ((await find(matchFor(typedWordsOf(q)))).length > 0) return q
  }
  const words = await doubt(db, typed)
  return (await corrected(words, find, isLikely)) ?? shortened(words, find)
}

/**
 * `steven king` may find a Steven and a Kingsley. Only a whole title or an author is likelier to be meant, and only
 * with the last word as it stands, since it may still be on its way to what was found.
 */
async function likelierThan(
  found: Book[],
  db: Db,
  typed: TypedWord[],
  find: Find,
): Promise<string | undefined> {
  const query = new Query(typed)
  const isByChance = found.every((book) => query.rankOf(book).kind === 'unfinished words')
  if (typed.length < 2 || !isByChance) return undefined
  const doubted = await doubt(db, typed.map(finished))
  const words = doubted.map((word) => (word === doubted.at(-1) ? { ...word, near: [] } : word))
  return corrected(words, find, (each) => isLikely(each) && isAtLeast('the first author', each.rank))
}

/**
 * For "Did you mean": `life of pie` finds a book that happens to hold both words, and is one mistake from a whole
 * title. The reader may also mean what was found, so this is only offered.
 */
export async function suggestionFor(
  db: Db,
  typed: TypedWord[],
  found: Book[],
  find: Find,
): Promise<string | undefined> {
  if (typed.length > MAX_WORDS || runTogether(typed).length < 4) return undefined
  // `tolk` is on its way to a name with many books, and no mistake for "Talk".
  if (typed.length === 1 && found.length > 2) return undefined
  const query = new Query(typed)
  const byChance: Rank['kind'][] =
    significant(typed).length > 1
      ? ['words of the title', 'whole words', 'unfinished words']
      : ['unfinished words']
  if (!found.every((book) => byChance.includes(query.rankOf(book).kind))) return undefined

  const words = await doubt(db, typed.map(finished))
  // Many books may hold words that are near. The index knows which of them have no others in their title.
  const titles = words.flatMap((word, at) =>
    word.near.map(([meant]) => [
      ENTRY.title(words.toSpliced(at, 1, ...wordsOf(meant).map((each) => ({ ...word, ...each })))),
    ]),
  )
  if (titles.length === 0) return undefined
  const findTitlesFirst: Find = async (match) => [...(await find([titles])), ...(await find(match))]
  const spellings = await spellingsOf(words, 1, findTitlesFirst)
  return bestOf(
    spellings.filter(({ mistakes, rank }) => mistakes === 1 && isAtLeast('the first author', rank)),
  )
}

const bestOf = (spellings: Spelling[]) =>
  spellings.sort((one, other) => one.mistakes - other.mistakes || compareRanks(one.rank, other.rank))[0]?.q

/** Enough mistakes lead to some book's words, above all from a short query. */
function isLikely({ q, mistakes, rank }: Spelling): boolean {
  const limit = Math.min(q.length / LETTERS_PER_MISTAKE, isAtLeast('the start of the title', rank) ? 3 : 2)
  return mistakes <= Math.max(limit, 1)
}

/** `seven habits` with a digit, and `mocking bird` with one space less. Numbers stay apart. */
function writtenOtherwise(q: string): string[] {
  const spaces = [...q.matchAll(/(?<=\p{L}) (?=\p{L})/gu)]
  return [inDigits(q), ...spaces.map(({ index }) => q.slice(0, index) + q.slice(index + 1))]
}

/** Digits are never corrected, so in `ctach-22` the letters are doubted by themselves. */
function apartFromDigits(word: TypedWord): TypedWord[] {
  const { joined, parts, mayGoOn } = word
  if (!/\d/.test(joined) || !/\p{L}{3}/u.test(joined) || parts.length > 3) return [word]
  return parts.map((part, at) => ({
    text: part,
    joined: part,
    parts: [part],
    mayGoOn: mayGoOn && at === parts.length - 1,
  }))
}

async function doubt(db: Db, asTyped: TypedWord[]): Promise<DoubtedWord[]> {
  const typed = asTyped.flatMap(apartFromDigits)
  const large = significant(typed)
  const words: DoubtedWord[] = []
  for (const word of typed) {
    // Other words confirm a bolder guess, as in `romeo and julia`.
    const allowed = word.joined.length < (large.length > 1 ? 5 : 6) ? 1 : 2
    const near = large.includes(word) ? [...(await wordsNear(db, word.joined, allowed))] : []
    // As in `huck finn`.
    if (word !== typed.at(-1) && /^\p{L}{3,}$/u.test(word.joined)) near.push([`${word.joined}*`, 1])
    words.push({ ...word, near: near.sort(([, one], [, other]) => one - other) })
  }
  return words
}

/** The words are checked together, so `harry porter` is corrected although the shelf knows both. */
async function corrected(
  words: DoubtedWord[],
  find: Find,
  isGood: (spelling: Spelling) => boolean,
): Promise<string | undefined> {
  for (const allowed of [1, 2]) {
    const best = bestOf((await spellingsOf(words, allowed, find)).filter(isGood))
    if (best) return best
  }
  return undefined
}

/** Leaves out the fewest words in a row, as in `emma first edition`. */
async function shortened(words: DoubtedWord[], find: Find): Promise<string | undefined> {
  // With a word gone, little is left to confirm a guess. So only a long word that no book has is still corrected.
  const sure = words.map((word) => {
    const isKnown = word.near.some(([, mistakes]) => mistakes === 0)
    return isKnown || word.joined.length < 5 ? { ...word, near: [] } : word
  })
  const large = significant(sure)
  // The words before those that are left out must find a book together, which rules out most places in a long query.
  let latest = 0
  while (latest < large.length - 1 && (await find(matchWithin(1, large.slice(0, latest + 1)))).length > 0) {
    latest++
  }
  for (let count = 1; count <= MAX_LEFT_OUT && count < large.length; count++) {
    const spellings: Spelling[] = []
    for (let at = 0; at <= latest && at + count <= large.length; at++) {
      const leftOut = large.slice(at, at + count)
      spellings.push(
        ...(await spellingsOf(
          sure.filter((word) => !leftOut.includes(word)),
          1,
          find,
        )),
      )
    }
    // The smaller part of a query says little, unless it is a whole title or an author.
    const needed = 2 * count > large.length ? 'the first author' : 'unfinished words'
    const [best] = spellings
      .filter((each) => isLikely(each) && isAtLeast(needed, each.rank))
      .sort((one, other) => compareRanks(one.rank, other.rank) || one.mistakes - other.mistakes)
    if (best) return best.q
  }
  return undefined
}

function matchWithin(allowed: number, words: DoubtedWord[]): Match {
  return significant(words).map((word) => [
    ...choicesFor(word),
    ...word.near.filter(([, mistakes]) => mistakes <= allowed).map(([meant]) => meant.split(' ')),
  ])
}

/** Finds the books that are so many mistakes from each word. Each of them suggests its own spelling. */
async function spellingsOf(words: DoubtedWord[], allowed: number, find: Find): Promise<Spelling[]> {
  return (await find(matchWithin(allowed, words))).map((book) => {
    const forms = indexedWordsOf(book).split(' ')
    const meant = words.map((word) => meantBy(word, forms))
    const q = meant.map(([text]) => text).join(' ')
    const mistakes = meant.reduce((sum, [, count]) => sum + count, 0)
    return { q, mistakes, rank: new Query(typedWordsOf(q)).rankOf(book) }
  })
}

function meantBy(word: DoubtedWord, forms: string[]): [text: string, mistakes: number] {
  for (const [meant, mistakes] of isAmong(forms, word) ? [] : word.near) {
    const found = meant.split(' ').map((entry) => formAmong(forms, entry))
    if (found.every(Boolean)) return [found.join(' '), mistakes]
  }
  return [word.text, 0]
}
