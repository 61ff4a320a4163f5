/** What two people do to one book, and which books count as one. */
import t from 'tap'
import { imageTypeOf } from '../../src/bookshelf/image.ts'
import { needs, startPostgres } from '../support/backends.js'
import { PNG } from '../support/bookshelf.js'
import { long } from '../support/long.js'
import { openShelf } from './support.js'

const coverOf = (mark) => new File([PNG, mark], 'cover.png')

async function edits(t, url) {
  const { shelf, database, add } = await openShelf(t, url)
  const asSeen = (book) => ({ ...book, version: undefined })

  await t.test('of edits at one moment, those of different fields all stand', async (t) => {
    const book = await shelf.add({ title: 'Raced', author: 'A' })
    const changes = { title: 'Won', author: 'B', price: 5, year: 1999, isbn: '0141301066' }
    const save = (change) => shelf.update(book.id, change, asSeen(book))
    const saved = await Promise.all(Object.entries(changes).map(([name, value]) => save({ [name]: value })))
    t.strictSame(saved.map(({ version }) => version).sort(), [2, 3, 4, 5, 6])
    t.hasStrict(await shelf.find(book.id), changes)
    t.equal((await shelf.search({ q: 'won b', page: 1, size: 5 })).total, 1)

    t.strictSame((await save({ year: 2000, price: 5 })).conflicts, ['year'], 'the same value is no conflict')
  })

  await t.test('no cover is replaced or removed unseen', async (t) => {
    const book = await shelf.add({ title: 'Covered', author: 'A', cover: coverOf('old') })
    const save = (change) => shelf.update(book.id, change, asSeen(book))
    const answers = await Promise.all([save({ cover: coverOf('one') }), save({ cover: coverOf('two') })])
    t.strictSame(
      answers.flatMap(({ conflicts = [] }) => conflicts),
      ['cover'],
    )
    const { coverTag } = await shelf.find(book.id)
    t.strictSame((await save({ removeCover: true })).conflicts, ['cover'])
    t.match(await save({ year: 1999, removeCover: false }), { year: 1999, coverTag })
    t.match(
      Buffer.from((await shelf.cover(book.id)).bytes).toString(),
      answers[0].conflicts ? /two$/ : /one$/,
    )
  })

  await t.test('adding, editing and importing know a duplicate by one rule', async (t) => {
    const pairs = [
      [["The Handmaid's Tale", 'Atwood', 'The Handmaid’s Tale', 'Atwood'], true],
      [['Emma', 'Austen, Jane', 'EMMA', 'Jane Austen'], true],
      [['Odyssey', 'Homer', 'Odyssey', 'Homer & Emily Wilson'], true],
      [['Poems', 'Ann Lee', 'Poems', 'Bo Ray'], false],
    ]
    const edited = await shelf.add({ title: 'Edited', author: 'A' })
    for (const [[title, author, ...rest], isSame] of pairs) {
      const first = await shelf.add({ title, author })
      const second = { title: rest[0], author: rest[1] }
      const added = await shelf.add(second)
      if (added.id) await shelf.remove(added.id)
      const updated = await shelf.update(edited.id, second)
      await shelf.update(edited.id, { title: 'Edited' })
      const imported = await add(`title;author\n${rest.join(';')}`)
      const twin = isSame ? first.id : undefined
      t.strictSame([added.twin?.id, updated.twin?.id, imported.added], [twin, twin, isSame ? 0 : 1], title)
    }

    const spellings = ['Octavia Butler', 'Butler, Octavia', 'BUTLER Octavia']
    const added = await Promise.all(spellings.map((author) => shelf.add({ title: 'Kindred', author })))
    t.equal(added.filter(({ id }) => id).length, 1, 'also at one moment')
    const { id } = added.find((book) => book.id)
    t.match(
      await shelf.update(id, { author: 'Octavia Butler & Ann Lee' }),
      { id },
      'a book is not its own twin',
    )
  })

  await t.test('twins that an earlier release let in can be edited', async (t) => {
    await shelf.add({ title: 'Twin', author: 'Lee, Ann' })
    const { id } = await shelf.add({ title: 'Twin', author: 'Bo Ray' })
    await database.write((db) =>
      db.updateTable('books').set({ author: 'Ann Lee' }).where('id', '=', id).execute(),
    )
    t.match(await shelf.update(id, { year: 1999 }), { year: 1999 })
  })
}

t.test('on SQLite', (t) => edits(t))
t.test('on PostgreSQL', long('PostgreSQL'), async (t) => edits(t, (await startPostgres(t)).url))

t.test('an image that is cut off anywhere is refused', needs('Chromium'), async (t) => {
  const { openPage } = await import('../support/browser.js')
  const { page } = await openPage(t, 'http://127.0.0.1')
  const drawn = await page.evaluate(`['png', 'jpeg', 'webp'].map((type) => {
    const canvas = Object.assign(document.createElement('canvas'), { width: 9, height: 9 })
    canvas.getContext('2d').fillRect(2, 2, 4, 4)
    return canvas.toDataURL('image/' + type).split(',')[1]
  })`)
  const gif =
    '474946383961 0100 0100 800000 000000ffffff 21f9040000000000 2c000000000100010000 02 024401 00 3b'
  const images = [
    ...drawn.map((text) => Buffer.from(text, 'base64')),
    Buffer.from(gif.replaceAll(' ', ''), 'hex'),
  ]
  const typeOf = (...bytes) => imageTypeOf(new Blob(bytes))
  for (const [at, type] of ['image/png', 'image/jpeg', 'image/webp', 'image/gif'].entries()) {
    const image = images[at]
    t.strictSame([await typeOf(image), await typeOf(image, 'more')], [type, type])
    const ofStarts = await Promise.all([...image.keys()].map((length) => typeOf(image.subarray(0, length))))
    t.strictSame(ofStarts.filter(Boolean), [])
  }
})
