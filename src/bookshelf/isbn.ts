export function plainIsbn(text: string): string {
  return text.replace(/[\s\p{Pd}]/gu, '').toUpperCase()
}

function weightedSum(digits: string, weightAt: (index: number) => number): number {
  let sum = 0
  for (let at = 0; at < digits.length; at++) {
    sum += (digits[at] === 'X' ? 10 : Number(digits[at])) * weightAt(at)
  }
  return sum
}

const weightOf10 = (index: number) => 10 - index
const weightOf13 = (index: number) => (index % 2 === 0 ? 1 : 3)

/** An ISBN-10 or ISBN-13, without hyphens, whose check digit is right. */
export function isIsbn(text: string): boolean {
  if (/^\d{9}[\dX]$/.test(text)) return weightedSum(text, weightOf10) % 11 === 0
  return /^97[89]\d{10}$/.test(text) && weightedSum(text, weightOf13) % 10 === 0
}

/** A spreadsheet drops leading zeros. They are put back only where the check digit then agrees. */
export function withLostZeros(text: string): string | undefined {
  const padded = text.padStart(10, '0')
  return text.length >= 7 && isIsbn(padded) ? padded : undefined
}

/** The two forms of one ISBN give the same text here. */
export function isbn13Of(isbn: string): string {
  if (isbn.length === 13) return isbn
  const start = `978${isbn.slice(0, 9)}`
  return start + ((10 - (weightedSum(start, weightOf13) % 10)) % 10)
}
