import { inDigits } from './numbers.js'
import { choicesFor, typedWordsOf } from './query.js'
import { isPlainWord, PART, runTogether, significant, WORD, wordsOf } from './words.js'

export interface Piece {
  text: string
  isMatch: boolean
}

/** Splitting at these gives the words or parts at the odd places. */
const [WORDS, PARTS] = [new RegExp(`(${WORD.source})`), new RegExp(`(${PART.source})`, 'u')]

/** A page marks some forty texts with one query. */
let latest = { q: '', isMatch: matcherFor('') }

/** The text in pieces, for a view to print with its own `<mark>`. So a title never becomes markup. */
export function marked(text: string, q: string): Piece[] {
  if (!q) return [{ text, isMatch: false }]
  if (latest.q !== q) latest = { q, isMatch: matcherFor(q) }
  const pieces: Piece[] = []
  mark(text, WORDS, pieces)
  return pieces
}

function mark(text: string, pattern: RegExp, pieces: Piece[]): void {
  text.split(pattern).forEach((piece, at) => {
    const isMatch = at % 2 === 1 && latest.isMatch(piece)
    const last = pieces.at(-1)
    if (at % 2 === 1 && !isMatch && pattern === WORDS && !isPlainWord(piece)) mark(piece, PARTS, pieces)
    else if (last && !last.isMatch && !isMatch) last.text += piece
    else pieces.push({ text: piece, isMatch })
  })
}

function matcherFor(q: string): (piece: string) => boolean {
  const typed = typedWordsOf(q)
  const forms = new Set(typed.flatMap(choicesFor).flat().map(withoutStar))
  const starts = significant(typed)
    .flatMap(choicesFor)
    .flat()
    .filter((entry) => entry.endsWith('*'))
    .map(withoutStar)
  const hasDigits = /\d/.test(q)
  return (piece) => {
    const form = isPlainWord(piece) ? piece.toLowerCase() : runTogether(wordsOf(piece))
    return (
      forms.has(hasDigits ? inDigits(form) : form) ||
      forms.has(form) ||
      starts.some((start) => form.startsWith(start))
    )
  }
}

function withoutStar(entry: string): string {
  return entry.replace(/\*$/, '')
}
