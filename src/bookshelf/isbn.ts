export function plainIsbn(text: string): string {
  return text.replace(/[\s\p{Pd}]/gu, '').toUpperCase()
}

/** An ISBN-10 or ISBN-13, without hyphens, whose check digit is right. */
export function isIsbn(text: string): boolean {
  const sum = (weightAt: (index: number) => number) =>
    [...text].reduce(
      (total, digit, index) => total + (digit === 'X' ? 10 : Number(digit)) * weightAt(index),
      0,
    )
  if (/^\d{9}[\dX]$/.test(text)) return sum((index) => 10 - index) % 11 === 0
  return /^97[89]\d{10}$/.test(text) && sum((index) => (index % 2 === 0 ? 1 : 3)) % 10 === 0
}

/** The two forms of one ISBN give the same text here. */
export function isbn13Of(isbn: string): string {
  if (isbn.length === 13) return isbn
  const start = `978${isbn.slice(0, 9)}`
  return [...'0123456789'].map((digit) => start + digit).find(isIsbn) ?? isbn
}
