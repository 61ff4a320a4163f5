import { readFileSync } from 'node:fs'
import t from 'tap'
import { needs } from '../support/backends.js'
import { csvFile, newShelf, shelf, startShelf } from '../support/bookshelf.js'
import { run } from '../support/programs.js'
import { multipart } from '../support/visitor.js'

const server = await startShelf(t)
const api = await server.api()
const upload = async (content) =>
  (await api.post('/admin/import', multipart(['file', new File([content], 'books.csv')]))).json()

/** Imports a file, and takes its books off the shelf again. */
async function booksOf(content) {
  const report = await upload(content)
  const books = report.added
    ? (await server.search({ sort: 'newest', size: report.added })).books.reverse()
    : []
  for (const { id } of books) await api.send('DELETE', `/books/${id}`)
  return {
    ...report,
    books: books.map(({ title, author, price, year, isbn }) => [title, author, price, year, isbn]),
  }
}

t.test('each way of saving gives the same books', async (t) => {
  const books = [
    ['Matilda’s Café, “new”', 'Zoë', 1234.5, 1988, '0141301066'],
    ['Say "no"; twice', 'Bo', null, null, null],
  ]
  const clean =
    'title,author,price,year,isbn\n"Matilda’s Café, “new”",Zoë,1234.5,1988,0141301066\n"Say ""no""; twice",Bo,,,\n'
  const tabs =
    'ISBN\tYEAR\t Author \tTitle\tPrice ($)\r141301066\t1988.0\tZoë\tMatilda’s Café, “new”\t$1,234.50\r\t\tBo\tSay "no"; twice'
  const windows =
    'My "shelf;;\r\n;;\r\nT\xedtulo;Autor;Precio;A\xf1o;ISBN\r\nMatilda\x92s Caf\xe9, \x93new\x94;Zo\xeb;1.234,50 \x80;1988;0-14-130106-6\r\n;;;;\r\n\r\n"Say ""no""; twice";Bo;;;\r\n'
  const goodreads =
    'Book Id,Title,Author,Author l-f,ISBN,ISBN13,Price,Year Published,Original Publication Year\n1,"Matilda’s Café, “new”",Zoë,x,"=""0141301066""",="9780141301068",1234.50,2004,1988\n2,"Say ""no"";\ntwice",Bo,x,="",="",,,\n'
  const files = {
    clean,
    tabs,
    goodreads,
    bom: `\ufeff${clean}`,
    'a space after each comma': clean.replace(/,(?! )/g, ', '),
    'sep line': `sep=,\n${clean}`,
    'two files joined': clean + clean,
    'UTF-16 LE': Buffer.from(`\ufeff${tabs}`, 'utf16le'),
    'UTF-16 BE': Buffer.from(`\ufeff${clean}`, 'utf16le').swap16(),
    'UTF-16 without a mark': Buffer.from(clean, 'utf16le'),
    'Windows-1252': Buffer.from(windows, 'latin1'),
  }
  for (const [name, content] of Object.entries(files))
    t.strictSame((await booksOf(content)).books, books, name)
})

t.test('a doubtful value is reported, and the book is kept', async (t) => {
  const { books, notes } = await booksOf(
    'title,author,price,year,isbn\nA,B,"1,234",c. 1900,9.78043902348e+12\nC,D,-5,19999,0141301067\n',
  )
  t.strictSame(books, [
    ['A', 'B', null, null, null],
    ['C', 'D', null, null, null],
  ])
  t.match(notes, [
    /Row 2: “1,234”/,
    /Row 2: “c. 1900”/,
    /Row 2: “9.78043902348e\+12”/,
    /Row 3: “-5”/,
    /Row 3: “19999”/,
    /Row 3: “0141301067”/,
  ])
})

t.test('what is not read as it stands is reported', async (t) => {
  const { books, notes } = await booksOf(
    'title,author,ISBN,ISBN13,Cost,author\nA,B,123,9780451524935,5,C\n"Big,Al\nSecond 12",Cy,,,,\n',
  )
  t.same(
    books.map((book) => book[4]),
    ['9780451524935', null],
  )
  t.match(notes, [/not read: Cost, author/, /Row 2: “123”/, /Row 3: .*line break/])
})

