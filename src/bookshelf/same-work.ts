/** What an import takes for a book that the shelf has already: the same title by the same people, however written. */
import type { Book } from './book.js'
import { identityOf } from './keys.js'
import { peopleIn, personKeyOf } from './people.js'

type Work = Pick<Book, 'title' | 'author'>

/** A query takes only so many values. */
const MAX_PEOPLE = 20

const keyOf = (title: string, person = '') =>
  identityOf(title.replace(/[‘’]/g, "'").replace(/[“”]/g, '"'), personKeyOf(person))

/** The title and the first author. It is stored, so a change needs a migration. */
export function workKeyOf({ title, author }: Work): string {
  return keyOf(title, peopleIn(author).likely[0])
}

/** The keys that the same work may have been stored under, since lists name people in any order. Its own is first. */
export function possibleWorkKeysOf({ title, author }: Work): string[] {
  const { likely, possible } = peopleIn(author)
  const people = [...likely, ...possible].slice(0, MAX_PEOPLE)
  return people.length > 0 ? people.map((person) => keyOf(title, person)) : [keyOf(title)]
}

/** Whether the list names each of the author's people. */
export function isWithin(author: string, list: string): boolean {
  const { likely, possible } = peopleIn(list)
  const keys = [...likely, ...possible].map(personKeyOf)
  return peopleIn(author).likely.every((person) => keys.includes(personKeyOf(person)))
}
