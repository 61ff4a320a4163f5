import { readFileSync } from 'node:fs'
import t from 'tap'
import { fileNeeds, needs } from '../support/backends.js'
import { csvFile, importForm, manyBooks, newShelf, shelf, startShelf } from '../support/bookshelf.js'
import { run } from '../support/programs.js'
import { until } from '../support/visitor.js'
import { workbook } from '../support/workbook.js'

fileNeeds('serve')

const server = await startShelf(t)
const api = await server.api()
const upload = async (...form) => (await api.post('/admin/import', importForm(...form))).json()

/** Imports a file, and takes its books off the shelf again. */
async function booksOf(...form) {
  const report = await upload(...form)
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
  t.strictSame(
    books.map((book) => book[4]),
    ['9780451524935', null],
  )
  t.match(notes, [/not read: Cost, author/, /Row 3: .*line break/])
})

t.test('a currency sign is dropped only where that is sure to be right', async (t) => {
  const prices = { '9€99': null, '50¢': null, $5$10: null, 'US$ 5': 5, '5.5 EUR': 5.5 }
  const { books, notes } = await booksOf(
    `title,author,price\n${Object.keys(prices)
      .map((price) => `${price},A,${price},\n`)
      .join('')}`,
  )
  t.strictSame(
    books.map((book) => book[2]),
    Object.values(prices),
  )
  t.match(notes, [/Every row ends in empty cells/, /9€99/, /50¢/, /\$5\$10/])
})

t.test("other programs' exports", async (t) => {
  const [isbn10, isbn13] = ['0141301066', '9780141301068']
  const matilda = (author, year, isbn, price = null) => ['Matilda', author, price, year, isbn]
  const exports = {
    StoryGraph: [
      `Title,Authors,Contributors,ISBN/UID,Date Added\nMatilda,Roald Dahl,,${isbn13},2021/05/10`,
      matilda('Roald Dahl', null, isbn13),
    ],
    BookWyrm: [
      `title,author_text,remote_id,isbn_10,isbn_13,start_date\nMatilda,Roald Dahl,x,,${isbn13},2024-01-02`,
      matilda('Roald Dahl', null, isbn13),
    ],
    Calibre: [
      `\ufeffauthor_sort,authors,comments,isbn,identifiers,pubdate,title\n"Dahl, Roald",Roald Dahl,"""Fine,"" they said.\nA girl, who reads.",9.78014E+12,"goodreads:141301066,isbn:${isbn13}",1988-10-01T00:00:00+00:00,Matilda\n,Anon,,,google:x1,0101-01-01T00:00:00+00:00,Undated`,
      matilda('Roald Dahl', 1988, isbn13),
      ['Undated', 'Anon', null, null, null],
    ],
    LibraryThing: [
      Buffer.from(
        `Book Id\tTitle\tPrimary Author\tDate\tReview\tISBN\tISBNs\tSubjects\n1\tMatilda\tDahl, Roald\t1988\t"Never closed\t[${isbn10}]\t${isbn10}, ${isbn13}\t\xe2Etats\n2\t"\xc3\x89t\xc3\xa9" again\t\t\t\t[]\t\t\n3\tTall\tBo\t\tsix foot 2"\t\t\t`,
        'latin1',
      ),
      matilda('Dahl, Roald', 1988, isbn10),
      ['"Été" again', '', null, null, null],
      ['Tall', 'Bo', null, null, null],
    ],
    Zotero: [
      `Key,Item Type,Publication Year,Author,Title,ISBN,Date,Editor\nA,book,1988,"Dahl, Roald",Matilda,978-0-14-130106-8 0-14-130106-6,1988-10,\nB,journalArticle,2001,Bo,On Matilda,,,\nC,book,,,Essays,,,"Lee, Ann"`,
      matilda('Dahl, Roald', 1988, isbn13),
      ['Essays', 'Lee, Ann', null, null, null],
    ],
    Libib: [
      `item_type,title,creators,first_name,last_name,ean_isbn13,upc_isbn10,publish_date,price\nbook,Matilda,Roald Dahl,Roald,Dahl,${isbn13},,1988-10-01,7.5\nmovie,Matilda,Danny DeVito,,,,,1996,`,
      matilda('Roald Dahl', 1988, isbn13, 7.5),
    ],
  }
  for (const [name, [content, ...books]] of Object.entries(exports)) {
    const result = await booksOf(content)
    t.strictSame(result.books, books, name)
    t.notMatch(result.notes.join(), 'left out')
  }
})

