/** Writes one sheet as CSV, with each row on the line of its number. */
import { MAX_CELLS } from '../rows.js'
import { damaged, type Part } from './archive.js'
import { Budget, LIMITS, tooLarge } from './limits.js'
import { type NumberFormat, numberText } from './numbers.js'
import { isText, TextBuffer, unescaped } from './texts.js'
import { type Reading, readXml } from './xml.js'

/** What the cells of all sheets refer to. */
export interface Shared {
  textAt(index: number): string | undefined
  formats: NumberFormat[]
  countsFrom1904: boolean
}

/** One cell over several rows. Only the first of them has the value. */
export interface MergedCell {
  column: number
  firstRow: number
  lastRow: number
}

interface Options extends Reading {
  /** Later rows are not read. */
  lastRow?: number
  /** Their values are repeated in each row that has something of its own. */
  repeat?: MergedCell[]
  /** For the characters of the cells. */
  expanded?: Budget
}

export async function readSheet(
  part: Part,
  shared: Shared,
  { lastRow = Infinity, repeat = [], expanded = new Budget(LIMITS.textBytes), ...reading }: Options,
): Promise<{ csv: Buffer; merged: MergedCell[] }> {
  const csv = new TextBuffer()
  const merged: MergedCell[] = []
  const repeater = new Repeater(repeat, expanded)
  let cells: string[] = []
  let cell = { type: '', style: 0, value: '' }
  let [row, column, writtenRows] = [0, -1, 0]

  function beginRow(number: number): void {
    if (!Number.isInteger(number) || number <= row) throw damaged()
    if (number > LIMITS.rows) throw tooLarge()
    ;[row, column, cells] = [number, -1, []]
  }

  function addToCell(text: string): void {
    if ((cell.value += text).length > LIMITS.tokenLength) throw tooLarge()
  }

  function endCell(): void {
    if (column >= MAX_CELLS || row > lastRow) return
    const text = textOf(cell, shared)
    expanded.spend(text.length)
    if (text) cells[column] = text
  }

  function endRow(): void {
    if (cells.length === 0 || row <= writtenRows) return
    repeater.fill(row, cells)
    expanded.spend(cells.length)
    csv.add(`${'\n'.repeat(row - writtenRows - 1)}${cells.map(inQuotes).join()}\n`)
    writtenRows = row
  }

  await readXml(part, reading, {
    open(name, attribute) {
      if (name === 'c') {
        column = placeOf(attribute('r'))?.column ?? column + 1
        cell = { type: attribute('t') ?? 'n', style: Number(attribute('s') ?? 0), value: '' }
      } else if (name === 'row') {
        beginRow(Number(attribute('r') ?? row + 1))
      } else if (name === 'mergeCell') {
        const [first, last] = (attribute('ref') ?? '').split(':', 2).map(placeOf)
        if (!first || !last || last.row <= first.row || first.column >= MAX_CELLS) return
        merged.push({ column: first.column, firstRow: first.row, lastRow: last.row })
        if (merged.length > LIMITS.mergedCells) throw tooLarge()
      }
    },
    close(name, text, parent) {
      if (name === 'v' || isText(name, parent)) addToCell(text)
      else if (name === 'c') endCell()
      else if (name === 'row') endRow()
    },
    hasEnough: () => row > lastRow,
  })
  return { csv: csv.bytes, merged }
}

function textOf({ type, style, value }: { type: string; style: number; value: string }, shared: Shared) {
  // A formula that was never worked out has no value, and an error is none.
  if (value === '' || type === 'e') return ''
  if (type === 'b') return String(value === '1')
  if (type === 'd') return value.slice(0, 10)
  if (type === 'n' && Number.isFinite(Number(value))) {
    return numberText(Number(value), shared.formats[style], shared.countsFrom1904)
  }
  const text = type === 's' ? shared.textAt(Number(value)) : unescaped(value)
  if (text === undefined) throw damaged()
  return text
}

/** `C7` is in column 2, counted from 0, and in row 7. */
function placeOf(address = ''): { column: number; row: number } | undefined {
  const [, letters, digits] = /^([A-Z]{1,3})(\d+)$/.exec(address) ?? []
  if (!letters) return undefined
  let column = 0
  for (const letter of letters) column = column * 26 + letter.charCodeAt(0) - 64
  return { column: column - 1, row: Number(digits) }
}

const inQuotes = (text: string) => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text)

/** Gives each row the values of the merged cells that reach into it. */
class Repeater {
  /** The next one is last. */
  readonly #waiting: MergedCell[]
  readonly #byColumn = new Map<number, { text: string; lastRow: number }>()

  constructor(
    merged: MergedCell[],
    private readonly expanded: Budget,
  ) {
    this.#waiting = merged.toSorted((one, other) => other.firstRow - one.firstRow)
  }

  fill(row: number, cells: string[]): void {
    for (let next = this.#waiting.at(-1); next && next.firstRow <= row; next = this.#waiting.at(-1)) {
      this.#waiting.pop()
      const text = next.firstRow === row && cells[next.column]
      if (text) this.#byColumn.set(next.column, { text, lastRow: next.lastRow })
    }
    for (const [column, { text, lastRow }] of this.#byColumn) {
      if (row > lastRow) {
        this.#byColumn.delete(column)
      } else if (cells[column] !== text) {
        this.expanded.spend(text.length)
        cells[column] = text
      }
    }
  }
}
