/** Where the import cannot know, it shows what it found, and the person chooses. */
import t from 'tap'
import { needs } from '../support/backends.js'
import { csvFile, newShelf, shelf } from '../support/bookshelf.js'
import { workbook } from '../support/workbook.js'
import { openShelf } from './support.js'

const [ISBN, OTHER_ISBN] = ['9780141301068', '9780807083697']
const { add, read } = await openShelf(t)

t.test("the header's row can be chosen", async (t) => {
  const rows = [
    ['Onze boeken', '2024'],
    ['Boek', 'Schrijver'],
    ['A', 'Bo'],
  ]
  const columns = { title: '1', author: '2' }
  for (const content of [rows.join('\n'), workbook({ Lijst: rows })]) {
    t.match(await read(content), { refusal: /Row 1 was taken for the header. Choose another row/ })
    t.strictSame((await read(content, { columns, headerRow: 2 })).books, ['A|Bo'])
    t.match(await read(content, { columns, headerRow: 9 }), { refusal: 'Row 9 is empty' })
  }
  const withKinds = workbook({
    Lijst: [
      ['Wat', 'Wie', 'Soort'],
      ['A', 'Bo', 'Book'],
    ],
  })
  t.strictSame((await read(withKinds, { columns })).books, ['A|Bo'], 'a value is no heading')
  t.strictSame((await read('title,author\nA,Bo\nauthor,title\nCy,B', { headerRow: 3 })).books, ['B|Cy'])
})

t.test('a column that is not read is offered for what it holds', async (t) => {
  const lists = [
    [
      'autor,název,přečteno,vydáno\nBo,A,3.4.2021,1937\nCy,B,5.6.2022,1979',
      ['year=3', 'year=4'],
      'A|Bo|1937',
    ],
    [`title,author,kod\nA,Bo,${ISBN}\nB,Cy,`, ['isbn=3'], `A|Bo||${ISBN}`],
    ['title,author,year,uit\nA,Bo,,1937', ['year=4'], 'A|Bo|1937'],
    ['Auteur,Tussenvoegsel,Titel\nKees Kooten,van,A\nJan Wolkers,,B', ['particle=2'], 'A|Kees van Kooten'],
    ['Auteur,tv,Titel\n"Heijden, Adri",van der,A', ['particle=2'], 'A|Heijden, Adri van der'],
    ['Titel,Voornaam,Auteur\nA,Hella S.,Haasse', ['givenName=2'], 'A|Haasse, Hella S.'],
    ['title,author,podtitul\nA,Bo Ray,Jaro\nA,Bo Ray,Zima', ['subtitle=3'], 'A: Jaro|Bo Ray'],
  ]
  for (const [content, offers, book] of lists) {
    t.strictSame((await read(content)).offers, offers, content)
    const taken = await read(content, { columns: Object.fromEntries([offers.at(-1).split('=')]) })
    t.strictSame([taken.books[0], taken.offers], [book, []])
  }

  const inThree = 'Titel,Voornaam,tv,Auteur\nA,Kees,van,Kooten'
  t.strictSame((await read(inThree)).offers, ['particle=3', 'givenName=2'])
  const columns = { author: '4', givenName: '2', particle: '3' }
  t.strictSame((await read(inThree, { columns })).books, ['A|Kooten, Kees van'])

  const other = 'title,author,pages,genre,stars\nA,Bo Ray,320,Poetry,5\nB,Cy Lee,1200,Crime,4'
  t.strictSame((await read(other)).offers, [])
  t.strictSame((await read(lists[0][0], { columns: { year: 'none' } })).offers, [])
})

t.test('a subtitle tells two books apart', async (t) => {
  const list = `Title,Subtitle,Author,ISBN\nMaus,Father,Art,${ISBN}\nMaus,Troubles,Art,${OTHER_ISBN}`
  const both = [`Maus: Father|Art||${ISBN}`, `Maus: Troubles|Art||${OTHER_ISBN}`]
  t.strictSame((await read(list)).books, both)
  t.equal((await add(list)).added, 0)

  for (const content of [list, list.replace(/,(ISBN|\d+)/g, '')]) {
    await read(content, { columns: { subtitle: 'none' } })
    const { books } = await add(content)
    t.match(
      books,
      { length: 2, 0: /^Maus\|/, 1: /^Maus: Troubles/ },
      'the first is there without its subtitle',
    )
    t.equal((await add(content)).added, 0)
  }

  const odd = `title,subtitle,author\nA: B,b,Bo\nWhy?,C,Bo\nD,${'x'.repeat(500)},Bo\nE,-,Bo\nF,=A1,Bo`
  t.match((await read(odd)).notes, /^Row 4: the subtitle of “D”/)
  t.strictSame((await read(odd)).books, ['A: B|Bo', 'Why? C|Bo', 'D|Bo', 'E|Bo', 'F|Bo'])
})

t.test('a list of titles alone is imported, and a header alone is refused', async (t) => {
  const titles = ['Emma', '20,000 Leagues', 'Eat, Pray, Love', 'Kim']
  const alone = await read(['Title', ...titles].join('\n'))
  t.strictSame(
    [alone.books, alone.notes],
    [titles, 'No column is read as the author, so the books have none.'],
  )
  t.strictSame((await read(workbook({ A: [['Title'], ['Emma']] }))).books, ['Emma'])
  t.strictSame((await read('My list\n\nTitle\nEmma')).books, ['Emma'])
  t.strictSame((await read('title;price\nEmma;5')).books, ['Emma||||5'])
  for (const content of ['title,door\nEmma,Austen', 'title\nEmma,Austen\nKim,Kipling'])
    t.match(await read(content), { refusal: 'Author is missing' }, 'authors are not left behind')
  for (const content of [
    'title,author\n',
    'Title',
    'My list\ntitle,author',
    workbook({ A: [['Title', 'Author']] }),
  ])
    t.match(await read(content), { refusal: 'No row is a book' })
})

t.test('the command line prints the flag, and takes it', needs('serve'), async (t) => {
  const env = newShelf()
  const file = csvFile(
    workbook({
      Old: [
        ['Title', 'Author'],
        ['Old', 'Bo'],
      ],
      "Ann's list": [
        ['Moje', 'knihy'],
        ['kdo', 'co', 'kdy'],
        ['Bo', 'A', 1937],
      ],
    }),
  )
  const run = (...flags) => shelf(env, ['import', file, '--dry-run', ...flags])
  t.match(await run(), { code: 0, stdout: String.raw`--sheet 'Ann'\''s list'` })
  const flags = ['--sheet', "Ann's list", '--header-row', '2', '--column', 'title=2', '--column', 'author=1']
  t.match(await run(...flags), {
    code: 0,
    stdout: /A \| Bo[^]*“kdy”.*1937.\n +To read it, add --column year=3/,
  })
  t.match(await run('--header-row', 'two'), { code: 1, stderr: 'from 1 to 100' })
})
