/** Ranks in JavaScript, since the two databases' own measures disagree, and neither knows a title from its series. */
import type { Book } from '../book.js'
import { inSpokenOrder, lettersOf, peopleIn } from '../people.js'
import { initialsOf, titlesOf } from './indexed-words.js'
import { inDigits } from './numbers.js'
import { finished, isAmong, type TypedWord } from './query.js'
import { formsOf, runTogether, significant, type Word, wordsOf } from './words.js'

/** What a query can be to a book, from the best to the worst. */
const KINDS = [
  'the very title',
  'the title',
  'the first author',
  'the title and more',
  'the main title',
  'a further author',
  'the start of the title',
  'the series',
  'the author and words of the title',
  'words of the title',
  'whole words',
  'the first letters',
  'unfinished words',
] as const

export interface Rank {
  kind: (typeof KINDS)[number]
  /** How much of the title was not typed: 0 for nothing, 1 for up to half, 2 for more. */
  untyped: number
}

export const compareRanks = (one: Rank, other: Rank) =>
  KINDS.indexOf(one.kind) - KINDS.indexOf(other.kind) || one.untyped - other.untyped

export const isAtLeast = (kind: Rank['kind'], rank: Rank) => KINDS.indexOf(rank.kind) <= KINDS.indexOf(kind)

/** Of books that are equally good, the one that was added first comes first. */
export function bestFirst(books: Book[], typed: TypedWord[]): Book[] {
  const query = new Query(typed)
  return books
    .map((book) => ({ book, rank: query.rankOf(book) }))
    .sort((one, other) => compareRanks(one.rank, other.rank) || one.book.id - other.book.id)
    .map(({ book }) => book)
}

export class Query {
  readonly #typed: TypedWord[]
  readonly #typedText: string
  /** These three are without the small words. */
  readonly #words: TypedWord[]
  readonly #finishedWords: TypedWord[]
  readonly #text: string
  readonly #forms: string[]
  readonly #hasDigits: boolean

  constructor(typed: TypedWord[]) {
    this.#typed = typed
    this.#typedText = runTogether(typed)
    this.#words = significant(typed)
    this.#finishedWords = this.#words.map(finished)
    this.#text = runTogether(this.#words)
    this.#forms = formsOf(typed)
    this.#hasDigits = /\d/.test(this.#text)
  }

  rankOf({ title, author }: Book): Rank {
    const spelled = this.#hasDigits ? inDigits(title) : title
    const titles = titlesOf(spelled)
    const words = significant(titles.whole)
    const start = this.#typed.at(-1)?.joined ?? ''
    const untyped = words.filter((word) => !this.#holds(word) && !word.joined.startsWith(start))
    return {
      kind: this.#kindOf(spelled, titles, author),
      untyped: words.length > 0 ? Math.ceil((2 * untyped.length) / words.length) : 2,
    }
  }

  #kindOf(title: string, { whole, main, series }: ReturnType<typeof titlesOf>, author: string): Rank['kind'] {
    const [wholeText, text] = [runTogether(whole), runTogether(significant(whole))]
    if (wholeText === this.#typedText) return 'the very title'
    if (text === this.#text) return 'the title'
    const place = this.#placeOfNamedPerson(author)
    if (place === 0) return 'the first author'
    if (this.#holdsAllOf(whole)) return 'the title and more'
    // The unfinished word may be a small one, as in `gone with th`.
    const begins =
      text.startsWith(this.#text) || (this.#typed.length > 1 && wholeText.startsWith(this.#typedText))
    if (this.#holdsAllOf(main) || (begins && this.#holdsAllOf(series))) return 'the main title'
    if (place > 0 && this.#words.length > 1) return 'a further author'
    if (begins && (this.#typed.length > 1 || this.#isWithin(whole))) return 'the start of the title'
    if (this.#is(series)) return 'the series'
    if (this.#isByAuthorAndTitle(author, whole)) return 'the author and words of the title'
    if (this.#isWithin(whole)) return 'words of the title'
    if (this.#isWithin(wordsOf(`${title} ${author}`))) return 'whole words'
    return begins ? 'the first letters' : 'unfinished words'
  }

  #is(words: Word[]): boolean {
    return runTogether(significant(words)) === this.#text
  }

  #holdsAllOf(title: Word[]): boolean {
    return title.length > 0 && significant(title).every((word) => this.#holds(word))
  }

  #holds({ joined, parts }: Word): boolean {
    return (
      this.#forms.includes(joined) || (parts.length > 1 && parts.every((part) => this.#forms.includes(part)))
    )
  }

  #isWithin(words: Word[]): boolean {
    const forms = formsOf(words)
    return this.#finishedWords.every((word) => isAmong(forms, word))
  }

  /** As in `collins hunger`, which means the novel, and not a book that has both words in its title. */
  #isByAuthorAndTitle(author: string, title: Word[]): boolean {
    if (this.#words.length < 2 || !this.#mayName(author)) return false
    const name = wordsOf(inSpokenOrder(peopleIn(author).likely[0] ?? ''))
    const surname = formsOf(name.slice(-1))
    return this.#finishedWords.some((word) => isAmong(surname, word)) && this.#isWithin([...name, ...title])
  }

  /** Taking a list of names apart is slow, and most hold no word of the query. */
  #mayName(author: string): boolean {
    const letters = lettersOf(author)
    return this.#forms.some((form) => letters.includes(form))
  }

  /** The place in the list of the person whom the query names, or -1. */
  #placeOfNamedPerson(author: string): number {
    return this.#mayName(author) ? peopleIn(author).likely.findIndex((name) => this.#names(name)) : -1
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
