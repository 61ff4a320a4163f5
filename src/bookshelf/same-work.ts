/** What an import takes for a book that the shelf has already: the same title by the same people, however written. */
import type { Book } from './book.js'
import { identityOf } from './keys.js'
import { peopleIn, personKeyOf } from './people.js'

type Work = Pick<Book, 'title' | 'author'>

const keyOf = (title: string, person = '') =>
  identityOf(title.replace(/[‘’]/g, "'").replace(/[“”]/g, '"'), personKeyOf(person))

/** The title and the first author. It is stored, so a change needs a migration. */
export function workKeyOf({ title, author }: Work): string {
  return keyOf(title, peopleIn(author).likely[0])
}

/** The keys that the same work may have been stored under, since lists name their people in any order. */
export function possibleWorkKeysOf({ title, author }: Work): string[] {
  const { likely, possible } = peopleIn(author)
  return likely.length > 0 ? [...likely, ...possible].map((person) => keyOf(title, person)) : [keyOf(title)]
}

/** One list may add a translator to the other. Two different translators make two books. */
export function haveSamePeople(one: Work, other: Work): boolean {
  return isWithin(one.author, other.author) || isWithin(other.author, one.author)
}

function isWithin(author: string, list: string): boolean {
  const { likely, possible } = peopleIn(list)
  const keys = [...likely, ...possible].map(personKeyOf)
  return peopleIn(author).likely.every((person) => keys.includes(personKeyOf(person)))
}
