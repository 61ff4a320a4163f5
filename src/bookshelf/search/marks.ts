import { choicesFor, typedWordsOf } from './query.js'
import { PART, runTogether, significant, WORD, wordsOf } from './words.js'

export interface Piece {
  text: string
  isMatch: boolean
}

/** The text in pieces, for a view to print with its own `<mark>`. So a title never becomes markup. */
export function marked(text: string, q: string): Piece[] {
  if (!q) return [{ text, isMatch: false }]
  const typed = typedWordsOf(q)
  const entries = typed.flatMap(choicesFor).flat()
  const starts = significant(typed)
    .flatMap(choicesFor)
    .flat()
    .filter((entry) => entry.endsWith('*'))
    .map((entry) => entry.slice(0, -1))
  function isMatch(piece: string): boolean {
    const form = runTogether(wordsOf(piece))
    return (
      entries.includes(form) || entries.includes(`${form}*`) || starts.some((start) => form.startsWith(start))
    )
  }

  const pieces: Piece[] = []
  let done = 0
  function mark(piece: string, at: number): void {
    pieces.push({ text: text.slice(done, at), isMatch: false }, { text: piece, isMatch: true })
    done = at + piece.length
  }
  for (const { 0: word, index } of text.matchAll(WORD)) {
    if (isMatch(word)) mark(word, index)
    else for (const part of word.matchAll(PART)) if (isMatch(part[0])) mark(part[0], index + part.index)
  }
  return [...pieces, { text: text.slice(done), isMatch: false }]
}
