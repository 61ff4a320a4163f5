import fc from 'fast-check'
import { strFromU8, unzipSync } from 'fflate'
import t from 'tap'
import { openTable } from '../../src/bookshelf/import/table.ts'
import { rowsOf } from '../../src/bookshelf/import/rows.ts'
import { csvFile, importForm, newShelf, shelf, startShelf } from '../support/bookshelf.js'
import { long, runs } from '../support/long.js'
import { workbook, zip } from '../support/workbook.js'
import { openShelf } from './support.js'

const { read } = await openShelf(t)
const HEADER = ['Title', 'Author']
const listOf = (title) => [HEADER, [title, 'Bo']]
const SHEET = 'xl/worksheets/sheet1.xml'

/** Each change is a part's new text, or a text in it and its replacement. */
function changed(book, changes) {
  const parts = Object.fromEntries(
    Object.entries(unzipSync(book)).map(([name, part]) => [name, strFromU8(part)]),
  )
  for (const [name, change] of Object.entries(changes))
    parts[name] = typeof change === 'string' ? change : parts[name].replaceAll(...change)
  return zip(parts)
}
const sharedTexts = (...texts) => ({
  'xl/sharedStrings.xml': `<sst>${texts.map((text) => `<si>${text}</si>`).join('')}</sst>`,
})
const sharedCell = (index) => ({ xml: `t="s"><v>${index}</v>` })
const merging = (...ranges) => ({
  [SHEET]: [
    '</sheetData>',
    `</sheetData><mergeCells>${ranges.map((ref) => `<mergeCell ref="${ref}"/>`).join('')}</mergeCells>`,
  ],
})

t.test('the sheet', async (t) => {
  const three = workbook({ One: listOf('A'), Empty: [], Two: listOf('B'), Three: listOf('C') })
  t.match(await read(three), { books: ['A|Bo'], notes: 'not read: Two, Three.' })
  t.strictSame((await read(three, { sheet: 'three' })).books, ['C|Bo'])
  t.match(await read(three, { sheet: 'Four' }), { refusal: /no sheet “Four”.*\n.*One, Two, Three/ })

  for (const state of ['hidden', 'veryHidden']) {
    const hidden = changed(three, { 'xl/workbook.xml': ['name="One"', `name="One" state="${state}"`] })
    t.match(await read(hidden), { books: ['B|Bo'], notes: 'hidden, and were not read: One.' }, state)
    t.strictSame((await read(hidden, { sheet: 'One' })).books, ['A|Bo'])
  }

  const chart = ['worksheet" Target="worksheets/sheet1.xml', 'chartsheet" Target="chartsheets/sheet1.xml']
  t.strictSame((await read(changed(three, { 'xl/_rels/workbook.xml.rels': chart }))).books, ['B|Bo'])

  const behindNotes = (notes, list) => workbook({ Notes: notes, List: list })
  t.strictSame((await read(behindNotes([['Title', 'What it is called']], listOf('A')))).books, ['A|Bo'])
  const unknown = behindNotes(
    [['Lees mij']],
    [
      ['Boek', 'Wie'],
      ['A', 'Bo'],
    ],
  )
  t.strictSame((await read(unknown, { columns: { title: '1', author: '2' } })).books, ['A|Bo'])
})

t.test('a merged cell counts for each of its rows', async (t) => {
  const rows = [[...HEADER, 'Year'], [], ['A', 'Bo', 1950], ['B'], [], ['C', null, 1970], ['D', 'Cy'], ['E']]
  const { books } = await read(changed(workbook({ List: rows }), merging('A1:A2', 'B3:B6', 'B7:C7')))
  t.strictSame(books, ['A|Bo|1950', 'B|Bo', 'C|Bo|1970', 'D|Cy', 'E'])

  const twoRowHeader = workbook({
    List: [
      [...HEADER, 'Lent'],
      [null, null, 'to'],
      ['A', 'Bo'],
    ],
  })
  t.strictSame((await read(changed(twoRowHeader, merging('A1:A2', 'B1:B2')))).books, ['A|Bo'])
})

t.test('a number is read as it shows', async (t) => {
  async function shown(heading, value, code, changes) {
    const rows = [
      [...HEADER, heading],
      ['A', 'Bo', { xml: `s="1"><v>${value}</v>` }],
    ]
    const own =
      typeof code === 'string' ? `<numFmts><numFmt numFmtId="164" formatCode="${code}"/></numFmts>` : ''
    const styles = `<styleSheet>${own}<cellXfs><xf/><xf numFmtId="${own ? 164 : code}"/></cellXfs></styleSheet>`
    const { books } = await read(changed(workbook({ List: rows }), { 'xl/styles.xml': styles, ...changes }))
    return books[0].replace(/^A\|Bo\|*/, '')
  }
  for (const code of [2, 44, '#,##0.00\\ &quot;kr. dk&quot;', '[$USD-409] 0.00;[Red]-0.00'])
    t.equal(await shown('Price', 11.8881, code), '11.89', String(code))
  t.equal(await shown('Price', 1.005, 2), '1.01')
  t.equal(await shown('Price', 11.5, '0'), '11.5', 'cents that do not show are kept')
  t.equal(await shown('Price', 11.8881, 'General'), '', 'what shows as no price is doubtful')
  t.equal(await shown('Year', 17_899, '[$-407]mmm yyyy'), '1949')
  t.equal(await shown('Year', -31_000, 14), '1815')
  const from1904 = { 'xl/workbook.xml': ['<sheets>', '<workbookPr date1904="1"/><sheets>'] }
  t.equal(await shown('Year', 17_899, 14, from1904), '1953')
})

