/** What the index holds for a book. It is stored, so a change needs a migration. */
import type { Book } from '../book.js'
import { isbn13Of } from '../isbn.js'
import { inSpokenOrder, peopleIn, personKeyOf } from '../people.js'
import { cut, formsOf, runTogether, significant, type Word, wordsOf } from './words.js'

/** Entries that stand for more than a word. Their first signs keep them apart from all that can be typed. */
export const ENTRY = {
  title: (words: Word[]) => `=${cut(runTogether(significant(words)))}`,
  person: (name: string) => `@${cut(personKeyOf(name))}`,
  possiblePerson: (name: string) => `@@${cut(personKeyOf(name))}`,
  isbn: (isbn: string) => `#${isbn13Of(isbn)}`,
}

export function indexedWordsOf({ title, author, isbn }: Pick<Book, 'title' | 'author' | 'isbn'>): string {
  const { likely, possible } = peopleIn(author)
  const titles = Object.values(titlesOf(title)).filter((words) => words.length > 0)
  const entries = [
    ...formsOf(wordsOf(title)),
    ...formsOf(wordsOf(author)),
    ...likely.flatMap(initialsOf),
    ...titles.map(ENTRY.title),
    ...likely.map(ENTRY.person),
    ...possible.map(ENTRY.possiblePerson),
    ...(isbn ? [ENTRY.isbn(isbn)] : []),
  ]
  return [...new Set(entries)].join(' ')
}

/** What a book is called. "Dune: A Novel (Chronicles, #1)" gives "Dune: A Novel", "Dune" and "Chronicles". */
export function titlesOf(title: string): Record<'whole' | 'main' | 'series', Word[]> {
  const [, bare = title, series = ''] = /^(.+)\(([^()#]*)[^()]*\)$/.exec(title) ?? []
  const whole = wordsOf(bare)
  const subtitleAt = bare.search(/[:;]| [-–—] |, or\b/)
  return { whole, main: subtitleAt > 0 ? wordsOf(bare.slice(0, subtitleAt)) : whole, series: wordsOf(series) }
}

/** `j austen` finds Jane Austen, `jk rowling` finds Joanne Kathleen Rowling, and `j k rowling` finds JK Rowling. */
export function initialsOf(name: string): string[] {
  const spaced = inSpokenOrder(name).replace(/\b[A-Z]{2,3}\b/g, (letters) => [...letters].join(' '))
  const given = wordsOf(spaced)
    .flatMap(({ parts }) => parts)
    .slice(0, -1)
  const letters = given.flatMap((part) => /^\p{L}/u.exec(part) ?? [])
  return letters.length > 1 ? [...letters, cut(letters.join(''))] : letters
}
