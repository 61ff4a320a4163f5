/** How titles, names and queries become words. Those of books are stored, so a change needs a migration. */
import { fold } from '../keys.js'

/** People type "Catch-22" as `catch22` and as `catch 22`, so a word counts both joined and in its parts. */
export interface Word {
  /** With its punctuation, but without case and accents. */
  text: string
  joined: string
  parts: string[]
}

/** Between spaces, and the punctuation that never joins. The comma in 20,000 does. */
export const WORD = /[^\s,;:/()[\]!?&—–…]+(?:(?<=\d),(?=\d)[^\s,;:/()[\]!?&—–…]+)*/g

/** Scripts without spaces are searched by their single characters. */
const UNSPACED = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]`
/** A number, or letters. C++ and C# keep their signs. */
export const PART = new RegExp(
  String.raw`${UNSPACED}|\p{N}+|(?:(?!${UNSPACED})[\p{L}\p{M}])+(?:\+\+|#)?`,
  'gu',
)

/** Longer words are cut, since PostgreSQL's index has a limit. */
const MAX_LETTERS = 60

/** People add these and leave them out: `the catch 22`, `pride & prejudice`, `beloved by toni morrison`. */
const SMALL_WORDS = new Set('a an and by of the de el la por le par der von di il'.split(' '))

export function wordsOf(text: string): Word[] {
  const plain = /^[ -~]*$/.test(text)
    ? text.toLowerCase()
    : fold(text.replace(/[ʼ´]/g, "'").normalize('NFKC'))
  const words: Word[] = []
  for (const word of plain.replaceAll('&', ' and ').match(WORD) ?? []) {
    if (isPlainWord(word)) {
      words.push({ text: word, joined: word, parts: [word] })
      continue
    }
    const parts = word.match(PART)
    if (parts) words.push({ text: word, joined: cut(parts.join('')), parts: parts.map(cut) })
  }
  return words
}

/** Most words are so. Such a word is its own only part, which saves the costly search for parts. */
export const isPlainWord = (word: string) => word.length <= MAX_LETTERS && /^[a-zA-Z]+$/.test(word)

export function cut(text: string): string {
  return text.length > MAX_LETTERS ? [...text].slice(0, MAX_LETTERS).join('') : text
}

/** Without the small words, unless nothing else is there. */
export function significant<Each extends Word>(words: Each[]): Each[] {
  const large = words.filter(({ joined }) => !SMALL_WORDS.has(joined))
  return large.length > 0 ? large : words
}

export const runTogether = (words: Word[]) => words.reduce((text, { joined }) => text + joined, '')

/** All that finds these words. Single letters in a row count as one word too, as in "J. R. R.". */
export function formsOf(words: Word[]): string[] {
  const forms: string[] = []
  let letters = ''
  for (const { joined, parts } of words) {
    forms.push(joined)
    if (parts.length > 1) forms.push(...parts)
    letters = joined.length <= 2 && /^\p{L}$/u.test(joined) ? letters + joined : ''
    if (letters.length > 1) forms.push(cut(letters))
  }
  return forms
}