t.test('headings in six languages', async (t) => {
  const headers = [
    'Book Title;Author(s);List price;Date published',
    'Título del libro;Autor/a;PVP;Año de edición',
    "Titre;Auteur;Prix (€);Année d'édition",
    'Buchtitel;Autor/in;Preis in EUR;Erscheinungsjahr',
    'Titolo;Autore;Prezzo;Anno di pubblicazione',
    'Nome do livro;Autor(a);Preço;Ano de publicação',
  ]
  for (const header of headers)
    t.strictSame(
      (await booksOf(`${header}\nA;B;6,99;01/10/1988`)).books,
      [['A', 'B', 6.99, 1988, null]],
      header,
    )
  t.match((await booksOf('Nom;Prénom;Titre\nHugo;Victor;A')).books, [['A', 'Hugo, Victor']])
})

t.test('a row that is no book is named, and the rest goes in', async (t) => {
  const rows = {
    ',C,1,': /the title is missing/,
    'Total,,12.50,': /looks like a total/,
    '```': /or a remark/,
    'C,D,9,99,x': /more cells/,
    'C,D,9,99,': /more cells/,
    [`${'x'.repeat(501)},B,,`]: /more than 500/,
    'Bell \x07,B,,': /control characters/,
    'a,b,,': /same title and author as row 2/,
    'A,B,,9780807083697': /another edition of the book in row 2/,
    'Dune,Frank Herbert,,': /already on the shelf/,
  }
  for (const [row, reason] of Object.entries(rows)) {
    const { books, skipped, notes } = await booksOf(
      `title,author,price,isbn\nA,B,1,0141301066\n\n${row}\nE,F,,`,
    )
    t.strictSame([books.map(([title]) => title), skipped, notes.length], [['A', 'E'], 1, 1], row.slice(0, 20))
    t.match(notes[0], /^Row 4: /)
    t.match(notes[0], reason)
  }
  t.match(await booksOf('title,author\nTotal Recall,'), {
    books: [['Total Recall', '']],
    notes: [/no author/],
  })
})

t.test('a flaw in a column that is not read never matters', async (t) => {
  const flaws = [
    '"never closed',
    'good, very good',
    '"a\nb, c"',
    '\xff\0',
    '\xcc\xe0\xf1\xf2\xe5\xf0',
    'x'.repeat(2e6),
  ]
  for (const flaw of flaws) {
    const { books } = await booksOf(
      Buffer.from(`title,notes,author\nA,${flaw},B\n"C, \xc3\xa9",,D\n`, 'latin1'),
    )
    t.strictSame(
      books.map((book) => book.slice(0, 2).join('/')),
      ['A/B', 'C, é/D'],
      JSON.stringify(flaw.slice(0, 20)),
    )
  }
})

t.test('each cell of a file in two encodings is read in its own', async (t) => {
  const result = await booksOf(
    Buffer.from('title,author\nZo\xc3\xab,B\nZo\xeb,C\nCaf\xc3\xa9 \xff,D', 'latin1'),
  )
  t.match(result, { added: 2, books: [['Zoë'], ['Zoë']], notes: [/Windows-1252/, /Row 4: .*damaged/] })
})

const CYRILLIC = Buffer.from('title,author\n\xc8\xe4\xe8\xee\xf2,\xc0\xed\xed\xe0', 'latin1')
const JAPANESE = Buffer.from('title,author\n\x90\xe1\x8d\x91,\x90\xec\x92\x5b', 'latin1')

t.test('a file that cannot be read says why, and changes nothing', async (t) => {
  const { total } = await server.search({})
  const failures = [
    ['', /empty/],
    ['Boek,Schrijver\nA,B', /Title is missing.\n.*Author is missing.\n.*found are: Boek, Schrijver\./],
    ['My list\n\ntitle;door\nA;Bo', /^The column Author is missing.\n.*found are: title, door\./],
    ['title,author\n', /No row is a book/],
    ['PK\x03\x04', /Save it as CSV/],
    ['title,author\n,B', /Row 2: the title is missing/],
    [CYRILLIC, /windows-1251: Идиот/],
    [JAPANESE, /shift_jis: 雪国/],
  ]
  for (const [content, message] of failures)
    t.match(await upload(content), { status: 422, errors: [{ field: 'file', message }] }, String(message))
  t.equal((await server.search({})).total, total)
})

