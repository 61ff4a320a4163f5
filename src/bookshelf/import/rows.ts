/**
 * Splits a text into rows and cells. Valid CSV is read as any parser reads it. The libraries let a quotation mark
 * that is never closed swallow the rows after it, and here it is only a character of its cell.
 */
export interface Row {
  /** As a spreadsheet shows it. */
  number: number
  cells: string[]
  /** How much of the text is read, from 0 to 1. */
  done: number
}

export function* rowsOf(text: string, delimiter: string): Generator<Row> {
  const inQuotes = new RegExp(` *"([^"]*(?:""[^"]*)*)" *(?=[${delimiter}\r\n]|$)`, 'y')
  const bare = new RegExp(`[^${delimiter}\r\n]*`, 'y')
  let at = 0

  function readCell(): string {
    inQuotes.lastIndex = bare.lastIndex = at
    const content = inQuotes.exec(text)?.[1]
    // LibraryThing quotes nothing, so in its files two stray marks may seem to enclose several rows.
    if (content !== undefined && !(delimiter === '\t' && looksLikeRows(content, delimiter))) {
      at = inQuotes.lastIndex
      return content.replaceAll('""', '"')
    }
    const cell = bare.exec(text)?.[0] ?? ''
    at += cell.length
    return cell
  }

  for (let number = 1; at < text.length; number++) {
    const cells = [readCell()]
    while (text[at] === delimiter) {
      at++
      cells.push(readCell())
    }
    at += text.startsWith('\r\n', at) ? 2 : 1
    yield { number, cells, done: Math.min(at / text.length, 1) }
  }
}

export const looksLikeRows = (cell: string, delimiter: string) =>
  /[\r\n]/.test(cell) && cell.includes(delimiter)

export const isFilled = (cell: string) => cell.trim() !== ''
