import type { Book } from '../book.js'
import type { Db } from '../database/connections.js'
import { choicesFor, isAmong, type Match, matchFor, type TypedWord, typedWordsOf } from './query.js'
import { compareRanks, Query } from './rank.js'
import { wordsNear } from './vocabulary.js'
import { formsOf, runTogether, significant, wordsOf } from './words.js'

const MAX_WORDS = 20
const MAX_MISTAKES = 3

type Find = (match: Match) => Promise<Book[]>
/** For each word that was typed, what may be meant, and with how many mistakes. */
type Alternatives = Map<TypedWord, [meant: string, mistakes: number][]>

/**
 * The nearest query that finds something. The words are judged together, so `harry porter` is mended although
 * the shelf knows both words.
 */
export async function respell(db: Db, typed: TypedWord[], find: Find): Promise<string | undefined> {
  // Two letters alone are one mistake away from too much.
  if (typed.length > MAX_WORDS || runTogether(typed).length < 3) return undefined
  const alternatives: Alternatives = new Map()
  for (const word of significant(typed)) alternatives.set(word, [...(await wordsNear(db, word.joined))])

  for (const q of withoutOneSpace(typed)) {
    if ((await find(matchFor(typedWordsOf(q)))).length > 0) return q
  }
  for (const allowed of [1, 2]) {
    const match = [...alternatives].map(([word, near]) => [
      ...choicesFor(word),
      ...near.filter(([, mistakes]) => mistakes <= allowed).map(([meant]) => meant.split(' ')),
    ])
    const best = bestOf(await find(match), typed, alternatives)
    if (best) return best
  }
  return undefined
}

/** `mocking bird`. Numbers stay apart. */
function withoutOneSpace(typed: TypedWord[]): string[] {
  const q = typed.map(({ text }) => text).join(' ')
  return [...q.matchAll(/(?<=\p{L}) (?=\p{L})/gu)].map(({ index }) => q.slice(0, index) + q.slice(index + 1))
}

/** Each book suggests its own spelling. The fewest mistakes win, and then the best match. */
function bestOf(books: Book[], typed: TypedWord[], alternatives: Alternatives): string | undefined {
  const spellings = books.map((book) => ({ book, ...spellingOf(book, typed, alternatives) }))
  const fewest = Math.min(MAX_MISTAKES, ...spellings.map(({ mistakes }) => mistakes))
  const nearest = spellings.filter(({ mistakes }) => mistakes === fewest)
  if (nearest.every(({ q }) => q === nearest[0]?.q)) return nearest[0]?.q
  return nearest
    .map(({ book, q }) => ({ q, rank: new Query(typedWordsOf(q)).rankOf(book) }))
    .sort((one, other) => compareRanks(one.rank, other.rank))[0]?.q
}

function spellingOf(
  book: Book,
  typed: TypedWord[],
  alternatives: Alternatives,
): { q: string; mistakes: number } {
  const forms = formsOf(wordsOf(`${book.title} ${book.author}`))
  const meant = typed.map((word): [string, number] => {
    const near = isAmong(forms, word) ? [] : (alternatives.get(word) ?? [])
    const fitting = near.filter(([text]) => text.split(' ').every((part) => forms.includes(part)))
    return fitting.sort(([, one], [, other]) => one - other)[0] ?? [word.text, 0]
  })
  return {
    q: meant.map(([text]) => text).join(' '),
    mistakes: meant.reduce((sum, [, mistakes]) => sum + mistakes, 0),
  }
}