t.test('the user chooses columns and encoding', async (t) => {
  const first = async (...form) => (await booksOf(...form)).books[0].slice(0, 3)
  t.strictSame(await first(CYRILLIC, ['encoding', 'windows-1251']), ['Идиот', 'Анна', null])
  t.strictSame(await first(JAPANESE, ['encoding', 'shift_jis']), ['雪国', '川端', null])
  const chosen = [
    ['columns.title', 'boek'],
    ['columns.author', '1'],
    ['columns.price', 'none'],
  ]
  t.strictSame(await first('Schrijver;Boek;Price\nB;A;5', ...chosen), ['A', 'B', null])
  t.strictSame(
    await first('A,B\nC,D', ['columns.title', '1'], ['columns.author', '2'], ['noHeader', 'true']),
    ['A', 'B', null],
  )
  t.strictSame(await first('Title\nEat, Pray, Love\nB', ['columns.author', 'none']), [
    'Eat, Pray, Love',
    '',
    null,
  ])
  t.match(await upload('title,author', ['columns.year', '3']), { errors: [{ message: /no column “3”/ }] })
  t.match(await upload(CYRILLIC, ['encoding', 'klingon']), { errors: [{ field: 'encoding' }] })
})

t.test('a workbook is uploaded, previewed and imported', async (t) => {
  const content = workbook({
    Books: [
      ['Title', 'Author', 'Price'],
      ['Été', 'Zoë', 0.1 + 0.2],
    ],
  })
  const { location } = (await api.post('/admin/import', importForm(content, ['preview', 'true']))).headers
  t.match((await api.get(location, { accept: 'text/html' })).text, /would import 1 book[^]*Zoë/)
  t.strictSame((await booksOf(content)).books, [['Été', 'Zoë', 0.3, null, null]])
})

t.test('the command line tries a file out', async (t) => {
  const file = csvFile(Buffer.from(CYRILLIC.toString('latin1').replace('title', 'Boek'), 'latin1'))
  t.match(await shelf(server.env, ['import', file]), {
    code: 1,
    stderr: /Title is missing.\n.*Boek, author.\n.*--column title=[^]*--no-header/,
  })
  const flags = ['--dry-run', '--column', 'title=Boek', '--encoding', 'cp1251']
  t.match(await shelf(server.env, ['import', file, ...flags]), {
    code: 0,
    stdout: /Идиот \| Анна[^]*would import 1 book/,
  })
  t.equal((await server.search({ q: 'идиот' })).total, 0)
})

t.test('like notes are grouped, and the whole report can be downloaded', async (t) => {
  const content = `${manyBooks(1)}${'Bulk 0,Writer 0\n'.repeat(1100)}`
  const { notes, furtherNotes, report } = await booksOf(content)
  t.strictSame([notes.length, furtherNotes], [1000, 100])
  const { text, headers } = await api.get(report)
  t.match(headers['content-disposition'], 'import-report.txt')
  t.match(text, /^Skipped: earlier in the file \(1,100\)\n( {2}Row \d+: .*\n){1100}\nImported 1 book/)
  t.equal((await server.visitor.get(report)).status, 401)
})

t.test('a book without an author can be edited, and no other loses its author', async (t) => {
  await upload('title,author\nBeowulf,')
  const { id } = (await server.search({ q: 'beowulf' })).books[0]
  const put = (id) => api.send('PUT', `/books/${id}`, { json: { title: `Beowulf ${id}`, author: '' } })
  t.equal((await put(id)).status, 200)
  t.match((await put(3)).json(), { status: 422, errors: [{ field: 'author' }] })
  await api.send('DELETE', `/books/${id}`)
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

t.test('the PDF is sorted, dated, and names its filter', needs('pdftotext'), async (t) => {
  const { bytes } = await server.visitor.get('/export?format=pdf&q=great&author=s')
  const { stdout } = await run('pdftotext', [csvFile(bytes), '-'])
  t.match(stdout, /2 books, sorted by title, on \w+ \d+, \d{4}\nSearch: great\nThe author holds: s\n/)
  const all = await run('pdftotext', [csvFile((await server.visitor.get('/export?format=pdf')).bytes), '-'])
  t.match(all.stdout, /Anna Karenina[^]*Beloved[^]*Illuminati[^]*The Trial/)
})

t.test('long exports are few at a time', async (t) => {
  await upload(manyBooks(2100, 'Long'))
  const answers = await Promise.all(Array.from({ length: 8 }, () => server.visitor.get('/export?format=pdf')))
  t.strictSame(new Set(answers.map(({ status }) => status)), new Set([200, 503]))
  t.equal(answers.find(({ status }) => status === 503).headers['retry-after'], '15')

  const leavers = [1, 2, 3, 4].map(() => server.visitor.open('GET /export?format=pdf HTTP/1.0\r\n\r\n'))
  for (const socket of await Promise.all(leavers))
    await until(() => socket.received).then(() => socket.destroy())
  const fourStatuses = async () =>
    (await Promise.all(leavers.map(() => server.visitor.get('/export?format=csv')))).map(
      ({ status }) => status,
    )
  t.ok(
    await until(async () => (await fourStatuses()).every((status) => status === 200)),
    'who leaves frees a place',
  )
})
