import type { Database } from '../database/database.js'
import type { Choices } from './choices.js'
import { encodingsFor } from './encodings.js'
import { firstRows } from './header.js'
import { columnsUnder, type Field, FIELDS, PARTS } from './headings.js'
import { importBooks } from './import-books.js'
import { ImportError, listOf, type Note, quoted } from './notes.js'
import { inWords, type Translate } from './report.js'
import { type Source, sourceOf, type Table } from './table.js'

interface Option {
  value: string | number
  label: string
}

/** A select of the preview's form. */
interface Choice {
  name: string
  label: string
  options: Option[]
  chosen?: string | number
}

/** What the preview page shows: the choices that a file offers, and what an import with these would do. */
export async function previewOf(
  database: Database,
  bytes: Buffer,
  options: Choices & { signal: AbortSignal },
  t: Translate,
) {
  const form: Record<'layout' | 'fields' | 'parts', Choice[]> = { layout: [], fields: [], parts: [] }
  try {
    const source = await sourceOf(bytes, options, options.signal)
    form.layout.push(
      source.sheets
        ? { ...sheetChoice(source, t), chosen: options.sheet }
        : { ...encodingChoice(bytes, t), chosen: options.encoding },
    )
    const table = await source.open()
    form.layout.push({ ...headerChoice(table, options, t), chosen: options.headerRow })
    const columnFor = (field: Field) => ({
      ...columnChoice(table, field, t),
      chosen: options.columns?.[field],
    })
    form.fields = FIELDS.map(columnFor)
    form.parts = PARTS.map(columnFor)
    const { summary, firstBooks, firstNotes } = await importBooks(database, table, {
      ...options,
      dryRun: true,
    })
    const isOffer = ({ key }: Note) => key === 'import.file.offer'
    const offers = firstNotes.filter(isOffer).map((note) => ({
      text: t(note.key, note),
      label: t('import.takeOffer', note),
      columns: { ...options.columns, [note.field ?? '']: note.column },
    }))
    const { groups, ...counts } = inWords(summary, t, (note) => !isOffer(note))
    return { ...form, offers, report: { ...counts, firstBooks }, groups }
  } catch (error) {
    if (!(error instanceof ImportError)) throw error
    // The samples are in the list of encodings.
    const isAboutEncoding = (key: string) => key === 'import.file.unknownEncoding'
    return {
      ...form,
      offers: [],
      problems: error.notes.map((note) =>
        t(isAboutEncoding(note.key) ? 'import.chooseEncoding' : note.key, note),
      ),
    }
  }
}

function choiceOf(name: string, automatic: string | undefined, options: Option[], t: Translate): Choice {
  const label = t(`fields.${name.replace('columns.', '')}`)
  return { name, label, options: [{ value: '', label: automatic || t('import.automatic') }, ...options] }
}

function sheetChoice({ sheets = [], likelySheet = '' }: Source, t: Translate): Choice {
  const options = sheets.map(({ name, isHidden }) => ({
    value: name,
    label: isHidden ? t('import.hiddenSheet', { name: quoted(name) }) : quoted(name),
  }))
  return choiceOf('sheet', likelySheet && t('import.found', { value: quoted(likelySheet) }), options, t)
}

function encodingChoice(bytes: Buffer, t: Translate): Choice {
  const options = encodingsFor(bytes).map(({ encoding, sample }) => ({
    value: encoding,
    label: sample ? `${encoding}: ${sample}` : encoding,
  }))
  return choiceOf('encoding', undefined, options, t)
}

function headerChoice({ decoder, header }: Table, { headerRow }: Choices, t: Translate): Choice {
  const options = firstRows(decoder, header.delimiter).map(({ number, cells }) => ({
    value: number,
    label: `${number}. ${quoted(listOf(cells.slice(0, 20).map((cell) => decoder.peek(cell))))}`,
  }))
  const found = !headerRow && options.find(({ value }) => value === header.row)
  return choiceOf('headerRow', found ? t('import.found', { value: found.label }) : undefined, options, t)
}

function columnChoice(table: Table, field: Field, t: Translate): Choice {
  const { headings, row } = table.header
  const columns = headings.map((heading, index) => ({
    value: index + 1,
    label: `${index + 1}. ${quoted(heading)}`,
  }))
  const none = field === 'title' ? [] : [{ value: 'none', label: t('import.none') }]
  const known = columnsUnder(row > 0 ? headings : [])
  const found = listOf(known[field].map((column) => headings[column] ?? ''))
  return choiceOf(`columns.${field}`, found || t('import.notFound'), [...columns, ...none], t)
}
