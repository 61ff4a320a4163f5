/** The kinds of list that people keep, on both databases. */
import { randomBytes } from 'node:crypto'
import { text } from 'node:stream/consumers'
import { stringify } from 'csv-stringify/sync'
import fc from 'fast-check'
import t from 'tap'
import { english } from '../../src/bookshelf/cli/english.ts'
import { Database } from '../../src/bookshelf/database/database.ts'
import { importBooks } from '../../src/bookshelf/import/import-books.ts'
import { Report } from '../../src/bookshelf/import/report.ts'
import { openTable } from '../../src/bookshelf/import/table.ts'
import { Shelf } from '../../src/bookshelf/shelf.ts'
import { onBothEngines } from '../support/bookshelf.js'
import { workbook, zip } from '../support/workbook.js'

process.env.STARTER_BOOKS = 'none'
const [ISBN, OTHER_ISBN] = ['9780141301068', '9780807083697']
const latin1 = (bytes) => Buffer.from(bytes, 'latin1')

/** Each has its file, its books as title|author|year|isbn, what the notes say, and the choices. */
const LISTS = {
  'links and formulas': [
    stringify([
      ['Title', 'Author', 'Release Date'],
      ['=HYPERLINK("https://example.org/1","Say ""no"", twice")', '=HYPERLINK("x"; "Bo")', '2011-01-14'],
      ['=CONCAT(A1,B1)', 'Bo', ''],
      ['#REF!', 'Bo', ''],
      ['Walden', '=B2', ''],
      ["'=1+1", 'Bo', ''],
    ]),
    ['Say "no", twice|Bo|2011|', 'Walden|||', '=1+1|Bo||'],
    /Row 3: .*formula.*\nRow 4: .*formula.*\nRow 5: .*no author/,
  ],
  'zeros for what is not known': [
    'title,author,year,isbn\nA,Bo,0,0\nB,Bo,0000-00-00,0000000000\nC,Bo,0001-01-01,\nD,Bo,0.0,',
    ['A|Bo||', 'B|Bo||', 'C|Bo||', 'D|Bo||'],
    /^$/,
  ],
  'dates that are known in part': [
    'title,author,published\nA,Bo,2004-xx-xx\nB,Bo,2011-05-??\nC,Bo,xx.xx.1999\nD,Bo,19xx',
    ['A|Bo|2004|', 'B|Bo|2011|', 'C|Bo|1999|', 'D|Bo||'],
    /^Row 5: /,
  ],
  'years with a thousands separator': [
    'title;author;year\nA;Bo;1,833\nB;Bo;2.004',
    ['A|Bo|1833|', 'B|Bo|2004|'],
    /^$/,
  ],
  'an ISBN with thousands separators': ['title;author;isbn\nA;Bo;9,780,141,301,068', [`A|Bo||${ISBN}`], /^$/],
  "a reader's diary": [
    'Title,Author,Date,Rating\nA,Bo,2021-03-04,5',
    ['A|Bo||'],
    /“Date” seems to tell when/,
  ],
  'the year of reading': ['Title,Author,Year (read)\nA,Bo,2021', ['A|Bo||'], /not read: Year \(read\)/],
  'a name in three columns': [
    'Titre;Prénom;Particule;Nom\nA;Alfred;de;Vigny\nB;George;;Sand',
    ['A|Vigny, Alfred de||', 'B|Sand, George||'],
    /^$/,
  ],
  'bars between people': ['id,author_details,title\n1,"Lee, Ann|Ray, Bo",A', ['A|Lee, Ann|Ray, Bo||'], /id/],
  volumes: [
    'Titel;Band;Autor\nJoseph;1;Mann\nJoseph;II;Mann\nJoseph, Band 3;3;Mann\nJoseph;1;Mann\nTristan;0;Mann\nTotal;6;',
    ['Joseph, Band 1|Mann||', 'Joseph, Band II|Mann||', 'Joseph, Band 3|Mann||', 'Tristan|Mann||'],
    /^Row 5: .* as row 2/,
  ],
  'namesakes without an author': [
    `title,author,year,isbn\nMaps,,1990,${ISBN}\nMaps,,1990,${OTHER_ISBN}\nMaps,,1950,\nMaps,,1990,0141301066`,
    [`Maps||1990|${ISBN}`, `Maps||1990|${OTHER_ISBN}`, 'Maps||1950|'],
    /Row 5: .* as row 2/,
  ],
  'Polish headings': [
    latin1('Tytu\xb3;Autor\nCh\xb3opi;W\xb3adys\xb3aw'),
    ['Chłopi|Władysław||'],
    /Windows-1250/,
  ],
  'Czech headings': [latin1('N\xe1zev;Autor\nM\xe1j;\xc8ech'), ['Máj|Čech||'], /Windows-1250/],
  'Russian headings': [
    latin1('\xcd\xe0\xe7\xe2\xe0\xed\xe8\xe5;\xc0\xe2\xf2\xee\xf0\n\xcd\xee\xf1;\xc0\xed\xed\xe0'),
    ['Нос|Анна||'],
    /Windows-1251/,
  ],
  'letters that were lost before': [
    'title,author\nCaf\ufffd,Bo\nB,BrontÃ«\nC,Bo?ena\nWhy? Não,SÃO',
    ['Caf\ufffd|Bo||', 'B|BrontÃ«||', 'C|Bo?ena||', 'Why? Não|SÃO||'],
    /^Row 2: .*lost letters.*\nRow 3: .*\nRow 4: .*$/,
  ],
  'a title that cannot be seen': [
    'title,author\n\u200b,Bo\nA,\u200b',
    ['A|||'],
    /Row 2: the title is missing/,
  ],
  'chosen columns among small numbers': [
    'Nr;Wat;Wie;Aantal\n1;A;Bo;5\n2;B;Cy;3\n3;C;Di;2',
    ['A|Bo||', 'B|Cy||', 'C|Di||'],
    /Row 1 was taken for the header/,
    { columns: { title: '2', author: '3' } },
  ],
  'a book above the header': [
    'My list\nA,Bo\ntitle,author\nB,Cy',
    ['B|Cy||'],
    /Row 1: .*above the header.\nRow 2: .*move it below/,
  ],
  'a workbook': [
    workbook({
      Notes: [['Lent to Ann']],
      Books: [
        ['Title', 'Author', 'Published', 'ISBN'],
        [1984, 'Bo & "Cy", Jr', new Date('1949-01-01'), Number(ISBN)],
        [],
        [{ xml: 't="str"><f>HYPERLINK("x","Été")</f><v>Été</v>' }, 'Zoë', 1988, 141301066],
        [null, 'Nobody', { xml: 't="e"><v>#N/A</v>' }],
        ['Unsummed', 'Bo', { xml: '><f>1+1</f>' }],
      ],
    }),
    [`1984|Bo & "Cy", Jr|1949|${ISBN}`, 'Été|Zoë|1988|0141301066', 'Unsummed|Bo||'],
    /not read: Notes[^]*Row 5: the title is missing/,
  ],
}

