import type { Database } from '../database/database.js'
import type { Choices } from './choices.js'
import { encodingsFor } from './encodings.js'
import { formatOf } from './formats.js'
import { columnsUnder, FIELDS } from './headings.js'
import { importBooks } from './import-books.js'
import { ImportError, quoted } from './notes.js'
import { inWords, type Translate } from './report.js'
import { openTable } from './table.js'

/** What the preview page shows: the choices that a file offers, and what an import with these would do. */
export async function previewOf(
  database: Database,
  bytes: Buffer,
  options: Choices & { signal: AbortSignal },
  t: Translate,
) {
  let encodings, fields
  try {
    if (formatOf(bytes) === 'text') encodings = encodingOptions(bytes, t)
    const table = await openTable(bytes, options, options.signal)
    fields = fieldsFor(table.header.headings, t)
    const { summary, firstBooks } = await importBooks(database, table, { ...options, dryRun: true })
    const { groups, ...counts } = inWords(summary, t)
    return { encodings, fields, report: { ...counts, firstBooks }, groups }
  } catch (error) {
    if (!(error instanceof ImportError)) throw error
    // The samples are in the list of encodings.
    const isAboutEncoding = (key: string) => key === 'import.file.unknownEncoding'
    return {
      encodings,
      fields,
      problems: error.notes.map((note) =>
        t(isAboutEncoding(note.key) ? 'import.chooseEncoding' : note.key, note),
      ),
    }
  }
}

function encodingOptions(bytes: Buffer, t: Translate) {
  const offered = encodingsFor(bytes).map(({ encoding, sample }) => ({
    value: encoding,
    label: sample ? `${encoding}: ${sample}` : encoding,
  }))
  return [{ value: '', label: t('import.automatic') }, ...offered]
}

function fieldsFor(headings: string[], t: Translate) {
  const known = columnsUnder(headings)
  const columns = headings.map((heading, index) => ({
    value: index + 1,
    label: `${index + 1}. ${quoted(heading)}`,
  }))
  return FIELDS.map((field) => {
    const found = known[field].map((column) => quoted(headings[column] ?? '')).join(', ')
    const automatic = { value: '', label: found || t('import.notFound') }
    const none = field === 'title' ? [] : [{ value: 'none', label: t('import.none') }]
    return {
      name: `columns.${field}`,
      label: t(`fields.${field}`),
      options: [automatic, ...columns, ...none],
    }
  })
}
