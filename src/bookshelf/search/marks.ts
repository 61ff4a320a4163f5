import { choicesFor, typedWordsOf } from './query.js'
import { isPlainWord, PART, runTogether, significant, WORD, wordsOf } from './words.js'

export interface Piece {
  text: string
  isMatch: boolean
}

/** A page marks some forty texts with one query. */
let latest = { q: '', isMatch: matcherFor('') }

/** The text in pieces, for a view to print with its own `<mark>`. So a title never becomes markup. */
export function marked(text: string, q: string): Piece[] {
  if (!q) return [{ text, isMatch: false }]
  if (latest.q !== q) latest = { q, isMatch: matcherFor(q) }
  const { isMatch } = latest
  const pieces: Piece[] = []
  let done = 0
  function mark(piece: string, at: number): void {
    pieces.push({ text: text.slice(done, at), isMatch: false }, { text: piece, isMatch: true })
    done = at + piece.length
  }
  for (const [word, at] of occurrences(WORD, text)) {
    if (isMatch(word)) mark(word, at)
    else if (!isPlainWord(word)) {
      for (const [part, within] of occurrences(PART, word)) if (isMatch(part)) mark(part, at + within)
    }
  }
  return [...pieces, { text: text.slice(done), isMatch: false }]
}

function matcherFor(q: string): (piece: string) => boolean {
  const typed = typedWordsOf(q)
  const forms = new Set(typed.flatMap(choicesFor).flat().map(withoutStar))
  const starts = significant(typed)
    .flatMap(choicesFor)
    .flat()
    .filter((entry) => entry.endsWith('*'))
    .map(withoutStar)
  return (piece) => {
    const form = isPlainWord(piece) ? piece.toLowerCase() : runTogether(wordsOf(piece))
    return forms.has(form) || starts.some((start) => form.startsWith(start))
  }
}

function withoutStar(entry: string): string {
  return entry.replace(/\*$/, '')
}

/** As `matchAll`, which would copy the pattern at each call. */
function occurrences(pattern: RegExp, text: string): [piece: string, at: number][] {
  const found: [string, number][] = []
  for (let match; (match = pattern.exec(text));) found.push([match[0], match.index])
  return found
}
