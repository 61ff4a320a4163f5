import { parse } from 'csv-parse/sync'
import { fold } from '../keys.js'
import { ImportError } from './notes.js'

/** The headings of each field, the most wanted first, as `headingOf` spells them. */
const HEADINGS = {
  title: ['title', 'booktitle', 'titulo', 'originaltitle'],
  author: ['author', 'authors', 'autor', 'autores', 'authorname'],
  price: ['price', 'precio', 'priceeur', 'priceusd', 'pricegbp'],
  year: [
    'year',
    'originalpublicationyear',
    'publicationyear',
    'yearpublished',
    'published',
    'ano',
    'anodepublicacion',
  ],
  isbn: ['isbn', 'isbn10', 'isbn13', 'isbnnumber'],
}
const LINES_SEARCHED = 100
/** For the header and the rows alike: a quote may stray inside a cell, or follow a space. */
export const QUOTING = { relax_quotes: true, ltrim: true }

export interface Header {
  /** Where its line starts in the text, and its number. */
  offset: number
  row: number
  delimiter: string
  cells: string[]
  /** For each field, the columns that may hold it, in the order of `HEADINGS`. */
  columns: Record<keyof typeof HEADINGS, number[]>
}

/** `Price (€)`, `PRICE` and `price_` are one heading. */
const headingOf = (cell: string) => fold(cell).replace(/\(.*\)|[^a-z\d]/g, '')

/** The first line that names a title and an author, under any of the delimiters. */
export function findHeader(text: string): Header {
  if (text.trim() === '') throw new ImportError([{ key: 'import.empty' }])
  let row = 0
  for (const { 0: line, index: offset } of text.matchAll(/[^\r\n]*(\r\n?|\n|$)/g)) {
    if (++row > LINES_SEARCHED) break
    for (const delimiter of [',', ';', '\t']) {
      const cells = cellsOf(line.slice(0, 10_000), delimiter)
      const headings = cells.map(headingOf)
      const found = Object.entries(HEADINGS).map(([field, names]) => [
        field,
        names.map((name) => headings.indexOf(name)).filter((at) => at >= 0),
      ])
      const columns = Object.fromEntries(found) as Header['columns']
      if (columns.title.length > 0 && columns.author.length > 0) {
        return { offset, row, delimiter, cells, columns }
      }
    }
  }
  throw new ImportError([{ key: 'import.noHeader', row: 1 }])
}

/** The headings of the columns that fill no field, so that a misspelt one shows in the report. */
export function unreadHeadings({ cells, columns }: Header): string[] {
  const read = Object.values(columns).flat()
  return cells.filter((cell, column) => cell.trim() !== '' && !read.includes(column))
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return parse(line, { ...QUOTING, delimiter })[0] ?? []
  } catch {
    // A heading above the table may hold a stray quote.
    return []
  }
}
