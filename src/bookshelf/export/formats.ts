import type { Format } from 'front-command'
import type { Catalogue } from './catalogue.js'
import { toCsv } from './csv.js'

/** So many books take a while to send, and a reader that stops keeps their download open. */
const isLong = ({ total }: Catalogue) => total > 2000

export const csvFormat: Format = {
  type: 'text/csv',
  render(catalogue: Catalogue, context) {
    const csv = () => toCsv(catalogue.batches)
    const content = isLong(catalogue) ? context.services.slots.longExport.stream(csv) : csv()
    return context.file(content, { name: 'bookshelf.csv' })
  },
}

export const pdfFormat: Format = {
  type: 'application/pdf',
  async render(catalogue: Catalogue, context) {
    // PDFKit and its font are large, and most processes never need them.
    const { toPdf } = await import('./pdf.js')
    const slots = context.services.slots[isLong(catalogue) ? 'longExport' : 'shortPdf']
    const content = slots.stream(() =>
      toPdf(catalogue, (key, values) => context.t(key, values), context.locale),
    )
    return context.file(content, { name: 'bookshelf.pdf' })
  },
}
