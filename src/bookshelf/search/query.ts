import { plainIsbn, withLostZeros } from '../isbn.js'
import { ENTRY } from './indexed-words.js'
import { significant, type Word, wordsOf } from './words.js'

export interface TypedWord extends Word {
  /** The last word may be only the start of one. */
  mayGoOn: boolean
}

/** Each item must hold. It holds by any one of its choices, and a choice needs all its entries. `*` ends a beginning. */
export type Match = string[][][]

export function typedWordsOf(q: string): TypedWord[] {
  if (q === '') return []
  const isbn = withLostZeros(plainIsbn(q.replace(/^isbn(-?1[03](?=[:\s]))?:?/i, '')))
  if (isbn) return [{ text: q, joined: ENTRY.isbn(isbn), parts: [ENTRY.isbn(isbn)], mayGoOn: false }]
  return wordsOf(q).map(({ text, joined, parts }, at, { length }) => ({
    text,
    joined,
    parts,
    mayGoOn: at === length - 1,
  }))
}

export function choicesFor({ joined, parts, mayGoOn }: TypedWord): string[][] {
  const end = mayGoOn ? '*' : ''
  return parts.length > 1 ? [[joined + end], [...parts.slice(0, -1), parts.at(-1) + end]] : [[joined + end]]
}

/** What a book needs in order to be found at all. */
export const matchFor = (words: TypedWord[]): Match => significant(words).map(choicesFor)

/** Whether the word is among these forms. The index decides in the same way. */
export function isAmong(forms: string[], word: TypedWord): boolean {
  return choicesFor(word).some((entries) => entries.every((entry) => formAmong(forms, entry)))
}

export function formAmong(forms: string[], entry: string): string | undefined {
  if (!entry.endsWith('*')) return forms.includes(entry) ? entry : undefined
  const start = entry.slice(0, -1)
  return forms.find((form) => form.startsWith(start))
}

export const finished = (word: TypedWord): TypedWord => ({ ...word, mayGoOn: false })
