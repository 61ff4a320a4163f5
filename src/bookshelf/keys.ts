/** The stored keys of a book. Changing `fold` or `identityOf` needs a migration that computes them anew. */
import { createHash } from 'node:crypto'
import type { BookInput } from './book.js'
import { isbn13Of } from './isbn.js'

/** Letters that Unicode does not take apart into a base and an accent, and quotes as a keyboard types them. */
const PLAIN: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  ł: 'l',
  ı: 'i',
  ς: 'σ',
  '‘': "'",
  '’': "'",
  '“': '"',
  '”': '"',
}
const SPECIAL = new RegExp(`[${Object.keys(PLAIN).join('')}]`, 'g')

/** Text as it is searched and sorted: without case and accents. */
export function fold(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.toLowerCase().replace(/ {2,}/g, ' ')
  const bare = text
    .toLowerCase()
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
  return bare.replace(SPECIAL, (letter) => PLAIN[letter] ?? letter).replace(/\s+/g, ' ')
}

/** What tells two books of one title apart where they have no author. */
export function editionOf({ isbn, year }: Pick<BookInput, 'isbn' | 'year'>): string {
  return isbn ? isbn13Of(isbn) : String(year ?? '')
}

/** Two books are the same if title and author are, letter case and spacing aside. */
export function identityOf(title: string, author: string): string {
  const spelled = [title, author].map((text) => text.normalize('NFC').toLowerCase().replace(/\s+/g, ' '))
  return createHash('sha256').update(spelled.join('\n')).digest('base64url').slice(0, 22)
}
