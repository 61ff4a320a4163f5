/** Something to tell about a file. `key` names a message in `locales/`, and the rest fills it in. */
export interface Note {
  key: `import.${'file' | 'header' | 'skipped' | 'doubtful'}.${string}`
  row?: number
  value?: string
  count?: number
  field?: string
  /** The row that this one repeats. */
  earlier?: number
  /** The column that is offered for `field`, counted from 1, and its heading. */
  column?: number
  heading?: string
  /** A sheet that could be chosen. */
  sheet?: string
}

/** The file cannot be imported, and nothing was. */
export class ImportError extends Error {
  constructor(readonly notes: Note[]) {
    super(notes.map(({ key }) => key).join(', '))
  }
}

/** A cell as a message quotes it: short, and safe to print in a terminal. */
export function quoted(cell: string): string {
  const text = cell
    .trim()
    .slice(0, 200)
    .replace(/\p{Cc}/gu, ' ')
    .trim()
  return text.length > 60 ? `${text.slice(0, 60).toWellFormed()}…` : text
}

export const listOf = (cells: string[]) => cells.map(quoted).filter(Boolean).slice(0, 100).join(', ')