const cell = fc.constantFrom(
  '',
  '',
  '1',
  '2',
  '3',
  'Emma',
  'Kim',
  'Bo',
  'a, b',
  'x;y',
  '"',
  'Total',
  '=A1',
  'é\né',
)
const files = fc.record({
  above: fc.array(fc.array(cell, { minLength: 1, maxLength: 4 }), { maxLength: 2 }),
  header: fc.constantFrom(['title', 'author', 'x'], ['Nr', 'Wat', 'Wie'], []),
  rows: fc.array(fc.oneof(fc.array(cell, { minLength: 3, maxLength: 3 }), fc.array(cell, { maxLength: 5 }))),
  repeatsHeader: fc.boolean(),
  delimiter: fc.constantFrom(',', ';', '\t'),
  choices: fc.record({
    columns: fc.record({
      title: fc.constantFrom('', '1', '2', '3', 'Wat'),
      author: fc.constantFrom('', '1', '2', '3', 'none'),
    }),
    noHeader: fc.boolean(),
  }),
})

async function importsLists(t, env) {
  const database = await Database.open(env.DATABASE_URL)
  t.teardown(() => database.close())
  const shelf = new Shelf(database)
  const empty = () => database.write((db) => db.deleteFrom('books').execute())
  const add = async (content, choices = {}) =>
    importBooks(database, await openTable(Buffer.from(content), choices), choices)
  const stored = async () => (await shelf.search({ sort: 'newest', page: 1, size: 100 })).books.reverse()

  for (const [name, [content, books, notes, choices]] of Object.entries(LISTS)) {
    const table = await openTable(Buffer.from(content), choices ?? {})
    const { firstNotes } = await importBooks(database, table, choices)
    const lines = (await stored()).map(({ title, author, year, isbn }) =>
      [title, author, year, isbn].join('|'),
    )
    t.strictSame(lines, books, name)
    t.match(firstNotes.map((note) => english(note.key, note)).join('\n'), notes, `${name}: the notes`)
    t.equal((await importBooks(database, table, choices)).added, 0, `${name}: again`)
    await empty()
  }

  await t.test('a namesake without an author can be edited', async (t) => {
    await add('title,author,year\nMaps,,1990\nMaps,,1950')
    const [, second] = await stored()
    t.match(await shelf.update(second.id, { ...second, price: 5 }), { price: 5 })
    await empty()
  })

  await t.test('many books of one title that share a person', async (t) => {
    const content = `title;author\n${Array.from({ length: 600 }, (_, n) => `Poems;Ann Lee & Bo Ray${n}\n`).join('')}`
    t.strictSame([(await add(content)).added, (await add(content)).added], [600, 0])
    t.match(await add('title;author\nPoems;Ray599, Bo\nPoems;Cy Young'), { added: 1, skipped: 1 })
    await empty()
  })

  await t.test('every row is accounted for, whatever the file and the choice of columns', async (t) => {
    let imported = 0
    async function isAccountedFor({ above, header, rows, repeatsHeader, delimiter, choices }) {
      const all = [...above, header, ...rows, ...(repeatsHeader ? [header] : [])]
      await empty()
      const table = await openTable(Buffer.from(stringify(all, { delimiter })), choices).catch(refused)
      // With another separator than it was written with, a file has other rows.
      if (table?.header.delimiter !== delimiter || (delimiter === '\t' && rows.flat().includes('é\né')))
        return true
      const report = await importBooks(database, table, choices).catch(refused)
      if (!report) return (await shelf.count()) === 0
      imported++
      const filled = all.filter((cells) => cells.some(Boolean))
      const named = report.firstNotes
        .filter(({ key }) => /skipped|\.header\./.test(key))
        .map(({ row }) => row)
      return (
        report.added + report.skipped + report.headerRows === filled.length &&
        report.added === (await shelf.count()) &&
        new Set(named).size === named.length &&
        named.length === filled.length - report.added - (table.header.row > 0 ? 1 : 0) &&
        (!choices.noHeader ||
          table.header.row === 0 ||
          table.header.headings.includes('title') ||
          table.header.headings.includes('Wat'))
      )
    }
    const numRuns = Number(process.env.RUNS ?? (database.engine === 'sqlite' ? 300 : 60))
    await fc.assert(fc.asyncProperty(files, isAccountedFor), { seed: 26, numRuns })
    t.ok(imported > numRuns / 10, `${imported} files were imported`)
  })
}

