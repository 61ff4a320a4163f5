import { parse } from 'csv-parse/sync'
import t from 'tap'
import { importForm, onBothEngines, startShelf } from '../support/bookshelf.js'
import { JSON_ONLY } from '../support/visitor.js'

/** Beside the starter books. A decoy comes before the book that it must not beat. */
const BOOKS = `title;author;isbn
Emma in Paris;Claire Frossard
Persuasion;Jane Austen
Emma;Jane Austen, Fiona Stafford
Jane Austen: A Life;Claire Tomalin
Dune Messiah (Dune, #2);Frank Herbert
Catch-22;Joseph Heller
The Italian;Ann Radcliffe
It;Stephen King
Matilda;Roald Dahl;0141301066
Kindred;Octavia Butler;9780807083697
The Odyssey;Homer, Emily Wilson
Seneca: A Life;Emily Wilson
Mostly Harmless (Hitchhiker's Guide, #5);Douglas Adams
The Hitchhiker's Guide to the Galaxy (Hitchhiker's Guide, #1);Douglas Adams
<b>Bold</b> & 100% "true";O'Neil, Ann
Slaughterhouse-Five;Kurt Vonnegut
One Hundred and One Dalmatians;Dodie Smith
Twelfth Night;William Shakespeare
Henry V;William Shakespeare
Wolf Hall;Hilary Mantel
Meadows;Steven Hill, Ann Kingsley
Gone with the Wind;Margaret Mitchell
Essays on Mantel's Wolf Novels;Ann Lee
A Pie for the Rest of Your Life;Ann Lee
Life of Pi;Yann Martel
The Red and the Black;Stendhal
The Stand;Stephen King
Romeo and Juliet;William Shakespeare
Aunt Julia;Ann Lee
Clover;CLAMP, Ann Shiratori
The Silmarillion;TOLKIEN, John Ronald
New Cook Book;Better Homes and Kitchens
雪国;川端 康成
Мастер и Маргарита;Михаил Булгаков
${Array.from({ length: 130 }, (_, n) => `Garden Notes ${n};Writer ${n}`).join('\n')}
Garden;Last Added`

const FIRST = {
  emma: 'Emma',
  dune: 'Dune',
  it: 'It',
  garden: 'Garden',
  'catch 22': 'Catch-22',
  catch22: 'Catch-22',
  'moby dick': 'Moby-Dick',
  'handmaids tale': "The Handmaid's Tale",
  'The Handmaid’s Tale': "The Handmaid's Tale",
  'pride & prejudice': 'Pride and Prejudice',
  'hitchhikers guide': "The Hitchhiker's Guide to the Galaxy (Hitchhiker's Guide, #1)",
  'tolkien hobbit': 'The Hobbit',
  'beloved by toni morrison': 'Beloved',
  'jrr tolkien': 'The Hobbit',
  'J.R.R. Tolkien': 'The Hobbit',
  'Woolf, V': 'Mrs Dalloway',
  obrien: 'The Third Policeman',
  'cien anos': 'Cien años de soledad',
  'great gats': 'The Great Gatsby',
  '978-0-14-130106-8': 'Matilda',
  'ISBN 0807083690': 'Kindred',
  141301066: 'Matilda',
  'gone with the w': 'Gone with the Wind',
  'slaughterhouse 5': 'Slaughterhouse-Five',
  '101 dalmatians': 'One Hundred and One Dalmatians',
  '12th night': 'Twelfth Night',
  'henry 5': 'Henry V',
  'mantel wolf': 'Wolf Hall',
  '0618260307': 'The Hobbit',
  1984: 'Nineteen Eighty-Four',
  'steven kings': 'Meadows',
  '%': '<b>Bold</b> & 100% "true"',
  雪: '雪国',
  булгаков: 'Мастер и Маргарита',
}

