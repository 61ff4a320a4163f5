/** Finds the people in a book's `author`. Their keys are stored, so a change here needs a migration. */
import { fold } from './keys.js'

const BETWEEN_PEOPLE = /[;|/]/
/** "y" and "e" count only between full names, because of José Ortega y Gasset. */
const AND = /&| (?:and|with|und|et) | (?<=\S \S+ )[ye] (?=[^\s,]+ \S)/
const ORGANISATION =
  /\b(Academy|Association|Bureau|Cent(er|re)|College|Commi(ssion|ttee)|Council|Department|Institute|Ministry|Museum|Office|School|Society) (of|for|on)\b/
/** No part of a name: a role in brackets, years of life, or a suffix. */
const ADDITION = /\([^()]*\)|\b\d{4}-(\d{4})?|\b(Jr|Sr|II|III|Ph\.?D|et al)\b\.?/g
const PARTICLE = /^(d[aeiou]|d[ao]s|de[lnr]|della|l[ae]|v[ao]n|ten|ter|y|st\.?)$/i
/** These are sorted with the surname: Le Guin under L, but de Cervantes under C. */
const SORTED_PARTICLE = /^(d[iu]|del|della|l[ae]|van|st\.?)$/i
/** Common second given names. They tell "TOLKIEN, John Ronald" from "CLAMP, Shirley Kubo". */
const GIVEN_NAMES = new Set(
  `alan albert alexander alexandre andre ann anna anne anthony antoine anton antonio arthur baptiste carlos catherine charles
  christian claire claude david edward elisabeth elizabeth emile ernest francis francisco francois frederick friedrich george
  georges gustave heinrich henri henry jacques james jane jean john jose joseph juan kathleen louis louise luc luis manuel
  marc margaret maria marie mary michael michel miguel patrick paul peter philippe pierre reuel richard robert ronald
  scott thomas wilhelm william wolfgang`.split(/\s+/),
)
const INITIALS = /^(\p{Lu}\.-?)*\p{Lu}\.?$/u

/** The names are pieces of the text, as they stand there. */
export interface People {
  likely: string[]
  /** The other way to read a comma: "Wilson, Robert Anton" is one person, and "Homer, Robert Fagles" is two. */
  possible: string[]
}

export function peopleIn(author: string): People {
  return together(author.split(BETWEEN_PEOPLE).map(peopleAroundAnd))
}

function together(groups: People[]): People {
  const people: People = { likely: [], possible: [] }
  for (const { likely, possible } of groups) {
    people.likely.push(...likely)
    people.possible.push(...possible)
  }
  return people
}

/** "Better Homes and Gardens" and "Department of Health and Human Services" are one, and "Strunk and White" two. */
function peopleAroundAnd(text: string): People {
  const halves = text.split(AND)
  const people = together(halves.map(peopleAroundCommas))
  const [before = '', after = ''] = halves
  if (halves.length !== 2 || text.includes(',') || text.includes(' with ')) return people
  const isOne = ORGANISATION.test(before) || (mayBeFullName(before) && wordsIn(after).length === 1)
  return isOne ? { likely: [text.trim()], possible: people.likely } : people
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
  // A word in capitals is a surname in some catalogues, but before a whole name it is a group or a pen name.
  if (/^\s*\p{Lu}{3,}\s*$/u.test(before) && /\p{Ll}/u.test(after) && mayBeFullName(after)) {
    return GIVEN_NAMES.has(fold(wordsIn(after).at(-1) ?? ''))
  }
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
  return lettersOf(inSpokenOrder(name))
}

export const lettersOf = (text: string) => fold(text).replace(/[^\p{L}\p{N}\p{M}]/gu, '')

/** Sorts by the first person's surname. It is made from the spoken order, so both ways to write a name stand together. */
export function surnameKeyOf(author: string): string {
  const [name] = peopleIn(author).likely
  // Books without an author come last.
  if (name === undefined) return '\u{10ffff}'
  const words = inSpokenOrder(name)
    .split(/[\s,]+|(?<=\.)(?=\p{L}{2})/u)
    .filter(Boolean)
  const hasParticle = words.length > 2 && SORTED_PARTICLE.test(words.at(-2) ?? '')
  const isGroup = AND.test(name) || ORGANISATION.test(name)
  const surname = isGroup ? name : words.slice(hasParticle ? -2 : -1).join('')
  // PostgreSQL cannot index a text of any length.
  return `${lettersOf(surname)} ${personKeyOf(name)}`.slice(0, 100).toWellFormed()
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
