import type { BookInput } from '../book.js'
import type { Note } from './notes.js'

export interface Report {
  added: number
  /** Each of these rows has a note with its reason. */
  skipped: number
  /** Those about the whole file first, and then by row. */
  notes: Note[]
  firstBooks: BookInput[]
}

/** Of each group, on a page. */
export const LINES_SHOWN = 20

export type Translate = (key: string, values?: object) => string

/** Like notes under one heading, with the first `limit` of each group in words. */
export function groupsOf(notes: Note[], t: Translate, limit = Infinity) {
  const groups = new Map<string, Note[]>()
  for (const note of notes) {
    const name = note.key.startsWith('import.file.') ? 'import.file' : note.key
    if (!groups.has(name)) groups.set(name, [])
    groups.get(name)?.push(note)
  }
  return [...groups].map(([name, members]) => ({
    heading: t(name.replace('import.', 'import.groups.'), { count: members.length }),
    lines: members.slice(0, limit).map((note) => t(note.key, note)),
    further: Math.max(members.length - limit, 0),
  }))
}

/** The whole report, as the command line prints it and the browser downloads it. */
export function reportText({ added, skipped, notes }: Report, t: Translate, dryRun = false): string {
  const groups = groupsOf(notes, t).map(({ heading, lines }) => [heading, ...lines].join('\n  '))
  return [...groups, t(dryRun ? 'import.wouldBe' : 'import.result', { added, skipped })].join('\n\n')
}