const CORRECTED = {
  'great gatsbey': 'great gatsby',
  hobit: 'hobbit',
  tolkein: 'tolkien',
  'teh trial': 'the trial',
  'brief history if time': 'brief history of time',
  'middle march': 'middlemarch',
  annakarenina: 'anna karenina',
  'frankinstien shelly': 'frankenstein shelley',
  'catch twenty-two': 'catch 22',
  'invisible citys': 'invisible cities',
  'wolves hall': 'wolf hall',
  'hand tale': 'handmaids tale',
  'steven king': 'stephen king',
  'ctach-22': 'catch 22',
  'romeo and julia': 'romeo and juliet',
  'solaris paperback': 'solaris',
  'middlemarch first edition': 'middlemarch',
  'tolkien hobit 1937': 'tolkien hobbit',
}

const LONG_TITLE = `📚 ${'Very '.repeat(30)}Long`
const orders = []

onBothEngines(t, 'the search', async (t, env) => {
  const server = await startShelf(t, env)
  const { search, visitor } = server
  const admin = await server.signIn()
  const upload = async (content) => (await admin.post('/admin/import', importForm(content), JSON_ONLY)).json()
  const titles = async (terms) => (await search(terms)).books.map(({ title }) => title)
  await upload(BOOKS)

  await t.test('the meant book comes first', async (t) => {
    for (const [q, title] of Object.entries(FIRST)) {
      const { books, corrected } = await search({ q })
      t.strictSame([books[0]?.title, corrected], [title, undefined], q)
    }
    t.equal((await titles({ q: 'jane austen' })).length, 4)
  })

  await t.test('a mistake is mended, and the page says so', async (t) => {
    for (const [q, meant] of Object.entries(CORRECTED)) t.equal((await search({ q })).corrected, meant, q)
    t.match((await visitor.get('/search?q=hobit')).text, /“hobit”, so these are the books for “hobbit”/)
    for (const q of ['the last quiet night', 'qwxzv zzzz']) t.equal((await search({ q })).total, 0, q)
  })

  await t.test('beside a chance match, the book that may be meant is offered', async (t) => {
    for (const [q, meant] of Object.entries({ 'life of pie': 'life of pi', 'the stend': 'the stand' })) {
      t.match(await search({ q }), { total: 1, suggested: meant, corrected: undefined }, q)
      t.match((await visitor.get(`/search?q=${encodeURI(q)}`)).text, `Did you mean “${meant}”?`)
    }
    t.match((await visitor.get('/suggest?q=the+stend')).text, /Stendhal[^]*Stephen King/)
    for (const q of Object.keys(FIRST)) t.equal((await search({ q })).suggested, undefined, q)
  })

  await t.test('a filter never changes the words', async (t) => {
    t.strictSame(await search({ q: 'stephen king', title: 'meadows' }), { books: [], total: 0 })
    t.strictSame(await search({ q: 'dune', author: 'austen' }), { books: [], total: 0 })
    t.match(await search({ q: 'jane austin', title: 'pers' }), { total: 1, corrected: 'jane austen' })
  })

  await t.test("one author's books stand together, by surname", async (t) => {
    const { books } = await search({ sort: 'author', author: 'a', size: 8 })
    const surnames = books.map(({ author }) => /Achebe|Adams|Added|Atwood|Austen/.exec(author)?.[0])
    t.strictSame(surnames, ['Achebe', 'Adams', 'Adams', 'Added', 'Atwood', 'Austen', 'Austen', 'Austen'])
  })

  await t.test('what is exported is the list that was seen', async (t) => {
    for (const terms of [
      { q: 'gardn' },
      { q: 'austen', sort: 'newest' },
      { author: 'lee' },
      { by: 'Jane Austen', sort: 'author' },
    ]) {
      const seen = [1, 2].map((page) => titles({ ...terms, page, size: 100 }))
      const { text } = await visitor.get(`/search?${new URLSearchParams(terms)}`)
      const links = [...text.matchAll(/href="(\/export[^"]*)/g)].map(([, link]) =>
        link.replaceAll('&#x3D;', '=').replaceAll('&amp;', '&'),
      )
      t.equal(links.length, 2, 'in the header, and below the list')
      for (const link of links) {
        const rows = parse((await visitor.get(`${link}&format=csv`)).bytes, { bom: true, columns: true })
        t.strictSame(
          rows.map(({ title }) => title),
          (await Promise.all(seen)).flat(),
          link,
        )
      }
    }
  })

  await t.test('nothing that is typed is an operator', async (t) => {
    for (const q of ['dune OR emma', 'dune | emma'])
      t.match((await search({ q })).corrected, /^(dune|emma)$/, q)
    t.strictSame(await titles({ q: 'emma NOT paris' }), ['Emma in Paris'])
    for (const q of ["zq' & !", 'zq:*', '\\', '\0', 'z'.repeat(200)])
      t.match(await search({ q }), { total: 0 }, JSON.stringify(q).slice(0, 20))
  })

  await t.test('matches are marked, and stay text', async (t) => {
    const marked = '&lt;b&gt;<mark>Bold</mark>&lt;/b&gt; &amp; 100% <mark>&quot;true&quot;</mark>'
    for (const path of ['/search', '/suggest'])
      t.match((await visitor.get(`${path}?q=bold+tru`)).text, marked)
    t.match((await visitor.get('/search?q=henry+5')).text, '<mark>Henry</mark> <mark>V</mark>')
  })

  await t.test('the pages hold each book once, in any order', async (t) => {
    for (const sort of ['best', 'author']) {
      const pages = await Promise.all(
        [1, 2, 3, 4].map((page) => titles({ q: 'garden', size: 40, page, sort })),
      )
      t.strictSame([pages.flat().length, new Set(pages.flat()).size], [131, 131], sort)
    }
  })

  await t.test("an author's link finds all of that person's books", async (t) => {
    async function linksOf(q) {
      const { text } = await visitor.get(`/books/${(await search({ q })).books[0].id}`)
      const links = [...text.matchAll(/href="\/search\?by(?:=|&#x3D;)([^"]+)"/g)]
      return links.map(([, name]) => new URLSearchParams(`by=${name}`).get('by'))
    }
    t.strictSame(await linksOf('pride'), ['Austen, Jane'])
    t.strictSame(await linksOf('emma'), ['Jane Austen', 'Fiona Stafford'])
    t.strictSame(await linksOf('illuminati'), ['Wilson, Robert Anton', 'Shea, Robert'])
    t.strictSame(await linksOf('odyssey'), ['Homer', 'Emily Wilson'])
    t.strictSame(await linksOf('clover'), ['CLAMP', 'Ann Shiratori'])
    t.strictSame(await linksOf('silmarillion'), ['TOLKIEN, John Ronald'])
    t.strictSame(await linksOf('cook book'), ['Better Homes and Kitchens'])
    for (const by of ['Austen, Jane', 'Jane Austen'])
      t.strictSame(await titles({ by }), ['Emma', 'Persuasion', 'Pride and Prejudice'], by)
    t.strictSame(await titles({ by: 'Emily Wilson' }), ['Seneca: A Life', 'The Odyssey'])
  })

  await t.test('an import adds no book again for the way its author is written', async (t) => {
    const again = `title;author
      Pride and Prejudice;Jane Austen
      The Hobbit;JRR Tolkien
      Emma;Austen, Jane
      Illuminati;Robert Shea and Robert Anton Wilson
      The Handmaid’s Tale;Margaret Atwood
      ${LONG_TITLE};Lee, Ann
      Emma;Charlotte Brontë`
    await upload(`title;author\n${LONG_TITLE};Ann Lee`)
    t.match(await upload(again), { added: 1, skipped: 6 })
  })

  await t.test('the index follows an edit', async (t) => {
    const json = { title: 'Solaris Revisited', author: 'Nobody' }
    await admin.send('PUT', '/books/22', { json, headers: JSON_ONLY })
    t.strictSame([await titles({ q: 'revisted' }), await titles({ q: 'stanislaw' })], [[json.title], []])
  })

  const queries = [...Object.keys({ ...FIRST, ...CORRECTED }), 'the', 'a', 'g', 'writer 1', 'jane']
  orders.push(await Promise.all(queries.map((q) => titles({ q, size: 100 }))))
  if (orders.length > 1)
    t.strictSame(orders[1], orders[0], 'both engines give the same books in the same order')
})