t.test('a currency sign is dropped only where that is sure to be right', async (t) => {
  const prices = { '9€99': null, '50¢': null, $5$10: null, 'US$ 5': 5, '5.5 EUR': 5.5 }
  const { books, notes } = await booksOf(
    `title,author,price\n${Object.keys(prices)
      .map((price) => `${price},A,${price},\n`)
      .join('')}`,
  )
  t.same(
    books.map((book) => book[2]),
    Object.values(prices),
  )
  t.match(notes, [/Every row ends in empty cells/, /9€99/, /50¢/, /\$5\$10/])
})

t.test('a file that cannot be read says where and why, and changes nothing', async (t) => {
  const { total } = await server.search({})
  const failures = [
    ['', /empty/],
    ['name,price\nA,1', /no header with the columns Title and Author/],
    ['PK\x03\x04', /Save it as CSV/],
    ['title,author\nA,B\n\n,C', /Row 4: the title is missing/],
    ['title,author,price\nA,B,1\nC,D,9,99', /Row 3: there are more cells/],
    ['title,author,price,year\nC,D,9,99,\nA,B,1,', /Row 2: there are more cells/],
    ['title,author\nA,B\n"C,D\nE,F', /Row 3: a quotation mark/],
    ['title,author\nA,B\n"C,D\nE,F\n"G",H\n', /Row 3: a quotation mark/],
    [`title,author\n${'x'.repeat(501)},B`, /Row 2: the title has more than 500/],
    [Buffer.from('title,author\nZo\xc3\xab,B\nZo\xeb,C', 'latin1'), /Row 3: the text is not UTF-8/],
    [Buffer.from('title,author\nCaf\xc3\xa9 \xff,Zo\xc3\xab', 'latin1'), /Row 2: the text is not UTF-8/],
  ]
  for (const [content, message] of failures)
    t.match(await upload(content), { status: 422, errors: [{ field: 'file', message }] }, String(message))
  t.equal((await server.search({})).total, total)
})

t.test('the CSV export is safe in a spreadsheet, and imports back', async (t) => {
  for (const title of ['=1+1', "'=1+1", '="x"', '@a', '-b', "'Salem", 'a;=b', '雪国', 'title'])
    await api.send('POST', '/books', {
      json: { title, author: '+Ünï', year: -5, price: 0, isbn: '0141301066' },
    })
  const { text, headers } = await server.visitor.get('/export?format=csv')
  t.match(headers, {
    'content-type': /^text\/csv/,
    'content-disposition': /bookshelf.csv/,
    'transfer-encoding': 'chunked',
  })
  t.notMatch(text, /(^|,)"?([=+@]|-\D)/m)
  await api.send('PUT', '/books/1', {
    json: { title: 'Illuminati', author: 'Wilson, Robert Anton & Shea, Robert', price: 1 },
  })
  await api.send('DELETE', '/books/2')
  const edited = await server.visitor.get('/export?format=csv')
  const other = newShelf({ STARTER_BOOKS: 'none' })
  await shelf(other, ['import', csvFile(edited.bytes)])
  t.equal((await shelf(other, ['export'])).stdout, edited.text)
  t.match(await shelf(other, ['export', 'books.xlsx']), { code: 1, stderr: 'csv or pdf' })
})

t.test('the PDF keeps accents, and says where it lacks a script', needs('pdftotext'), async (t) => {
  const downloaded = csvFile((await server.visitor.get('/export?format=pdf')).bytes)
  const written = `${downloaded}.pdf`
  await shelf(server.env, ['export', written])
  t.equal(readFileSync(written, 'latin1').slice(0, 5), '%PDF-')
  const { stdout } = await run('pdftotext', [downloaded, '-'])
  for (const text of ['Cien años de soledad', 'Stanisław', /□□\s+.*\s+□ stands for characters of a script/])
    t.match(stdout, text)
})
