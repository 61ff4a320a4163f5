import { distance } from 'fastest-levenshtein'
import { nearestName } from '../../core/base/front-error.js'

/**
 * The known name that this one is most likely a slip for. It is stricter than a suggestion, because it is the only
 * evidence where an unknown name would be legal.
 */
export function nearMiss(name: string, known: Iterable<string>): string | undefined {
  for (const other of known) {
    if (other !== name && isSlip(name.toLowerCase(), other.toLowerCase())) return other
  }
}

/** What to offer for a name that is known to be wrong. */
export function suggestionFor(name: string, known: Iterable<string>): string | undefined {
  // Any name of two letters is within two edits of any other, so they must have most letters in common.
  const isAkin = (other: string) =>
    [...other].filter((letter) => name.includes(letter)).length * 2 > other.length
  const others = [...known].filter((other) => other !== name)
  return nearMiss(name, others) ?? nearestName(name, others.filter(isAkin))
}

function isSlip(a: string, b: string): boolean {
  if (a === b) return true
  const length = Math.max(a.length, b.length)
  if (length < 3 || Math.abs(a.length - b.length) > 1) return false
  // `line1` and `line2` are two names.
  if (a.replace(/\d/g, '') === b.replace(/\d/g, '')) return false
  const edits = distance(a, b)
  // Among short words, one other letter makes another word: `size` and `site`.
  if (edits === 1) return a.length === b.length ? length >= 6 : length >= 4
  return edits === 2 && hasSwappedLetters(a, b)
}

function hasSwappedLetters(a: string, b: string): boolean {
  let at = 0
  while (a[at] === b[at]) at++
  return a.slice(0, at) + a.charAt(at + 1) + a.charAt(at) + a.slice(at + 2) === b
}
