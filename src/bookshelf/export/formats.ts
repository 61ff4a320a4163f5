import type { Format } from 'front-command'
import type { Catalogue } from './catalogue.js'
import { toCsv } from './csv.js'

export const csvFormat: Format = {
  type: 'text/csv',
  render: ({ batches }: Catalogue, context) => context.file(toCsv(batches), { name: 'bookshelf.csv' }),
}

export const pdfFormat: Format = {
  type: 'application/pdf',
  async render(catalogue: Catalogue, context) {
    // PDFKit and its font are large, and most processes never need them.
    const { toPdf } = await import('./pdf.js')
    return context.file(
      toPdf(catalogue, (key, values) => context.t(key, values), context.locale),
      { name: 'bookshelf.pdf' },
    )
  },
}
