/** What the index holds for a book. It is stored, so a change needs a migration. */
import type { Book } from '../book.js'
import { isbn13Of } from '../isbn.js'
import { inSpokenOrder, peopleIn, personKeyOf } from '../people.js'
import { inDigits } from './numbers.js'
import { cut, formsOf, runTogether, significant, type Word, wordsOf } from './words.js'

/** Entries that stand for more than a word. Their first signs keep them apart from all that can be typed. */
export const ENTRY = {
  title: (words: Word[]) => `=${cut(runTogether(significant(words)))}`,
  person: (name: string) => `@${cut(personKeyOf(name))}`,
  possiblePerson: (name: string) => `@@${cut(personKeyOf(name))}`,
  isbn: (isbn: string) => `#${isbn13Of(isbn)}`,
}

export function indexedWordsOf({ title, author, isbn }: Pick<Book, 'title' | 'author' | 'isbn'>): string {
  const entries = formsOf(wordsOf(author))
  for (const spelling of new Set([title, inDigits(title)])) {
    entries.push(...formsOf(wordsOf(spelling)))
    for (const words of new Set(Object.values(titlesOf(spelling)))) {
      if (words.length > 0) entries.push(ENTRY.title(words))
    }
  }
  const { likely, possible } = peopleIn(author)
  for (const name of likely) entries.push(ENTRY.person(name), ...initialsOf(name))
  for (const name of possible) entries.push(ENTRY.possiblePerson(name))
  if (isbn) entries.push(ENTRY.isbn(isbn))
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
  const letters: string[] = []
  for (const { parts } of wordsOf(spaced)) for (const [letter = ''] of parts) letters.push(letter)
  const given = letters.slice(0, -1)
  return given.length > 1 ? [...given, cut(given.join(''))] : given
}
