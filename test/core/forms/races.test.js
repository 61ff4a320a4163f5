// What docs/guides/forms/editing.md says of people who save at one moment, on PostgreSQL and two processes.
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import pg from 'pg'
import t from 'tap'
import { fillForm } from '../../../dist/testing/html-form.js'
import { fileNeeds, startPostgres } from '../../support/backends.js'
import { commandFile, project, REPO } from '../../support/folder.js'
import { serve } from '../../support/programs.js'
import { HTML } from '../../support/visitor.js'

fileNeeds('PostgreSQL', 'serve')

const NAMES = Array.from({ length: 40 }, (_, index) => `f${index}`)
const { url } = await startPostgres(t)
const database = new pg.Client(url)
await database.connect()
database.on('error', () => {})
t.teardown(() => database.end())
await database.query(`CREATE TABLE rooms (${NAMES.map((name) => `${name} text DEFAULT ''`)})`)
await database.query('INSERT INTO rooms DEFAULT VALUES')
// It holds each save until all have loaded the record, which makes the race as wide as it can be.
await database.query('CREATE TABLE arrivals (n serial)')

const root = project({
  'views/room.hbs': `{{#formFor}}${NAMES.map((name) => `{{inputFor "${name}"}}`).join('')}{{/formFor}}`,
  'src/commands/EditCommand.js': commandFile({
    imports: `import { changesOf } from 'front-command'; import pg from 'pg'; import { setTimeout } from 'node:timers/promises'
      const pool = new pg.Pool({ connectionString: '${url}' }).on('error', () => {})`,
    options: `{
      form: { view: 'room', merge: true },
      input: z.object({ ${NAMES.map((name) => `${name}: z.string()`)} }),
      load: async () => (await pool.query('SELECT * FROM rooms')).rows[0],
    }`,
    process: `await pool.query('INSERT INTO arrivals DEFAULT VALUES')
      while ((await pool.query('SELECT n FROM arrivals')).rowCount < this.request.query.people) await setTimeout(50)
      const changes = Object.entries(changesOf(this))
      const set = changes.map(([name], index) => name + ' = $' + (2 * index + 1))
      const where = changes.map(([name], index) => name + ' IS NOT DISTINCT FROM $' + (2 * index + 2))
      const values = changes.flatMap(([name, value]) => [value, this.record[name]])
      const { rowCount } = await pool.query('UPDATE rooms SET ' + set + ' WHERE ' + where.join(' AND '), values)
      return rowCount ? this.text('Saved') : this.reject({ '': 'Save again.' }, { status: 409 })`,
  }),
})
symlinkSync(join(REPO, 'node_modules/pg'), join(root, 'node_modules/pg'))
const servers = await Promise.all([serve(t, { cwd: root }), serve(t, { cwd: root })])

const send = (index, { text }, values) => {
  const { action, entries } = fillForm(text, values)
  return servers[index % 2].visitor.post(action, String(new URLSearchParams(entries)), HTML)
}
const stored = async () => (await database.query('SELECT * FROM rooms')).rows[0]

t.test('40 people who save 40 fields all succeed at the first try', async (t) => {
  const page = await servers[0].visitor.get('/edit?people=40')
  const answers = await Promise.all(NAMES.map((name, index) => send(index, page, { [name]: 'Mine' })))
  t.strictSame(new Set(answers.map(({ text }) => text)), new Set(['Saved']))
  t.strictSame(await stored(), Object.fromEntries(NAMES.map((name) => [name, 'Mine'])))
})

t.test('of two who save one field, one is refused, and then shown the conflict', async (t) => {
  const page = await servers[0].visitor.get('/edit?people=42')
  const answers = await Promise.all(['Ann', 'Bob'].map((f0, index) => send(index, page, { f0 })))
  const refused = answers.filter(({ status }) => status === 409)
  t.equal(refused.length, 1)
  t.match((await send(0, refused[0], {})).text, `Their version: ${(await stored()).f0}`)
})
