/** Ranks in JavaScript, since the two databases' own measures disagree, and neither knows a title from its series. */
import type { Book } from '../book.js'
import { inSpokenOrder, peopleIn } from '../people.js'
import { initialsOf, titlesOf } from './indexed-words.js'
import { finished, isAmong, type TypedWord } from './query.js'
import { formsOf, runTogether, significant, type Word, wordsOf } from './words.js'

/** Of books that are equally good, the one that was added first comes first. */
export function bestFirst(books: Book[], typed: TypedWord[]): Book[] {
  const query = new Query(typed)
  return books
    .map((book) => ({ book, rank: query.rankOf(book) }))
    .sort((one, other) => compareRanks(one.rank, other.rank) || one.book.id - other.book.id)
    .map(({ book }) => book)
}

/** Lower is better. */
export interface Rank {
  kind: number
  untyped: number
}

export const compareRanks = (one: Rank, other: Rank) => one.kind - other.kind || one.untyped - other.untyped

export class Query {
  readonly #typed: TypedWord[]
  readonly #words: TypedWord[]
  readonly #finishedWords: TypedWord[]
  readonly #forms: string[]
  readonly #text: string
  /** Many books of a search share their author. */
  readonly #namedPeople = new Map<string, number>()

  constructor(typed: TypedWord[]) {
    this.#typed = typed
    this.#words = significant(typed)
    this.#finishedWords = this.#words.map(finished)
    this.#forms = formsOf(typed)
    this.#text = runTogether(this.#words)
  }

  rankOf({ title, author }: Book): Rank {
    const { whole, main, series } = titlesOf(title)
    // From the best kind to the worst.
    const kindsOfMatch = [
      () => runTogether(whole) === runTogether(this.#typed),
      () => this.#is(whole),
      () => this.#namedPersonIn(author) === 0,
      () => this.#holdsAllOf(whole),
      () => this.#holdsAllOf(main) || (this.#is(series) && this.#begins(whole)),
      () => this.#namedPersonIn(author) > 0 && this.#words.length > 1,
      () => this.#begins(whole) && (this.#typed.length > 1 || this.#isWithin(whole)),
      () => this.#is(series),
      () => this.#isWithin(whole),
      () => this.#isWithin(wordsOf(`${title} ${author}`)),
      () => this.#begins(whole),
      () => true,
    ]
    return { kind: kindsOfMatch.findIndex((holds) => holds()), untyped: this.#untypedOf(whole) }
  }

  #is(title: Word[]): boolean {
    return runTogether(significant(title)) === this.#text
  }

  #begins(title: Word[]): boolean {
    return runTogether(significant(title)).startsWith(this.#text)
  }

  #holdsAllOf(title: Word[]): boolean {
    return title.length > 0 && significant(title).every((word) => this.#holds(word))
  }

  #holds({ joined, parts }: Word): boolean {
    return this.#forms.includes(joined) || parts.every((part) => this.#forms.includes(part))
  }

  #isWithin(words: Word[]): boolean {
    const forms = formsOf(words)
    return this.#finishedWords.every((word) => isAmong(forms, word))
  }

  /** How much of the title was not typed: 0 for nothing, 1 for up to half, 2 for more. */
  #untypedOf(title: Word[]): number {
    const words = significant(title)
    const start = this.#typed.at(-1)?.joined ?? ''
    const untyped = words.filter((word) => !this.#holds(word) && !word.joined.startsWith(start))
    return words.length > 0 ? Math.ceil((2 * untyped.length) / words.length) : 2
  }

  /** The place in the list of the person whom the query names, or -1. */
  #namedPersonIn(author: string): number {
    const place =
      this.#namedPeople.get(author) ?? peopleIn(author).likely.findIndex((name) => this.#names(name))
    this.#namedPeople.set(author, place)
    return place
  }

  /** A given name alone names nobody, and neither does the start of one word. */
  #names(person: string): boolean {
    const name = wordsOf(inSpokenOrder(person))
    const surname = formsOf(name.slice(-1))
    const words = this.#words.length > 1 ? this.#words : this.#finishedWords
    const hasSurname = words.some((word) => word.joined.length > 1 && isAmong(surname, word))
    if (!hasSurname && !this.#is(name)) return false
    const forms = [...formsOf(name), ...initialsOf(person)]
    return words.every((word) => isAmong(forms, word))
  }
}
