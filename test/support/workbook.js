import { strToU8, zipSync } from 'fflate'

const XMLNS = 'http://schemas.openxmlformats.org'
const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')

/** A text, a number, a date, or `{ xml }` for what follows the cell's address. */
function cellXml(value) {
  if (value instanceof Date) return `s="1"><v>${value / 86_400_000 + 25_569}</v>`
  if (typeof value === 'number') return `><v>${value.toExponential().toUpperCase()}</v>`
  return value.xml ?? `t="inlineStr"><is><t>${escaped(value)}</t></is>`
}

function sheetXml(rows) {
  const cell = (row) => (value, column) =>
    value === null ? '' : `<c r="${String.fromCharCode(65 + column)}${row}" ${cellXml(value)}</c>`
  const all = rows.map((cells, at) =>
    typeof cells === 'string' ? cells : `<row r="${at + 1}">${cells.map(cell(at + 1)).join('')}</row>`,
  )
  return `<worksheet xmlns="${XMLNS}/spreadsheetml/2006/main"><sheetData>${all.join('')}</sheetData></worksheet>`
}

export const zip = (parts) =>
  Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)]))))

/** An .xlsx file with these sheets, by name. A row is a list of cells, or its XML. */
export function workbook(sheets) {
  const each = (xmlOf) =>
    Object.keys(sheets)
      .map((name, at) => xmlOf(name, at + 1))
      .join('')
  const relation = (id, type, target) =>
    `<Relationship Id="${id}" Type="${XMLNS}/officeDocument/2006/relationships/${type}" Target="${target}"/>`
  return zip({
    'xl/workbook.xml': `<workbook xmlns:r="${XMLNS}/officeDocument/2006/relationships"><sheets>
      ${each((name, n) => `<sheet name="${name}" sheetId="${n}" r:id="r${n}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${relation('s', 'styles', 'styles.xml')}
      ${each((_, n) => relation(`r${n}`, 'worksheet', `worksheets/sheet${n}.xml`))}</Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      Object.values(sheets).map((rows, at) => [`xl/worksheets/sheet${at + 1}.xml`, sheetXml(rows)]),
    ),
  })
}
