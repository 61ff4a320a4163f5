import { setImmediate as nextTurn } from 'node:timers/promises'
import type { BookInput } from '../book.js'
import type { Note } from './notes.js'

/** Of each group, on a page. */
const LINES_SHOWN = 20
const FIRST_NOTES = 1000
/** A file may have millions of rows. Past so many notes a row is named by its number, and then it is only counted. */
const MAX_WORDED = 100_000
const MAX_RANGES = 1_000_000
const LINES_AT_A_TIME = 2000

export type Translate = (key: string, values?: object) => string

interface Group {
  count: number
  notes: Note[]
}

/** What a page shows of a report. It is plain data, so that it can be kept. */
export interface Summary {
  added: number
  skipped: number
  groups: [name: string, group: Group][]
}

/** Each row of a file that is not empty counts in exactly one of `added`, `skipped` and `headerRows`. */
export class Report {
  added = 0
  /** Each of these rows has a note with its reason. */
  skipped = 0
  /** The header, its repeats, and lines above it that are no books. */
  headerRows = 0
  noteCount = 0
  readonly firstBooks: BookInput[] = []
  /** Those about the whole file first, and then by row. */
  firstNotes: Note[] = []
  #groups = new Map<string, Group & { ranges: { from: number; to: number }[] }>()
  #rangeCount = 0

  note(note: Note): void {
    const group = this.#groups.get(note.key) ?? { count: 0, notes: [], ranges: [] }
    if (group.count++ === 0) this.#groups.set(note.key, group)
    if (++this.noteCount <= FIRST_NOTES) this.firstNotes.push(note)
    const { row = 0 } = note
    const range = group.ranges.at(-1)
    if (this.noteCount <= MAX_WORDED || group.count <= LINES_SHOWN) group.notes.push(note)
    else if (range?.to === row - 1) range.to = row
    else if (++this.#rangeCount <= MAX_RANGES) group.ranges.push({ from: row, to: row })
  }

  /** These are known last, and told first. */
  noteAboutFile(notes: Note[]): void {
    if (notes.length === 0) return
    this.noteCount += notes.length
    this.firstNotes = [...notes, ...this.firstNotes].slice(0, FIRST_NOTES)
    this.#groups = new Map([['import.file', { count: notes.length, notes, ranges: [] }], ...this.#groups])
  }

  get summary(): Summary {
    const groups = [...this.#groups].map(([name, { count, notes }]): [string, Group] => [
      name,
      { count, notes: notes.slice(0, LINES_SHOWN) },
    ])
    return { added: this.added, skipped: this.skipped, groups }
  }

  /** The whole report, as the command line prints it and the browser downloads it. */
  async *text(t: Translate, isDryRun = false): AsyncGenerator<string> {
    for (const [name, { count, notes, ranges }] of this.#groups) {
      yield `${headingOf(name, count, t)}\n`
      yield* inPieces(notes, (some) => some.map((note) => `  ${t(note.key, note)}\n`).join(''))
      yield* inPieces(ranges, (some) => {
        const value = some.map(({ from, to }) => (from === to ? from : `${from}–${to}`)).join(', ')
        return `  ${t('import.furtherRows', { value })}\n`
      })
      const unnamed = ranges.reduce((left, { from, to }) => left - (to - from + 1), count - notes.length)
      yield unnamed > 0 ? `  ${t('import.unnamedRows', { count: unnamed })}\n\n` : '\n'
    }
    const { added, skipped } = this
    yield `${t(isDryRun ? 'import.wouldBe' : 'import.result', { added, skipped })}\n`
  }
}

async function* inPieces<Item>(items: Item[], textOf: (some: Item[]) => string): AsyncGenerator<string> {
  for (let at = 0; at < items.length; at += LINES_AT_A_TIME) {
    yield textOf(items.slice(at, at + LINES_AT_A_TIME))
    await nextTurn()
  }
}

const headingOf = (name: string, count: number, t: Translate) =>
  t(name.replace('import.', 'import.groups.'), { count })

/** The model of a page: like notes under one heading, with the first of each group in words. */
export function inWords(
  { added, skipped, groups }: Summary,
  t: Translate,
  isShown: (note: Note) => boolean = () => true,
) {
  return {
    added,
    skipped,
    groups: groups.map(([name, { count, notes }]) => ({
      heading: headingOf(name, count, t),
      lines: notes.filter(isShown).map((note) => t(note.key, note)),
      further: count - notes.length,
    })),
  }
}
