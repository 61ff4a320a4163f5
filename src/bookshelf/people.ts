/** Finds the people in a book's `author`. Their keys are stored, so a change here needs a migration. */
import { fold } from './keys.js'

/** "y" and "e" count only between full names, because of José Ortega y Gasset. */
const BETWEEN_PEOPLE = /[;&|/]| (?:and|with|und|et) | (?<=\S \S+ )[ye] (?=[^\s,]+ \S)/
/** No part of a name: a role in brackets, years of life, or a suffix. */
const ADDITION = /\([^()]*\)|\b\d{4}-(\d{4})?|\b(Jr|Sr|II|III|Ph\.?D|et al)\b\.?/g
const PARTICLE = /^(d[aeiou]|d[ao]s|de[lnr]|della|l[ae]|v[ao]n|ten|ter|y|st\.?)$/i
const INITIALS = /^(\p{Lu}\.-?)*\p{Lu}\.?$/u

/** The names are pieces of the text, as they stand there. */
export interface People {
  likely: string[]
  /** The other way to read a comma: "Wilson, Robert Anton" is one person, and "Homer, Robert Fagles" is two. */
  possible: string[]
}

export function peopleIn(author: string): People {
  const people: People = { likely: [], possible: [] }
  for (const { likely, possible } of author.split(BETWEEN_PEOPLE).map(peopleAroundCommas)) {
    people.likely.push(...likely)
    people.possible.push(...possible)
  }
  return people
}

function peopleAroundCommas(text: string): People {
  const pieces: string[] = []
  for (const piece of text.split(/,(?![^(]*\))/)) {
    if (wordsIn(piece).length > 0) pieces.push(piece)
    else if (pieces.length > 0 && piece.trim()) pieces.push(`${pieces.pop()},${piece}`)
  }
  const singles = pieces.map((piece) => piece.trim())
  if (pieces.length % 2 === 1) return { likely: singles, possible: [] }

  const pairs = pieces.flatMap((piece, at) => (at % 2 === 0 ? [[piece, pieces[at + 1] ?? ''] as const] : []))
  const joined = pairs.map((pair) => pair.join(',').trim())
  if (!pairs.every(isSurnameFirst)) return { likely: singles, possible: pairs.length === 1 ? joined : [] }
  return { likely: joined, possible: singles.some(mayBeFullName) ? singles : [] }
}

function isSurnameFirst([before, after]: readonly [string, string]): boolean {
  if (wordsIn(before).some((word) => INITIALS.test(word)) && mayBeFullName(before)) return false
  return !mayBeFullName(before) || !mayBeFullName(after)
}

/** "Ursula K.", "Miguel de" and "Le Guin" are only halves of names. */
function mayBeFullName(text: string): boolean {
  const words = wordsIn(text)
  const last = words.at(-1) ?? ''
  if (INITIALS.test(last) || PARTICLE.test(last)) return false
  return words.filter((word) => !PARTICLE.test(word)).length > 1
}

const wordsIn = (text: string): string[] => text.replace(ADDITION, ' ').match(/[^\s,]+/g) ?? []

/** One person's name, the surname last: "Jane Austen" for "Austen, Jane" and for "AUSTEN Jane". */
export function inSpokenOrder(name: string): string {
  const bare = name.replace(ADDITION, ' ').trim()
  const [, surname, given] = /^([^,]+),(.*)$/.exec(bare) ?? /^(\p{Lu}{4,}) (.*\p{Ll}.*)$/u.exec(bare) ?? []
  // In Chinese, Japanese and Korean the surname is spoken first.
  return surname && !/[\p{sc=Han}\p{sc=Hangul}]/u.test(surname) ? `${given} ${surname}` : bare
}

/** The same for "Tolkien, J. R. R." and "JRR Tolkien". */
export function personKeyOf(name: string): string {
  return fold(inSpokenOrder(name)).replace(/[^\p{L}\p{N}\p{M}]/gu, '')
}

export type Byline = { text: string; isName: boolean }[]

/** Cuts the text at the names of the first reading, and what is left of it at those of the next. */
export function bylineOf(text: string, [names, ...otherReadings]: string[][]): Byline {
  if (!names) return [{ text, isName: false }]
  const byline: Byline = []
  let rest = text
  for (const name of names) {
    const at = rest.indexOf(name)
    if (at < 0) continue
    byline.push(...bylineOf(rest.slice(0, at), otherReadings), { text: name, isName: true })
    rest = rest.slice(at + name.length)
  }
  return [...byline, ...bylineOf(rest, otherReadings)]
}