t.test('the ways to write a text', async (t) => {
  const rows = [HEADER, [sharedCell(0), sharedCell(1)], '<x:row><x:c t="str"><x:v>B</x:v></x:c></x:row>']
  const texts = sharedTexts(
    '<r><t>雪</t></r><r><t xml:space="preserve">国 &#128214;_x000D_&amp;</t></r><rPh><t>ゆき</t></rPh>',
    '<t><![CDATA[<Bo>]]></t>',
  )
  t.strictSame((await read(changed(workbook({ List: rows }), texts))).books, ['雪国 📖 &|<Bo>', 'B'])
})

t.test('a stray cell far from the list costs nothing', async (t) => {
  const far = '<row r="1048576"><c r="C1048576"><v>1</v></c><c r="XFD1048576"><v>1</v></c></row>'
  const { decoder } = await openTable(workbook({ List: [...listOf('A'), far] }), {})
  t.equal(decoder.text.replace(/\n+/g, '\n'), 'Title,Author\nA,Bo\n,,1\n')
})

t.test('each cell arrives in its row and column', async (t) => {
  const text = fc.stringMatching(/^[a,"<>&é雪][a ,;"\n<>&é雪]{0,6}$/)
  const cell = fc.oneof(fc.constant(null), fc.integer(), text)
  async function arrives(rows, filler) {
    // The filler moves the cells across the border of two chunks.
    const all = [HEADER, ...rows]
    const book = changed(workbook({ List: all }), {
      [SHEET]: ['<sheetData>', `${' '.repeat(filler)}<sheetData>`],
    })
    const found = [...rowsOf((await openTable(book, {})).decoder.text, ',')]
    return all.every((cells, row) =>
      cells.every((value, column) => (found[row]?.cells[column] ?? '') === String(value ?? '')),
    )
  }
  const property = fc.asyncProperty(
    fc.array(fc.array(cell)),
    fc.integer({ min: 64_000, max: 65_500 }),
    arrives,
  )
  await t.resolves(fc.assert(property, { seed: 37, numRuns: runs(20, 1000) }))
})

t.test('a damaged workbook is refused with a reason, and fails in no other way', async (t) => {
  const whole = workbook({ List: listOf('A') })
  async function isReadOrRefused(at, byte) {
    const bytes = Buffer.from(whole).fill(byte, at, at + 1)
    await openTable(bytes, {}).catch((error) => error.notes ?? Promise.reject(error))
  }
  const property = fc.asyncProperty(fc.nat(whole.length - 1), fc.nat(255), isReadOrRefused)
  await t.resolves(fc.assert(property, { seed: 37, numRuns: runs(60, 3000) }))
  t.match(await read(workbook({ List: [HEADER, [sharedCell(7)]] })), { refusal: 'damaged' })
})

const LONG = `<t>${'x'.repeat(30_000)}</t>`
const withBody = (xml, changes) => changed(workbook({ List: [...listOf('A'), xml] }), changes ?? {})
const BOMBS = {
  'one long text in many cells': () =>
    withBody('<row><c t="s"><v>0</v></c></row>'.repeat(10_000), sharedTexts(LONG)),
  'one long text in one row': () =>
    withBody(`<row>${'<c t="s"><v>0</v></c>'.repeat(999)}</row>`.repeat(2), sharedTexts(LONG)),
  'a long text that is merged down': () =>
    withBody(`<row><c t="s"><v>0</v></c></row>${'<row><c/><c><v>1</v></c></row>'.repeat(2000)}`, {
      ...sharedTexts(LONG),
      ...merging('A3:A9999'),
    }),
  'a text without an end': () => withBody(' '.repeat(2e6)),
  'elements within elements': () => withBody('<a>'.repeat(1000)),
  'a row far below all others': () => withBody('<row r="4000000000"><c><v>1</v></c></row>'),
  'too many sheets': () =>
    withBody('', { 'xl/workbook.xml': ['<sheets>', `<sheets>${'<sheet/>'.repeat(1001)}`] }),
}

t.test('what a workbook expands to is bounded', async (t) => {
  for (const [name, bomb] of Object.entries(BOMBS))
    t.match(await read(bomb()), { refusal: 'too large' }, name)
})

t.test('also under a small heap, and where the directory lies', long('serve'), async (t) => {
  const lying = withBody(`<a>${' '.repeat(100_000)}</a>`.repeat(1100))
  lying.writeUInt32LE(1000, lying.lastIndexOf('PK\x01\x02') + 24)
  const env = newShelf({ NODE_OPTIONS: '--max-old-space-size=256' })
  for (const content of [lying, BOMBS['one long text in many cells']()])
    t.match(await shelf(env, ['import', csvFile(content)]), { code: 1, stderr: 'too large' })
})

t.test('three of the largest at once fit into a small heap', long('serve'), async (t) => {
  const server = await startShelf(t, newShelf({ NODE_OPTIONS: '--max-old-space-size=256' }))
  const api = await server.api()
  const rows = '<row><c><v>1</v></c><c><v>1</v></c><c t="s"><v>0</v></c></row>'.repeat(10_000)
  // With one letter beyond Latin-1, each character of a text takes two bytes.
  const content = withBody(rows, sharedTexts(`<t>ą${'x'.repeat(4900)}</t>`))
  const answers = await Promise.all([1, 2, 3].map(() => api.post('/admin/import', importForm(content))))
  t.strictSame(
    answers.map(({ status }) => status),
    [200, 200, 200],
  )
})
