/**
 * Splits a text into rows and cells. Valid CSV is read as any parser reads it. The libraries let a quotation mark
 * that is never closed swallow the rows after it, and here it is only a character of its cell.
 */
export interface Row {
  /** As a spreadsheet shows it. */
  number: number
  cells: string[]
  /** Where the next row begins in the text. */
  end: number
}

/** No field takes so long a text, and no list has so many columns. With these, no row is costly to read. */
const MAX_CELL_LENGTH = 5000
export const MAX_CELLS = 1000

export function* rowsOf(text: string, delimiter: string): Generator<Row> {
  const opening = / *"/y
  const closing = new RegExp(`" *(?=[${delimiter}\r\n]|$)`, 'y')
  const bare = new RegExp(`[^${delimiter}\r\n]*`, 'y')
  const restOfLine = new RegExp(`[${delimiter}]*([^\r\n]*)`, 'y')
  let at = 0

  function matchAt(index: number, pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = index
    return pattern.exec(text)
  }

  function readInQuotes(): string | undefined {
    if (!matchAt(at, opening)) return undefined
    let end = text.indexOf('"', opening.lastIndex)
    while (end >= 0 && text[end + 1] === '"') end = text.indexOf('"', end + 2)
    if (end < 0 || !matchAt(end, closing)) return undefined
    const content = text.slice(opening.lastIndex, end)
    // LibraryThing quotes nothing, so in its files two stray marks may seem to enclose several rows.
    if (delimiter === '\t' && looksLikeRows(content, delimiter)) return undefined
    at = closing.lastIndex
    return shortened(content).replaceAll('""', '"')
  }

  function readBare(pattern: RegExp): string {
    const match = matchAt(at, pattern)
    at = pattern.lastIndex
    return shortened(match?.at(-1) ?? '')
  }

  for (let number = 1; at < text.length; number++) {
    const cells = [readInQuotes() ?? readBare(bare)]
    while (text[at] === delimiter) {
      at++
      cells.push(cells.length < MAX_CELLS ? (readInQuotes() ?? readBare(bare)) : readBare(restOfLine))
    }
    at += text.startsWith('\r\n', at) ? 2 : 1
    yield { number, cells, end: Math.min(at, text.length) }
  }
}

/** It ends in enough dots to be too long for any field, even if all before them is blank. */
const shortened = (cell: string) =>
  cell.length > MAX_CELL_LENGTH ? cell.slice(0, 100).padEnd(MAX_CELL_LENGTH, '.') : cell

export const looksLikeRows = (cell: string, delimiter: string) =>
  /[\r\n]/.test(cell) && cell.includes(delimiter)

export const isFilled = (cell: string) => cell.trim() !== ''

/** A sheet's row ends with its last value, wherever that stands. */
export const fitted = (cells: string[], width: number) =>
  Array.from({ length: width }, (_, column) => cells[column] ?? '')
