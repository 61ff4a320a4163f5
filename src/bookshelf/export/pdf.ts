import { createRequire } from 'node:module'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { type Font, openSync } from 'fontkit'
import PDFDocument from 'pdfkit'
import type { Catalogue } from './catalogue.js'

type Translate = (key: string, values?: object) => string

const FONT = createRequire(import.meta.url).resolve('dejavu-fonts-ttf/ttf/DejaVuSans.ttf')
const font = openSync(FONT) as Font
/** The font has these, but PDFKit would set their words from left to right. */
const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Nko}]/u
const MARGIN = 56
const TURN_MS = 5

/** A list of books, sent on as its pages fill. */
export async function* toPdf(
  { batches, total, terms, sort }: Catalogue,
  t: Translate,
  locale: string,
): AsyncGenerator<Uint8Array> {
  const pdf = new PDFDocument({
    size: 'A4',
    margin: MARGIN,
    font: FONT,
    lang: locale,
    info: { Title: t('site.name') },
  })
  const price = new Intl.NumberFormat(locale, { minimumFractionDigits: 2 })
  let pages = 1
  pdf.on('pageAdded', () => {
    // A page may begin in the middle of an entry, which must go on where it was.
    const { x, y } = pdf
    pdf.text(String(++pages), pdf.page.width / 2, pdf.page.height - MARGIN / 1.5, { lineBreak: false })
    Object.assign(pdf, { x, y })
  })
  pdf.fontSize(22).text(t('site.name'))
  pdf
    .fontSize(10)
    .fillColor('#555')
    .text(t('export.summary', { total, sort, now: new Date() }))
  for (const [name, text] of Object.entries(terms)) {
    if (text) pdf.text(printable(t(`export.filter.${name}`, { text })))
  }
  pdf.moveDown(1.5)

  let turnEndsAt = 0
  for await (const books of batches) {
    for (const book of books) {
      const [title, author] = [printable(book.title), printable(book.author)]
      const details = [
        author || null,
        book.year !== null && book.year < 0 ? t('book.yearBefore', { year: String(-book.year) }) : book.year,
        book.isbn && `ISBN ${book.isbn}`,
        book.price === null ? null : price.format(book.price),
      ]
      if (pdf.y > pdf.page.height - MARGIN - 40) pdf.addPage()
      pdf.fontSize(10.5).fillColor('#000').text(title)
      pdf
        .fontSize(8.5)
        .fillColor('#555')
        .text(details.filter((detail) => detail !== null).join('  ·  '))
      if (title + author !== (book.title + book.author).normalize('NFC')) {
        pdf.fillColor('#9a3412').text(t('export.missingScript'))
      }
      pdf.moveDown(0.7)
      // Setting type is slow enough to hold up other requests.
      if (performance.now() < turnEndsAt) continue
      await nextTurn()
      turnEndsAt = performance.now() + TURN_MS
    }
    forgetLayouts(pdf)
    for (let chunk; (chunk = pdf.read() as Buffer | null);) yield chunk
  }
  pdf.end()
  yield* pdf as AsyncIterable<Buffer>
}

/**
 * PDFKit keeps the layout of every word that it has set, 12 MB for a thousand books. Its option to keep none makes it
 * four times slower, so this empties the private cache.
 */
function forgetLayouts(pdf: PDFKit.PDFDocument): void {
  const { _font } = pdf as unknown as { _font: { layoutCache: object } }
  _font.layoutCache = Object.create(null) as object
}

function printable(text: string): string {
  const isSet = (character: string) =>
    font.hasGlyphForCodePoint(character.codePointAt(0) ?? 0) && !RIGHT_TO_LEFT.test(character)
  return text.normalize('NFC').replace(/[^ -~]/gu, (character) => (isSet(character) ? character : '□'))
}
