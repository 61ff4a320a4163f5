import type { Format } from 'front-command'
import type { Book } from '../book.js'
import { toCsv } from './csv.js'

/** The model that ExportCommand forwards. */
export interface Catalogue {
  total: number
  batches: AsyncIterable<Book[]>
}

export const csvFormat: Format = {
  type: 'text/csv',
  render: ({ batches }: Catalogue, context) => context.file(toCsv(batches), { name: 'bookshelf.csv' }),
}

export const pdfFormat: Format = {
  type: 'application/pdf',
  async render({ batches, total }: Catalogue, context) {
    // PDFKit and its font are large, and most processes never need them.
    const { toPdf } = await import('./pdf.js')
    return context.file(
      toPdf(batches, total, (key, values) => context.t(key, values), context.locale),
      { name: 'bookshelf.pdf' },
    )
  },
}