onBothEngines(t, 'lists', importsLists, { serves: false })

/** A file may be refused with its reasons, and fail in no other way. */
function refused(error) {
  if (!error.notes?.length) throw error
}

t.test('another format is refused by its name', async (t) => {
  const reasonFor = (content) =>
    openTable(Buffer.from(content), {}).catch(({ notes: [note] }) => english(note.key, note))
  const formats = {
    '\\.xls\\)': latin1('\xd0\xcf\x11\xe0\xa1\xb1'),
    PDF: '%PDF-1.7',
    'gzip.*Unpack': latin1('\x1f\x8b\x08\0'),
    JSON: '[{"title": "A", "author": "B"}]',
    HTML: '<html><table>',
    '\\.ods': zip({ mimetype: '', 'content.xml': '' }),
    '\\.docx': zip({ 'word/document.xml': '' }),
    'ZIP.*Unpack': zip({ 'books.csv': '' }),
  }
  for (const [name, content] of Object.entries(formats))
    t.match(await reasonFor(content), new RegExp(`${name}.*Save the list as CSV`))

  const whole = workbook({ Books: [[randomBytes(150_000).toString('hex')]] })
  t.match(await reasonFor(whole.subarray(0, 300)), 'damaged')
  t.match(await reasonFor(workbook({ Books: ['<row r="2"/><row r="1"/>'] })), 'damaged')
  // The directory's last entry says how large the sheet is unpacked.
  whole.writeUInt32LE(101 * 2 ** 20, whole.lastIndexOf('PK\x01\x02') + 24)
  t.match(await reasonFor(whole), 'too large')
})

t.test('a very long report names its later rows by number', async (t) => {
  const report = new Report()
  const note = (row) => report.note({ key: 'import.skipped.noTitle', row, value: '' })
  for (let row = 1; row <= 100_005; row++) note(row)
  note(100_009)
  t.match(
    await text(report.text((key, { row, value }) => row ?? value ?? key)),
    '100000\n  100001–100005, 100009\n',
  )
  t.equal(report.summary.groups[0][1].count, 100_006)
})
